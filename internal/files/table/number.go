package table

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// numberPattern matches a number with that decimal mark, whose thousands may be set off by the other.
func numberPattern(decimal, other string) *regexp.Regexp {
	return regexp.MustCompile(fmt.Sprintf(`^[-+−]?(?:(?:\d+|[1-9]\d{0,2}(?:[%[2]s '’]\d{3})+)(?:[%[1]s]\d*)?|[%[1]s]\d+)(?:[eEdD][-+−]?\d+)?$`, decimal, other))
}

var (
	withPoint = numberPattern(".", ",")
	withComma = numberPattern(",", ".")

	plain = map[rune]*strings.Replacer{
		'.': strings.NewReplacer(",", "", " ", "", "'", "", "’", "", "−", "-", "d", "e", "D", "e"),
		',': strings.NewReplacer(".", "", ",", ".", " ", "", "'", "", "’", "", "−", "-", "d", "e", "D", "e"),
	}
)

func numeric(cell string) bool { return withPoint.MatchString(cell) || withComma.MatchString(cell) }

// missing matches what a spreadsheet or a logger writes in place of a number.
var missing = regexp.MustCompile(`(?i)^(?:#\S+|err:\d+|[-+]?(?:nan|inf|infinity)|n/?a|null|[-–—?]+)$`)

var failedFormula = regexp.MustCompile(`^(?:#[A-Z/0¡¿]+[!?]|#N/[AV]|#NV|Err:\d+|NaN|[-+]?Inf)$`)

// isValue reports whether a cell is a number, or a formula that failed to give one.
func isValue(cell string) bool { return numeric(cell) || failedFormula.MatchString(cell) }

// parse's error completes a sentence about the cell.
func parse(cell string, decimal rune) (float64, error) {
	pattern := withPoint
	if decimal == ',' {
		pattern = withComma
	}
	switch {
	case !numeric(cell):
		return 0, errors.New("is not a number")
	case !pattern.MatchString(cell):
		return 0, fmt.Errorf("is not a number with the file's decimal mark, %q", string(decimal))
	}
	x, err := strconv.ParseFloat(plain[decimal].Replace(cell), 64)
	if err != nil {
		return 0, errors.New("is too large")
	}
	return x, nil
}

// chooseDecimal takes the mark from the first number that reads only one way.
// One such as 1,234 reads both ways, and must agree with that.
func (r *reader) chooseDecimal(rows []row) error {
	if r.Decimal != 0 {
		return nil
	}
	type sighting struct {
		line int
		cell string
	}
	open := map[rune]sighting{} // by the mark that it holds
	grouped := false            // some number has both marks
	for _, data := range rows {
		for _, cell := range data.cells {
			at := strings.LastIndexAny(cell, ".,")
			if at < 0 {
				continue
			}
			point, comma := withPoint.MatchString(cell), withComma.MatchString(cell)
			grouped = grouped || point != comma && strings.Contains(cell, ".") && strings.Contains(cell, ",")
			switch mark := rune(cell[at]); {
			case point && comma && open[mark].line == 0:
				open[mark] = sighting{data.line, cell}
			case point && !comma && r.Decimal == 0:
				r.Decimal = '.'
			case comma && !point && r.Decimal == 0:
				r.Decimal = ','
			}
		}
	}
	// Only where semicolons separate the cells is a lone point likely to set off thousands.
	if r.Decimal == 0 && (r.Separator != ';' || len(open) == 0) && open[','].line == 0 {
		r.Decimal = '.'
	}
	for _, mark := range ",." {
		if seen := open[mark]; seen.line > 0 && mark != r.Decimal && !grouped {
			return r.errorAt(seen.line, `%q is ambiguous: its %q may be a decimal mark, or set off thousands; give { decimal = "," } or { decimal = "." }`,
				seen.cell, string(mark))
		}
	}
	return nil
}
