package analysis

import (
	"bytes"
	"slices"
	"testing"

	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/stagetest"
)

// historyOf returns one with a record of *value, and a row for each of the values.
func historyOf(t *testing.T, value *float64, values ...float64) *history {
	t.Helper()
	h := &history{model: modeltest.Start(t, stagetest.Column(t, 1, stagetest.Elastic(t)), nil)}
	modeltest.Check(t, h.addRecord("value", func() (float64, error) { return *value, nil }, ""))
	for _, v := range values {
		*value = v
		modeltest.Check(t, h.addRow())
	}
	return h
}

func TestStoredRowsFollowThoseThatTheyBuildOn(t *testing.T) {
	stored, file := checkpoint.New(), new(bytes.Buffer)
	historyOf(t, new(0.0), 1, 2, 3, 4).SerialiseRows(stored, 2)
	modeltest.Check(t, stored.Write(file))
	loading, err := checkpoint.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
	modeltest.Check(t, err)
	h := historyOf(t, new(0.0), 7, 8, 9)
	handedOut := h.columns[1].Values
	h.SerialiseRows(loading, 2)
	if !slices.Equal(h.columns[1].Values, []float64{7, 8, 3, 4}) || h.Rows() != 4 || handedOut[2] != 9 {
		t.Errorf("%v, and %v was handed out", h.columns, handedOut)
	}
}

func TestARecordThatNoLongerGivesItsValueWarns(t *testing.T) {
	for _, c := range []struct {
		now            float64
		compare, warns bool
	}{{0, true, false}, {1e-8, true, false}, {1e-6, true, true}, {1, false, false}} {
		value := new(0.0)
		h := historyOf(t, value, 100, 0)
		*value = c.now
		modeltest.Check(t, h.CheckLastRow(c.compare))
		if modeltest.Said(h.model, `record "value" does not give`) != c.warns {
			t.Errorf("%+v", c)
		}
	}
}
