// Package table reads and writes CSV files.
package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Cell is a float64, a string or a bool, under its column's name.
type Cell struct {
	Column string
	Value  any
}

// Write returns the rows as CSV. Columns come in the order of their first use,
// and are empty in a row that lacks them.
func Write(rows [][]Cell) ([]byte, error) {
	var header []string
	index := map[string]int{}
	for _, row := range rows {
		for _, cell := range row {
			if _, known := index[cell.Column]; !known {
				index[cell.Column] = len(header)
				header = append(header, Text(cell.Column))
			}
		}
	}
	records := [][]string{header}
	lastRow := make([]int, len(header))
	for i, row := range rows {
		record := make([]string, len(header))
		for _, cell := range row {
			j := index[cell.Column]
			if lastRow[j] == i+1 {
				return nil, fmt.Errorf("row %d has two values for the column %q", i+1, cell.Column)
			}
			lastRow[j] = i + 1
			if x, ok := cell.Value.(float64); ok {
				record[j] = Number(x)
			} else {
				record[j] = Text(fmt.Sprint(cell.Value))
			}
		}
		records = append(records, record)
	}
	var file bytes.Buffer
	err := csv.NewWriter(&file).WriteAll(records)
	return file.Bytes(), err
}

// Number writes the shortest digits that read back to the same bits.
func Number(x float64) string {
	if x == 0 {
		return "0" // never "-0"
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Text puts an apostrophe before whatever a spreadsheet would take for a
// formula. That includes text after a semicolon or tab, where some locales split.
func Text(name string) string {
	var text strings.Builder
	atStart := true
	for _, r := range name {
		if atStart && strings.ContainsRune("=+-@", r) {
			text.WriteByte('\'')
		}
		atStart = strings.ContainsRune(";\t\r\n", r) || atStart && (r == ' ' || r == '"')
		text.WriteRune(r)
	}
	return text.String()
}

var escape = regexp.MustCompile(`((?:^|;)[ "]*)'([-=+@])`)

// unescaped takes out the apostrophes that Text puts in.
func unescaped(text string) string { return escape.ReplaceAllString(text, "$1$2") }
