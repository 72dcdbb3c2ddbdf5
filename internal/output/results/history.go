package results

import (
	"encoding/csv"
	"io"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/files/table"
)

// writeHistory writes a CSV table, each number with the shortest digits that
// read back to the same bits.
func writeHistory(w io.Writer, columns []analysis.Column) error {
	file := csv.NewWriter(w)
	cells := make([]string, len(columns))
	for i, column := range columns {
		cells[i] = table.Text(column.Name)
	}
	if err := file.Write(cells); err != nil {
		return err
	}
	for row := range rows(columns) {
		for i, column := range columns {
			cells[i] = table.Number(column.Values[row])
		}
		if err := file.Write(cells); err != nil {
			return err
		}
	}
	file.Flush()
	return file.Error()
}

func rows(columns []analysis.Column) int { return len(columns[0].Values) }
