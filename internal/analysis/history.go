package analysis

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/checkpoint"
)

const timeColumn = "time"

// Column is one column of the history, with a value for the initial state and for each step.
type Column struct {
	Name   string
	Values []float64
}

// history is the table of the time and the records. It implements restart.History.
type history struct {
	model   *model.Model
	names   []string
	records []func() (float64, error)
	columns []Column // nil before the first row
}

func (h *history) addRecord(name string, value func() (float64, error), origin string) error {
	switch {
	case name == "":
		return model.ErrorAt(origin, "a record needs a name")
	case name == timeColumn || slices.Contains(h.names, name):
		return model.ErrorAt(origin, "the history already has a column %q", name)
	}
	h.names, h.records = append(h.names, name), append(h.records, value)
	return nil
}

// row returns that of the present state.
func (h *history) row() ([]float64, error) {
	m := h.model
	row := []float64{m.Now.Time}
	for i, record := range h.records {
		v, err := record()
		if err != nil {
			return nil, err
		}
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, model.ErrorAt(m.Definition.Origin, "record %q is %v at time %g", h.names[i], v, m.Now.Time)
		}
		row = append(row, v)
	}
	return row, nil
}

func (h *history) addRow() error {
	row, err := h.row()
	if err != nil {
		return err
	}
	if h.columns == nil {
		h.columns = make([]Column, len(row))
		for i, name := range append([]string{timeColumn}, h.names...) {
			h.columns[i].Name = name
		}
	}
	for i, v := range row {
		h.columns[i].Values = append(h.columns[i].Values, v)
	}
	return nil
}

func (h *history) Records() []string { return h.names }

func (h *history) Rows() int {
	if h.columns == nil {
		return 0
	}
	return len(h.columns[0].Values)
}

func (h *history) SerialiseRows(a *checkpoint.Archive, since int) {
	for i := range h.columns {
		column := &h.columns[i].Values
		var rows []float64
		if !a.Loading() {
			rows = (*column)[since:]
		}
		a.Array("history."+strconv.Itoa(i), &rows)
		if a.Loading() {
			*column = append((*column)[:since:since], rows...)
		}
	}
}

func (h *history) CheckLastRow(compare bool) error {
	row, err := h.row()
	if !compare {
		return err
	}
	for i, value := range row {
		column := h.columns[i]
		if last := column.Values[len(column.Values)-1]; value != last && math.Abs(value-last) > 1e-9*vector.Largest(column.Values) {
			h.model.Log.WarnOnce(h.model.Definition.Origin, fmt.Sprintf("record %q does not give the value in the checkpoint: it was edited, or keeps a "+
				"variable between calls, which --resume does not restore; its earlier rows stay as they were", column.Name))
		}
	}
	return err
}
