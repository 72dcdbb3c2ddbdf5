package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"example.com/fem/internal/files/textfile"
)

const (
	growth      = 64    // bytes of memory that reading takes for a byte of the file
	mostColumns = 16384 // as in a spreadsheet
)

// Options decide what a file leaves ambiguous. A zero value is worked out from the file.
type Options struct {
	Separator rune // ' ' stands for any run of blanks
	Decimal   rune
	Header    int // its line
	Totals    Totals
}

// Totals says what becomes of the rows that may sum up the others.
type Totals int

// The treatments of such rows.
const (
	FindTotals Totals = iota // skips them if their numbers confirm it
	SkipTotals
	KeepTotals
)

// Remarks are what a user should hear about a file that was read.
type Remarks struct {
	Notes    []string // what was skipped
	Warnings []string // what was kept, and may be no data
}

// Column holds numbers, text, or the reason why it cannot be used.
type Column struct {
	Name    string
	Numbers []float64
	Text    []string
	Fault   error
}

// reader is one file being read.
type reader struct {
	Options
	Remarks
	path string
}

// Read reads the table at path. The remarks and the errors begin with
// the path, and the line where there is one.
func Read(path string, options Options) (columns []Column, remarks Remarks, err error) {
	data, err := textfile.Load(path, growth)
	if strings.HasPrefix(string(data[:min(4, len(data))]), "PK\x03\x04") {
		err = errors.New("this is a workbook or an archive: save the sheet as CSV")
	}
	if err == nil {
		data, err = textfile.Decode(data)
	}
	if err != nil {
		return nil, remarks, fmt.Errorf("%s: %w", path, err)
	}
	r := &reader{Options: options, path: path}
	columns, err = r.read(string(data))
	return columns, r.Remarks, err
}

func (r *reader) errorAt(line int, format string, arguments ...any) error {
	return fmt.Errorf("%s:%d: %s", r.path, line, fmt.Sprintf(format, arguments...))
}

func (r *reader) note(line int, format string, arguments ...any) {
	r.Notes = append(r.Notes, r.errorAt(line, format, arguments...).Error())
}

func (r *reader) warn(line int, format string, arguments ...any) {
	r.Warnings = append(r.Warnings, r.errorAt(line, format, arguments...).Error())
}

func (r *reader) read(text string) ([]Column, error) {
	rows, err := r.split(text)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s: the file is empty", r.path)
	}
	header, rows, err := r.findHeader(rows)
	if err != nil {
		return nil, err
	}
	rows = r.withoutRemarks(rows, header.width())
	if err := r.chooseDecimal(rows); err != nil {
		return nil, err
	}
	rows = r.withoutTotals(rows)
	if err := r.checkShape(header, rows); err != nil {
		return nil, err
	}
	columns, err := r.columns(header, rows)
	if err != nil {
		return nil, err
	}
	return columns, r.checkFaults(columns)
}

// checkFaults defers a column's error until the column is used, unless no column is usable.
func (r *reader) checkFaults(columns []Column) error {
	usable := slices.ContainsFunc(columns, func(c Column) bool { return len(c.Numbers) > 0 })
	for _, c := range columns {
		if c.Fault == nil {
			continue
		}
		if !usable {
			return c.Fault
		}
		r.Notes = append(r.Notes, c.Fault.Error()+"; the column is left out, and using it is an error")
	}
	return nil
}

func (r *reader) columns(header row, rows []row) ([]Column, error) {
	var columns []Column
	places, used := map[string]int{}, make([]bool, len(header.cells))
	for _, data := range rows {
		for j, cell := range data.cells[:data.width()] {
			used[j] = used[j] || cell != ""
		}
	}
	for j, name := range header.cells {
		if name == "" {
			if used[j] {
				r.note(header.line, "column %d has no name, and is left out", j+1)
			}
			continue
		}
		name = unescaped(name)
		if first, taken := places[name]; taken {
			at := slices.IndexFunc(columns, func(c Column) bool { return c.Name == name })
			columns[at] = Column{Name: name, Fault: r.errorAt(header.line, "columns %d and %d are both named %q", first+1, j+1, name)}
			continue
		}
		places[name] = j
		column, err := r.column(name, j, rows)
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// checkShape refuses rows whose cells may have slipped into other columns.
func (r *reader) checkShape(header row, rows []row) error {
	width := header.width()
	for _, data := range rows {
		if data.width() <= len(header.cells) && len(data.cells) >= width {
			continue
		}
		hint := ""
		if r.Separator == ',' && len(data.cells) > len(header.cells) {
			hint = `; if commas are decimal marks, separate the cells by semicolons, or give { separator = ";" } for a single column`
		}
		return r.errorAt(data.line, "the header on line %d has %d cells, and this row has %d%s", header.line, header.width(), len(data.cells), hint)
	}
	return nil
}

// column reads numbers, unless most cells are not. It may end before the others, but has no gap.
func (r *reader) column(name string, j int, rows []row) (Column, error) {
	column := Column{Name: name}
	var filled, numbers, length int
	for i, data := range rows {
		if cell := data.cell(j); cell != "" {
			filled, length = filled+1, i+1
			if numeric(cell) {
				numbers++
			}
		}
	}
	if filled > 0 && 2*numbers < filled {
		for _, data := range rows {
			column.Text = append(column.Text, unescaped(data.cell(j)))
		}
		r.note(rows[0].line, "the column %q is read as text", name)
		return column, nil
	}
	for _, data := range rows[:length] {
		x, err := r.number(name, j, data)
		if err != nil && mayLabelItsRow(j, data) {
			return column, err
		}
		column.Fault = cmp.Or(column.Fault, err)
		column.Numbers = append(column.Numbers, x)
	}
	if column.Fault != nil {
		return Column{Name: name, Fault: column.Fault}, nil
	}
	if length < len(rows) {
		r.note(rows[length].line, "the column %q ends here, with %d of %d values", name, length, len(rows))
	}
	return column, nil
}

func (r *reader) number(name string, j int, data row) (float64, error) {
	if data.cell(j) == "" {
		return 0, r.errorAt(data.line, "the column %q has an empty cell; fill it, or remove the row", name)
	}
	x, err := parse(data.cell(j), r.Decimal)
	if err != nil {
		return 0, r.errorAt(data.line, "%q in the column %q %v", data.cell(j), name, err)
	}
	return x, nil
}

// mayLabelItsRow reports whether a cell is a word that opens its row. The row is then likely to be no data, in any column.
func mayLabelItsRow(j int, data row) bool {
	label, first := data.label()
	return j == first && !missing.MatchString(label) && strings.ContainsFunc(label, unicode.IsLetter) && !unicode.IsDigit(rune(label[0]))
}
