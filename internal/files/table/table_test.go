package table

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func readText(t *testing.T, text string, options Options) ([]Column, Remarks, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path, options)
}

func show(columns []Column) string { return strings.ReplaceAll(fmt.Sprint(columns), " <nil>", "") }

func TestFormsOfOneTable(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		notes   int
	}{
		{text: "x,y\n0.5,-2\n1.25,3e3"},
		{text: "\xef\xbb\xbf\"x\", \"y\"\r\n\r\n0.5,\t−2\r\n,\r\n1.25,\t3D3\r\n"},
		{text: "x,y,\r.5,-2,\r1.25,3000,\r"},
		{text: "x;y\n0,5;-2\n1,250;3.000,0\n;\n"},
		{text: "x;y\n0.5;-2\n1.250;3000\n"},
		{text: "x\ty\n0,5\t-2\n1,25\t3\u00a0000\n"},
		{text: "# x   y\n  0.5  -2\n 1.25 3000 \n"},
		{text: "sep=;\nx;y\n0,5;-2\n1,25;3000\n"},
		{text: "x,y\n\"0,5\",-2\n\"1,25\",3000\n"},
		{text: "x;y\n0,5;-2\n1,25;3.000\n", options: Options{Decimal: ','}},
		{text: "Test 4, dense 2\" sand\nx;y\n0,5;-2\n1,25;3000\n", notes: 1},
		{text: "x,y\n%,kPa\n0.5,-2\n1.25,3000\n", notes: 1},
		{text: "Test 4,\nOperator,Smith\nCell,100\n\nx,y\n[-],N/mm2\n0.5,-2\n1.25,3000\n", notes: 2},
		{text: "x,y\nfurlongs,firkins\n0.5,-2\n1.25,3000\n", options: Options{Header: 1}, notes: 1},
		{text: "Material,Steel\nx,y\n0.5,-2\n1.25,3000\n", notes: 1},
		{text: "x,y\nseconds,kN/m^2\n0.5,-2\n1.25,3000\n", notes: 1},
		{text: "Site,A\nx,y\nper cent,newtons per square millimetre\n(mean),(mean)\n0.5,-2\n1.25,3000\n", notes: 3},
		{text: "x,y\n1,kPa\n0.5,-2\n1.25,3000\n", notes: 1},
		{text: "x,y\n0.5,-2\n1.25,3000\nTotal,2998\n", notes: 1},
		{text: "x,y\n0.5,-2\n1.25,3000\n\nMean:,1499\nMax\nEnd of test\n", notes: 2},
		{text: "x;y\n0,5;-2\n1,25;3000\nSumme;2998\nSource: lab;\n", notes: 2},
		{text: ",x,y\n0,0.5,-2\n1,1.25,3000\n", notes: 1},
	} {
		columns, remarks, err := readText(t, c.text, c.options)
		if show(columns) != "[{x [0.5 1.25] []} {y [-2 3000] []}]" || len(remarks.Notes) != c.notes || len(remarks.Warnings) > 0 {
			t.Errorf("%q: %v, %q, %v", c.text, columns, remarks, err)
		}
	}
}

func TestOtherShapes(t *testing.T) {
	for text, want := range map[string]string{
		"name,x\nA,1\nB,2\n":             "[{name [] [A B]} {x [1 2] []}]",
		"Cell,100\nname,x\nA,1\n":        "[{name [] [A]} {x [1] []}]",
		"Site,B\n2024,May\n\nx,y\n1,2\n": "[{x [1] []} {y [2] []}]",
		"x,y\n1,2\n3,\n":                 "[{x [1 3] []} {y [2] []}]",
		"axial strain\n1.234\n2.345\n":   "[{axial strain [1.234 2.345] []}]",
		"strain,100,200\n1,2,3\n":        "[{strain [1] []} {100 [2] []} {200 [3] []}]",
		"s,m\n1,2\n":                     "[{s [1] []} {m [2] []}]",
		"\"load\n(kN)\",\xb5m\n1,2\n":    "[{load (kN) [1] []} {µm [2] []}]",
		"x,y,z\n1,,\n2,,\n3,,\n4,,\n\n":  "[{x [1 2 3 4] []} {y [] []} {z [] []}]",
	} {
		if columns, _, err := readText(t, text, Options{}); show(columns) != want {
			t.Errorf("%q: %v, %v", text, columns, err)
		}
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"\n":                       "a.csv: the file is empty",
		"PK\x03\x04":               "a.csv: this is a workbook",
		"x,y\n":                    "a.csv:1: there are no numbers",
		"1,2\n3,4\n":               "a.csv:1: there is no header",
		"x,x\n1,2\n":               `a.csv:1: columns 1 and 2 are both named "x"`,
		"x,y\n1,2\n\n3,n/a\n":      `a.csv:4: "n/a" in the column "y" is not a number`,
		"x,y\nn/a,2\n3,4\n":        `a.csv:2: "n/a" in the column "x" is not a number`,
		"x,y\n1,2\nx,y\n3,4\n":     `a.csv:3: "x" in the column "x" is not a number`,
		"x,y\n1,2\n3,NaN\n":        `a.csv:3: "NaN"`,
		"x,y\n1,1e999\n":           "a.csv:2: \"1e999\" in the column \"y\" is too large",
		"x,y\n1,\n3,4\n":           `a.csv:2: the column "y" has an empty cell`,
		"x,y\n,2\n3,4\n":           `a.csv:2: the column "x" has an empty cell`,
		"x,y\n1,2\n3\n":            "a.csv:3: the header on line 1 has 2 cells, and this row has 1",
		"x,y\n1\n3,4\n":            "a.csv:2: the header on line 1 has 2 cells, and this row has 1",
		"x,y\n1,5,2,5\n":           "a.csv:2: the header on line 1 has 2 cells, and this row has 4; if commas",
		"x,y\n1,2\n3,\"4\n5,6\n":   "a.csv:3: a quote is opened",
		"x;y\n1;1,234\n":           `a.csv:2: "1,234" is ambiguous`,
		"x;y\n1;1.234\n":           `a.csv:2: "1.234" is ambiguous`,
		"x;y\n0,5;1.234\n":         `a.csv:2: "1.234" is ambiguous`,
		"x;y\n0,5;1\n0.7;2\n1;3\n": `a.csv:3: "0.7" in the column "x" is not a number with the file's decimal mark`,
	} {
		columns, _, err := readText(t, text, Options{})
		for _, c := range columns {
			err = cmp.Or(err, c.Fault)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestTheHeaderAmongTwoRowsOfWords(t *testing.T) {
	for text, want := range map[string]string{
		"Material,Steel\nstrain,stress":      "strain",
		"Material,Steel\nt,s":                "t",
		"Site,A\nday,settlement":             "day",
		"Load case,A\nstrain,sig":            "strain",
		"Specimen,B2\n\ns,m":                 "s",
		"Time,Load\nt,F":                     "t",
		"Time,Load\ns,klbf":                  "Time",
		"Time,Axial strain\nseconds,percent": "Time",
		"Time,Axial\nminutes,strain":         "Time",
		"Time,Axial\n\ndays,microstrain\n":   "Time",
		"Zeit,Kraft\nSekunden,Kilonewton":    "Zeit",
		"rate,moment\n1/s,kN m":              "rate",
		"density,k\nkg m-3,m/day":            "density",
		"angle,T\ndegrees,degrees Celsius":   "angle",
		"e,p\ndimensionless,in kPa":          "e",
	} {
		if columns, _, err := readText(t, text+"\n1,2\n3,4\n", Options{}); err != nil || columns[0].Name != want {
			t.Errorf("%q: %v, %v", text, columns, err)
		}
	}
}

func TestRowsOfTotals(t *testing.T) {
	const three = "name,x,y\nA,0.1,10\nA,0.2,20\nB,0.4,40\n"
	for _, c := range []struct {
		text            string
		totals          Totals
		want            string
		notes, warnings int // besides that of the first column
	}{
		{text: three + "Total,0.7,70\n", want: "[10 20 40]", notes: 1},
		{text: three + "TOTAL:,,70\nAverage,0.23,23\nStd. dev.,0.153,15.3\n", want: "[10 20 40]", notes: 3},
		{text: three + "Total,0.233,70\n", want: "[10 20 40]", notes: 1},
		{text: three + ",0.7,70\n", want: "[10 20 40]", notes: 1},
		{text: "name,x,y\nA,1,10\nA,2,20\nA Total,3,30\nB,4,40\nB Total,4,40\nGrand Total,7,70\n", want: "[10 20 40]", notes: 3},
		{text: three + "Total,0.7,70\n", totals: KeepTotals, want: "[10 20 40 70]"},
		{text: three + "Total,0.9,95\n", want: "[10 20 40 95]", warnings: 1},
		{text: three + "Total,0.9,95\n", totals: SkipTotals, want: "[10 20 40]", notes: 1},
		{text: three + "All,0.7,70\n", want: "[10 20 40 70]", warnings: 1},
		{text: "t,x,y\n1,,0\n2,,0\n3,,0\n,,0\n", want: "[0 0 0 0]", notes: 1},
		{text: "t,x,y\n1,,1\n2,,2\n3,,3\n,,6\n", want: "[1 2 3 6]", notes: 1, warnings: 1},
		{text: "case,x,y\nmin,1,10\nbest,2,20\nmax,3,30\n", want: "[10 20 30]"},
		{text: "name,x,y\nA,1,10\nB,2,20\nC,3,30\n", want: "[10 20 30]"},
	} {
		columns, remarks, err := readText(t, c.text, Options{Totals: c.totals})
		if err != nil || fmt.Sprint(columns[2].Numbers) != c.want || len(remarks.Notes) != 1+c.notes || len(remarks.Warnings) != c.warnings {
			t.Errorf("%q: %v, %q, %v", c.text, columns, remarks, err)
		}
	}
}

func TestAFaultSpoilsOnlyItsColumn(t *testing.T) {
	for _, cell := range []string{"#DIV/0!", "#N/A", "NaN", "", "failed", "<0.1", "1e999"} {
		columns, remarks, err := readText(t, "x,y\n1,"+cell+"\n2,5\n3,6\n", Options{})
		if err != nil || len(columns[0].Numbers) != 3 || columns[1].Fault == nil || columns[1].Numbers != nil || len(remarks.Notes) != 1 {
			t.Errorf("%q: %v, %q, %v", cell, columns, remarks, err)
		}
	}
	// Each of these rows would otherwise pass for data, or for units, without its first cell.
	for _, text := range []string{"x,y\n1,2\n3,4\nAt failure,4\n", "x,y\n#REF!,#REF!\n1,2\n3,4\n"} {
		if columns, _, err := readText(t, text, Options{}); err == nil {
			t.Errorf("%q: %v", text, columns)
		}
	}
}

func TestNamesReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	pieces := []string{"-", "+", "=", "@", "uz", "m", "kPa", ";", ",", `"`, "|", "Total", "é", "x y", "(", ")"}
	name := func() (name string) {
		for range 1 + random.IntN(3) {
			name += pieces[random.IntN(len(pieces))]
		}
		return name
	}
	for range 1000 {
		first, second, text := name(), name()+"_", name()+"z"
		var rows [][]Cell
		for i := range 1 + random.IntN(3) {
			rows = append(rows, []Cell{{first, float64(i)}, {second, text}})
		}
		data, _ := Write(rows) // the names differ
		columns, err := (&reader{}).read(string(data))
		if err != nil || len(columns) != 2 || columns[0].Name != first || columns[1].Name != second || columns[1].Text[0] != text {
			t.Fatalf("%q: %v, %v", data, columns, err)
		}
	}
}

func TestNoTextPanics(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	pieces := []string{"1", "2,5", ".", ",", ";", "\n", "\n", "\t", " ", `"`, "x", "kPa", "-", "e", "sep=", "Total", "#N/A"}
	read := 0
	for range 5000 {
		var text strings.Builder
		for range random.IntN(16) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		if _, err := (&reader{path: "a.csv"}).read(text.String()); err == nil {
			read++
		} else if !strings.HasPrefix(err.Error(), "a.csv:") {
			t.Fatalf("%q: %v", text.String(), err)
		}
	}
	if read == 0 {
		t.Error("no text was a table")
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{"x,y\n0.5,-2\n", "Test\nx;y\n%;kPa\n0,5;1.000,5\n;\n", "sep=;\n\"a\";b\n1;t\n", "# x y\n1 2\n"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		columns, err := (&reader{path: "a.csv"}).read(text)
		if err != nil && !strings.HasPrefix(err.Error(), "a.csv:") {
			t.Errorf("the error does not name the file: %v", err)
		}
		for _, column := range columns {
			if slices.ContainsFunc(column.Numbers, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
				t.Errorf("the column %q holds %v", column.Name, column.Numbers)
			}
		}
	})
}

func TestTooManyColumnsAreRefused(t *testing.T) {
	_, _, err := readText(t, "x\n1"+strings.Repeat(",1", mostColumns), Options{})
	if err == nil || !strings.Contains(err.Error(), "a.csv:2: this row has 16385 cells") {
		t.Errorf("got %v", err)
	}
}

func TestNumbersReadBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var want []float64
	var rows [][]Cell
	for i := range 500 {
		x := random.NormFloat64() * math.Pow10(random.IntN(40)-20)
		want, rows = append(want, x), append(rows, []Cell{{"i", float64(i)}, {"x", x}})
	}
	data, err := Write(rows)
	if err != nil {
		t.Fatal(err)
	}
	if columns, _, err := readText(t, string(data), Options{}); err != nil || !slices.Equal(columns[1].Numbers, want) {
		t.Errorf("the numbers changed: %v", err)
	}
}

func TestWrite(t *testing.T) {
	data, err := Write([][]Cell{{{"=a", -1.5}}, {{"b,c", "@SUM(1)"}, {"d", true}}})
	if want := "'=a,\"b,c\",d\n-1.5,,\n,'@SUM(1),true\n"; string(data) != want {
		t.Errorf("got %q, %v", data, err)
	}
	if _, err := Write([][]Cell{{{"a", 1.0}, {"a", 2.0}}}); err == nil {
		t.Error("one of two values was dropped")
	}
}
