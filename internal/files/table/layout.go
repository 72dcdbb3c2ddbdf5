package table

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

// row is a line that is not empty.
type row struct {
	line  int
	cells []string
}

func (r row) cell(j int) string {
	if j < len(r.cells) {
		return r.cells[j]
	}
	return ""
}

// width leaves out the empty cells at the end.
func (r row) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

func (r row) count(matches func(string) bool) (n int) {
	for _, cell := range r.cells {
		if matches(cell) {
			n++
		}
	}
	return n
}

func (r row) filled() int { return r.count(func(cell string) bool { return cell != "" }) }

var (
	separatorLine = regexp.MustCompile(`^"?sep=([,;\t|])"?\n`) // Excel's
	quoted        = regexp.MustCompile(`"[^"]*"`)
	padding       = regexp.MustCompile(`[,;][ \t]+`)
	blanks        = regexp.MustCompile(`[ \t]+`)
)

// guessSeparator returns the first that splits half of the lines, and sets off a number.
// The comma comes late, as it may be a decimal mark.
func guessSeparator(text string) rune {
	text = quoted.ReplaceAllStringFunc(text[:min(len(text), 1<<16)], func(cell string) string {
		if numeric(strings.Trim(cell, `" `)) {
			return "0"
		}
		return "q"
	})
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
	isNumber := func(cell string) bool {
		return numeric(strings.Join(strings.Fields(cell), " ")) && !strings.HasSuffix(cell, ",")
	}
	for _, separator := range "\t;,|" {
		split, hasNumber := 0, false
		for _, line := range lines {
			if separator == '\t' {
				line = padding.ReplaceAllString(strings.TrimSpace(line), ",")
			}
			if strings.ContainsRune(line, separator) {
				split++
				hasNumber = hasNumber || slices.ContainsFunc(strings.Split(line, string(separator)), isNumber)
			}
		}
		if 2*split >= len(lines) && hasNumber {
			return separator
		}
	}
	if len(lines) > 0 {
		if last := strings.Fields(lines[len(lines)-1]); len(last) > 1 && (row{cells: last}).count(numeric) == len(last) {
			return ' '
		}
	}
	return ','
}

// split returns the rows that hold something.
func (r *reader) split(text string) ([]row, error) {
	if match := separatorLine.FindStringSubmatch(text); match != nil {
		text = text[len(match[0])-1:]
		if r.Separator == 0 {
			r.Separator = rune(match[1][0])
		}
	}
	if r.Separator == 0 {
		r.Separator = guessSeparator(text)
	}
	if r.Separator == ' ' {
		text = blanks.ReplaceAllString(text, " ")
	}
	file := csv.NewReader(strings.NewReader(text))
	file.Comma, file.FieldsPerRecord, file.TrimLeadingSpace, file.LazyQuotes = r.Separator, -1, r.Separator != '\t', true
	var rows []row
	for {
		cells, err := file.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, r.errorAt(len(rows)+1, "%v", err)
		}
		line, _ := file.FieldPos(0)
		if len(cells) > mostColumns {
			return nil, r.errorAt(line, "this row has %d cells, and the limit is %d", len(cells), mostColumns)
		}
		for j, cell := range cells {
			// Lazy quotes let an inch mark through, but an open quote would swallow rows.
			if _, rest, broken := strings.Cut(cell, "\n"); broken && (strings.HasSuffix(cell, "\n") || looksLikeRows(rest, r.Separator)) {
				return nil, r.errorAt(line, "a quote is opened and not closed")
			}
			cells[j] = strings.Join(strings.Fields(cell), " ")
		}
		if next := (row{line, cells}); next.width() > 0 {
			rows = append(rows, next)
		}
	}
}

// looksLikeRows reports whether the later lines of a cell look like rows of data.
func looksLikeRows(lines string, separator rune) bool {
	return slices.ContainsFunc(strings.FieldsFunc(lines, func(r rune) bool { return r == '\n' || r == separator && r != ' ' }), numeric)
}

// findHeader separates the header from the data, and skips titles above it and a row of units below.
func (r *reader) findHeader(rows []row) (header row, data []row, err error) {
	at := slices.IndexFunc(rows, func(candidate row) bool { return candidate.line == r.Header })
	if r.Header == 0 {
		at = guessHeader(rows)
		if at < 0 {
			return header, nil, r.errorAt(rows[0].line, "there is no header: the first row must name the columns, or { header = N } give its line")
		}
	} else if at < 0 {
		return header, nil, r.errorAt(r.Header, "this line is empty or beyond the end, and cannot be the header")
	}
	header, data = rows[at], rows[at+1:]
	header.cells[0] = strings.TrimPrefix(header.cells[0], "# ")
	if header.cells[0] == "#" && r.Separator == ' ' {
		header.cells = header.cells[1:]
	}
	if at > 0 && r.Header == 0 {
		r.note(header.line, "this line is taken for the header, and those above it are skipped; { header = N } names another")
	}
	for len(data) > 0 && (data[0].count(isValue) == 0 || len(data) > 1 && data[0].holdsUnitsAndOnes(data[1])) {
		r.note(data[0].line, "this row is taken for units, and skipped; { header = %d } makes it the header", data[0].line)
		data = data[1:]
	}
	if !slices.ContainsFunc(data, func(candidate row) bool { return candidate.count(numeric) > 0 }) {
		return header, nil, r.errorAt(header.line, "there are no numbers below this header")
	}
	return header, data, nil
}

// dataStart returns the first row of data, or the count of rows.
func dataStart(rows []row) int {
	// Lines such as "Pressure, 100" above the header have a word where the data's first numbers are.
	for _, sample := range slices.Backward(rows) {
		j := slices.IndexFunc(sample.cells, numeric)
		if j < 0 {
			continue
		}
		width := sample.width()
		start := slices.IndexFunc(rows, func(r row) bool { return numeric(r.cell(j)) && (j == 0 || r.width() >= width) })
		if first := slices.IndexFunc(rows, func(r row) bool { return numeric(r.cell(0)) && r.width() > 1 }); first >= 0 {
			start = min(start, first)
		}
		return pastTitles(rows, start, width)
	}
	return len(rows)
}

// pastTitles moves the start beyond titles that pass for data, as "Pressure, 100" does above "name, load".
// They open the file, or an empty line separates them from the header.
func pastTitles(rows []row, start, width int) int {
	isTitle := func(r row) bool { return r.count(numeric) <= 1 && r.filled() > 1 }
	at := start
	for at < len(rows) && rows[at].count(isValue) > 0 && isTitle(rows[at]) {
		at++
	}
	if at == start || at == len(rows) || rows[at].count(isValue) > 0 || rows[at].filled() < width {
		return start
	}
	data := slices.IndexFunc(rows[at:], func(r row) bool { return r.count(isValue) > 0 })
	if data < 0 || start > 0 && rows[at].line == rows[at-1].line+1 || slices.Equal(rows[at].cells, rows[max(start-1, 0)].cells) {
		return start
	}
	return at + data
}

// guessHeader returns the last row of names above the data, or -1.
func guessHeader(rows []row) int {
	start := dataStart(rows)
	if start == len(rows) {
		return 0
	}
	best := min(0, start-1)
	dataFilled, bestFilled, bestHasNumbers := rows[start].filled(), rows[0].filled(), rows[0].count(numeric) > 0
	for i, candidate := range rows[:start] {
		if candidate.count(isValue) > 0 {
			continue
		}
		// An empty line separates a title from the header, but not the header from its units.
		separated := candidate.line-rows[best].line > max(i-best, 1)*(rows[i+1].line-candidate.line)
		filled, units := candidate.filled(), candidate.givesUnitsOf(rows[best]) && !separated
		if bestHasNumbers || filled > bestFilled && (!units || 2*bestFilled <= filled) || filled >= min(bestFilled, dataFilled) && !units {
			best, bestFilled, bestHasNumbers = i, filled, false
		}
	}
	return best
}
