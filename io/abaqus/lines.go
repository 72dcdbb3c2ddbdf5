package abaqus

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/fem/internal/files/textfile"
)

const (
	deepestInclude = 64
	mostIncludes   = 10_000
)

func unquote(s string) string { return strings.TrimSpace(strings.ReplaceAll(s, `"`, "")) }

// split appends the fields of a line, without the empty ones at its end.
func split(fields []string, line string) []string {
	start, quoted := 0, false
	for i := range len(line) {
		if line[i] == '"' {
			quoted = !quoted
		} else if line[i] == ',' && !quoted {
			fields, start = append(fields, strings.TrimSpace(line[start:i])), i+1
		}
	}
	fields = append(fields, strings.TrimSpace(line[start:]))
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

func (r *reader) text(path string) (string, error) {
	data, err := r.load(path)
	if err == nil {
		data, err = textfile.Decode(data)
	}
	return string(data), err
}

func (r *reader) readLines(path, text string) (err error) {
	at := place{file: &path}
	clean := filepath.Clean(path)
	if !r.included[clean] {
		r.included[clean] = true
		r.fileBytes += int64(len(text))
	}
	r.open = append(r.open, clean)
	defer func() { r.open = r.open[:len(r.open)-1] }()
	var (
		fields  []string
		pending *keyword // its parameters may go on
		comma   bool     // ends the line before
	)
	for whole := range strings.Lines(text) {
		at.line++
		line := strings.TrimSpace(strings.TrimRight(whole, "\x1a")) // DOS ends a file so
		if line == "" || strings.HasPrefix(line, "**") {
			continue
		}
		fields = split(fields[:0], line)
		goesOn := pending != nil && comma && line[0] != '*' && r.continues(pending, fields)
		comma = strings.HasSuffix(line, ",")
		if goesOn {
			if err := r.addParameters(pending, fields, at); err != nil {
				return err
			}
			continue
		}
		if err := r.begin(pending); err != nil {
			return err
		}
		pending = nil
		if line[0] == '*' {
			pending, err = r.readKeyword(fields, at)
			if err != nil {
				return err
			}
		} else if r.card != nil && len(fields) > 0 {
			if err := r.readData(fields, comma, !strings.HasSuffix(whole, "\n"), at); err != nil {
				return err
			}
		}
	}
	return r.begin(pending)
}

// readData hands a line to the open card. A line is cut off if it has no line end.
func (r *reader) readData(fields []string, comma, cutOff bool, at place) error {
	err := r.card.data(fields, comma, at)
	if !cutOff {
		return err
	}
	if elements, ok := r.card.(*elementCard); ok && err == nil && !comma {
		err = elements.end()
	}
	if err != nil {
		return at.errorf("the file may be cut off: %s", strings.TrimPrefix(err.Error(), at.errorf("").Error()))
	}
	r.warn(at, "the file ends in the middle of a line of data; check that it is not cut off")
	return nil
}

// include reads the file that a keyword's INPUT names, in place of the keyword's line.
func (r *reader) include(k *keyword) error {
	name, err := k.require("INPUT")
	if err != nil {
		return err
	}
	// The solvers look beside the job; people also write paths from the including file.
	path := textfile.Locate(filepath.Dir(r.path), name)
	if _, err := os.Stat(path); err != nil {
		path = textfile.Locate(filepath.Dir(*k.file), name)
	}
	path = filepath.Clean(path)
	if first := slices.Index(r.open, path); first >= 0 {
		return k.errorf("the includes form a cycle: %s includes %s", strings.Join(r.open[first:], " includes "), path)
	}
	r.includes++
	if len(r.open) > deepestInclude || r.includes > mostIncludes {
		return k.errorf("too many includes: the limits are %d deep and %d in all", deepestInclude, mostIncludes)
	}
	text, err := r.text(path)
	if err != nil {
		return k.errorf("cannot include %s: %w", path, err)
	}
	if r.included[path] {
		if err := r.reserve(len(text), k.place); err != nil {
			return err
		}
	}
	return r.readLines(path, text)
}

// label reads the number of a node or an element.
func label(field string) (int, bool) {
	if field == "" || field[0] > '9' {
		return 0, false
	}
	n, err := strconv.ParseInt(field, 10, 32)
	return int(n), err == nil && n >= 0
}

var fortranExponent = strings.NewReplacer("d", "e", "D", "e")

// numbers appends the value of each field. An empty one is zero.
func numbers(values []float64, fields []string, at place) ([]float64, error) {
	for _, field := range fields {
		x, err := strconv.ParseFloat(cmp.Or(field, "0"), 64)
		if err != nil {
			x, err = strconv.ParseFloat(fortranExponent.Replace(field), 64)
		}
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, at.errorf("expected a finite number, found %.40q", field)
		}
		values = append(values, x)
	}
	return values, nil
}
