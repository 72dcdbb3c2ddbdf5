package deck

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"
)

func inUTF16(order binary.AppendByteOrder, mark string) func(string) string {
	return func(text string) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune(mark + text)) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
}

// The deck moves the apex of a tetrahedron of each mesh by the table's last value, which strains it uniformly.
func TestFilesAsPeopleSaveThem(t *testing.T) {
	const (
		folder = "Prüfung 1"
		deck   = `-- Größen in kPa
local test = csv.read("Prüfung 1/Maß 1.csv")
local soil = require("Prüfung 1/böden")
for _, file in ipairs{ "Prüfung 1/Körper 1.msh", "Prüfung 1/Körper 1.inp" } do
  local m = mesh.read(file)
  m:nodes("apex", function(x, y, z) return z > 0.5 end)
  local model = fem.model{ mesh = m, materials = { all = soil } }
  model:static{ bc.fix("Fuß é"), bc.displacement("apex", { z = test["Höhe h"][2] }) }
  print(string.format("%.6f", model:solve():max("stress_zz")))
end
`
		inp = "*Node\n1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1\n*Element, type=C3D4\n1,1,2,3,4\n*Surface, name=\"Fuß é\"\n1, S1\n"
		csv = "t,Höhe h\n0,0\n1,0.25\n"
	)
	same := func(text string) string { return text }
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	for name, form := range map[string]struct{ text, data, table, path func(string) string }{
		"plain":           {},
		"byte-order mark": {text: func(text string) string { return "\ufeff" + text }},
		"UTF-16LE":        {text: inUTF16(binary.LittleEndian, "\ufeff")},
		"UTF-16BE":        {text: inUTF16(binary.BigEndian, "\ufeff")},
		"UTF-16 unmarked": {text: inUTF16(binary.LittleEndian, "")},
		"Windows-1252":    {text: func(text string) string { text, _ = charmap.Windows1252.NewEncoder().String(text); return text }},
		"CRLF":            {text: replace("\n", "\r\n")},
		"CR":              {text: replace("\n", "\r")},
		"capitals":        {data: strings.ToUpper, path: strings.ToUpper},
		"small letters":   {data: strings.ToLower, path: strings.ToLower},
		"parted accents":  {data: replace("é", "e\u0301", "ö", "o\u0308"), path: replace("ö", "o\u0308")},
		"semicolons":      {table: replace(",", ";")},
		"decimal commas":  {table: replace(",", ";", ".", ",")},
		"title and units": {table: replace("t,Höhe h\n", "Test 4\n\nt,Höhe h\ns,mm\n")},
		"empty rows":      {table: replace("\n", "\n,\n\n")},
	} {
		for _, f := range []*func(string) string{&form.text, &form.data, &form.table, &form.path} {
			if *f == nil {
				*f = same
			}
		}
		root := t.TempDir()
		if err := os.Mkdir(filepath.Join(root, form.path(folder)), 0o700); err != nil {
			t.Fatal(err)
		}
		for file, text := range map[string]string{
			"mein Fall é.lua":        deck,
			folder + "/böden.lua":    "return material.elastic{ E = 8, nu = 0 }",
			folder + "/Maß 1.csv":    form.data(form.table(csv)),
			folder + "/Körper 1.inp": form.data(inp),
			folder + "/Körper 1.msh": form.data(strings.Replace(oneTetrahedron, "Base", "Fuß é", 1)),
		} {
			if err := os.WriteFile(filepath.Join(root, form.path(file)), []byte(form.text(text)), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		h := &host{}
		err := Run(t.Context(), filepath.Join(root, form.path("mein Fall é.lua")), Settings{Host: h, Print: &h.printed})
		if got := h.printed.String(); err != nil || got != "2.000000\n2.000000\n" {
			t.Errorf("%s: printed %q, %v", name, got, err)
		}
	}
}

func TestANaNFromAFunctionIsRefusedWithItsLine(t *testing.T) {
	const (
		nan   = "function() return 0/0 end"
		model = "local b = bar(); "
	)
	for _, source := range []string{
		"m:map(function(x, y) return x, y, 0/0 end)",
		model + `b:static{ rollers(), bc.pressure("zmax", ` + nan + `) }; b:solve()`,
		model + `b:static{ rollers(), bc.traction("zmax", { z = ` + nan + ` }) }; b:solve()`,
		model + `b:static{ rollers(), bc.force("zmax", { z = ` + nan + ` }) }; b:solve()`,
		model + `b:static{ steps = 2, rollers(), bc.displacement("zmax", { z = function(x, y, z, t) return math.sqrt(0.6 - t) end }) }; b:solve()`,
		model + `b:initial_stress("all", function() return { zz = 0/0 } end); b:static{ rollers() }; b:solve()`,
	} {
		wantMistake(t, source, Settings{}, "deck.lua:2", "nan")
	}
}

// withTable returns a deck's first line, which reads the text as the table "data".
func withTable(t *testing.T, text, options string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("local data = csv.read(%q, { %s })\n", path, options)
}

func TestABadColumnIsAnErrorWhereItIsUsed(t *testing.T) {
	read := withTable(t, "strain,Secant\n0,#DIV/0!\n0.1,20\n0.2,30\n", "")
	if h := mustRun(t, read+"near(data.strain[2], 0.1)", Settings{}); len(h.notes) != 1 || !strings.Contains(h.notes[0], "left out") {
		t.Errorf("got the notes %q", h.notes)
	}
	for _, use := range []string{"data.Secant", "data.secant", "pairs(data)"} {
		err := (&host{}).run(t.Context(), t, read+"print("+use+")", Settings{})
		if err == nil || !strings.HasPrefix(err.Error(), "deck.lua:3: ") || !strings.Contains(err.Error(), `a.csv:2: "#DIV/0!" in the column "Secant"`) {
			t.Errorf("%s: got %v", use, err)
		}
	}
}

func TestAnEscapedNameAnswersToBothSpellings(t *testing.T) {
	mustRun(t, withTable(t, "'-uz,load\n0.5,2\n", "")+`near(data["-uz"][1], 0.5); near(data["'-uz"][1], 0.5)`, Settings{})
}

func TestTheDeckDecidesOnADoubtfulTotal(t *testing.T) {
	for options, want := range map[string][2]int{"": {3, 1}, "totals = true": {2, 0}, "totals = false": {3, 0}} {
		h := mustRun(t, withTable(t, "part,load\nA,1\nB,2\nTotal,9\n", options)+fmt.Sprintf("near(#data.load, %d)", want[0]), Settings{})
		if len(h.warnings) != want[1] {
			t.Errorf("{ %s }: got the warnings %q", options, h.warnings)
		}
	}
}

func TestAPlotWarnsOfWhatItCannotDraw(t *testing.T) {
	h := mustRun(t, `plot.lines{ file = "a.png", x = { 0, 1 }, y = { 0, 1 }, xlabel = "ε 应" }`, Settings{})
	if len(h.warnings) != 1 || !strings.HasPrefix(h.warnings[0], "deck.lua:2: plot.lines: a.png cannot show U+5E94") {
		t.Errorf("got %q", h.warnings)
	}
}
