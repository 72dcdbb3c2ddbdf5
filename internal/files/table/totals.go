package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A statistic is what a row below the data may give of each column.
type statistic struct {
	label *regexp.Regexp
	of    func(values []float64) float64
}

// labelled matches a cell that begins or ends with one of the words.
func labelled(words string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(?:` + words + `)(?:$|[ :.(])|[ ](?:` + words + `):?$`)
}

const totalWords = `(?:grand |sub-?)?totals?|sum|sums|summe|gesamt(?:summe)?|insgesamt|somme|suma|soma|totale|totaal|summa|Σ|∑|合计|合計|итого`

var (
	bareTotal  = regexp.MustCompile(`(?i)^(?:` + totalWords + `):?$`)
	deviation  = labelled(`st(?:andard|d)?\.? ?dev(?:iation)?|std|sd`)
	statistics = []statistic{
		{labelled(totalWords), floats.Sum},
		{labelled(`mean|average|avg|mittel(?:wert)?|durchschnitt|moyenne|media|promedio`), func(x []float64) float64 { return stat.Mean(x, nil) }},
		{labelled(`max|maximum|peak`), floats.Max},
		{labelled(`min|minimum`), floats.Min},
		{labelled(`median`), median},
		{labelled(`count`), func(x []float64) float64 { return float64(len(x)) }},
		{deviation, func(x []float64) float64 { return stat.StdDev(x, nil) }},
		{deviation, func(x []float64) float64 { return stat.PopStdDev(x, nil) }},
	}
)

func median(x []float64) float64 {
	sorted := slices.Sorted(slices.Values(x))
	return (sorted[(len(x)-1)/2] + sorted[len(x)/2]) / 2
}

// label returns the first cell that is filled, and its column.
func (r row) label() (string, int) {
	j := slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })
	return r.cells[j], j
}

func statisticsNamed(label string) (named []statistic) {
	if unicode.IsDigit(rune(label[0])) && unicode.IsDigit(rune(label[len(label)-1])) {
		return nil // a long log has a new date in each row
	}
	for _, s := range statistics {
		if s.label.MatchString(label) {
			named = append(named, s)
		}
	}
	return named
}

// mostTotals bounds the work of testing rows: more than these with such a label are the data itself.
const mostTotals = 1000

// holdsNumbers reports whether a column has a number in its first row, or in most.
func holdsNumbers(rows []row, j int) bool {
	numbers := 0
	for _, data := range rows {
		if numeric(data.cell(j)) {
			numbers++
		}
	}
	return numeric(rows[0].cell(j)) || 2*numbers > len(rows)
}

// withoutRemarks leaves out the lines of words below the table.
func (r *reader) withoutRemarks(rows []row, width int) []row {
	end, numbered := len(rows), holdsNumbers(rows, 0)
	for ; end > 1; end-- {
		last := rows[end-1]
		_, j := last.label()
		if last.count(isValue) > 0 || j > 0 || !numbered && len(last.cells) >= width {
			break
		}
	}
	if end < len(rows) {
		r.note(rows[end].line, "this line and those below it hold no number, and are skipped")
	}
	return rows[:end]
}

// withoutTotals leaves out the rows that sum up the others. A label is not enough where it may be that of a specimen.
func (r *reader) withoutTotals(rows []row) []row {
	if r.Totals == KeepTotals {
		return rows
	}
	named, others := make([][]statistic, len(rows)), make([]row, 0, len(rows))
	byLabel := map[string][]statistic{}
	for i, data := range rows {
		label, _ := data.label()
		if _, seen := byLabel[label]; !seen && !numeric(label) {
			byLabel[label] = statisticsNamed(label)
		}
		named[i] = byLabel[label]
		if named[i] == nil {
			others = append(others, data)
		}
	}
	if len(others) == len(rows) {
		return r.withoutUnnamedTotals(rows)
	}
	if len(others) == 0 || len(rows)-len(others) > mostTotals {
		return rows
	}
	var kept []row
	whole, group := r.values(others), 0 // the rows since the last total begin at group
	for i, data := range rows {
		label, j := data.label()
		if named[i] == nil {
			kept = append(kept, data)
			continue
		}
		part := r.values(kept[group:])
		amongNumbers := j < len(whole) && 2*len(whole[j]) > len(others)
		if r.Totals == SkipTotals || amongNumbers || r.sumsUp(data, whole, named[i]) || r.sumsUp(data, part, named[i]) {
			r.note(data.line, "the row %q is taken for totals, and skipped; { totals = false } keeps it", label)
		} else {
			kept = append(kept, data)
			if bareTotal.MatchString(label) && i == len(rows)-1 {
				r.warn(data.line, "the row %q is read as data, since it is not the sum of those above; %s", label, totalsCure)
			}
		}
		group = len(kept)
	}
	return kept
}

const totalsCure = "{ totals = true } skips it, and { totals = false } keeps it without this warning"

// withoutUnnamedTotals looks at a last row that has the sums of the others, and no label that says so.
func (r *reader) withoutUnnamedTotals(rows []row) []row {
	const fewest = 3 // the sum of two rows is often the next of a series
	above, last := rows[:len(rows)-1], rows[len(rows)-1]
	if len(above) < fewest || numeric(last.cell(0)) || above[len(above)-1].cell(0) == last.cell(0) {
		return rows
	}
	columns := r.values(above)
	if !r.sumsUp(last, columns, statistics[:1]) {
		return rows
	}
	distinct := 0 // numbers that are not also in their column, as a sum with zeros is
	for j, cell := range last.cells {
		if x, err := parse(cell, r.Decimal); err == nil && !slices.Contains(columns[j], x) {
			distinct++
		}
	}
	if distinct == 0 {
		return rows
	}
	// A first column of numbers may just have ended early.
	if r.Totals == SkipTotals || last.cell(0) == "" && (distinct > 1 || !holdsNumbers(above, 0)) {
		r.note(last.line, "this row has the sums of those above, and is skipped; { totals = false } keeps it")
		return above
	}
	r.warn(last.line, "this row has the sums of those above, and is read as data; %s", totalsCure)
	return rows
}

// values returns the numbers of each column.
func (r *reader) values(rows []row) (columns [][]float64) {
	for _, data := range rows {
		for j, cell := range data.cells {
			if j == len(columns) {
				columns = append(columns, nil)
			}
			if x, err := parse(cell, r.Decimal); err == nil {
				columns[j] = append(columns[j], x)
			}
		}
	}
	return columns
}

// sumsUp reports whether each number of a row is some statistic of its column, and half of them are one of those named.
func (r *reader) sumsUp(candidate row, columns [][]float64, named []statistic) bool {
	numbers, asNamed := 0, 0
	for j, cell := range candidate.cells {
		x, err := parse(cell, r.Decimal)
		if err != nil {
			continue
		}
		if j >= len(columns) || len(columns[j]) == 0 {
			return false
		}
		gives := func(s statistic) bool { return math.Abs(s.of(columns[j])-x) <= r.rounding(cell, x) }
		if !slices.ContainsFunc(statistics, gives) {
			return false
		}
		numbers++
		if slices.ContainsFunc(named, gives) {
			asNamed++
		}
	}
	return asNamed > 0 && 2*asNamed >= numbers
}

// rounding allows for a cell's last digit, and for those that a spreadsheet has dropped from the cells above.
func (r *reader) rounding(cell string, x float64) float64 {
	const share = 2e-3
	digits, exponent, _ := strings.Cut(strings.ToLower(plain[r.Decimal].Replace(cell)), "e")
	_, decimals, _ := strings.Cut(digits, ".")
	power, _ := strconv.Atoi(exponent) // none means 0
	return share*math.Abs(x) + 0.5*math.Pow10(power-len(decimals))
}
