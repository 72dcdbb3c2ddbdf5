package block

import (
	"slices"
	"testing"

	"example.com/fem/internal/base/parallel"
)

func TestRoundedCopyHasTheSameProductOnAnyNumberOfWorkers(t *testing.T) {
	defer parallel.SetWorkers(parallel.Workers())
	for _, rows := range []int{1, 7, 2000} {
		for _, workers := range []int{1, 2, 5} {
			parallel.SetWorkers(workers)
			a := arrow(rows)
			r := NewRounded(a, true)
			for i := 1; i < rows; i++ {
				for at, v := range a.Block(a.Find(0, i)) {
					a.Block(a.Find(i, 0))[3*(at%3)+at/3] = v
				}
			}
			x, want, got := a.Val[:3*rows], make([]float64, 3*rows), slices.Repeat([]float64{0.5}, 3*rows)
			new(Multiplier).MulVec(want, a, x)
			r.Refresh()
			r.MulVec(got, x)
			if !slices.Equal(got, want) {
				t.Errorf("%d rows on %d workers: the product is wrong", rows, workers)
			}
		}
	}
}

func TestRoundedCopyWithoutSymmetryHasTheSameProductAndRows(t *testing.T) {
	a := arrow(300)
	r, n := NewRounded(a, false), 3*a.Rows()
	r.Refresh()
	x, want, whole, byRows := a.Val[:n], make([]float64, n), make([]float64, n), make([]float64, n)
	new(Multiplier).MulVec(want, a, x)
	r.MulVec(whole, x)
	for row := range a.Rows() {
		r.MulRow(byRows, x, row)
	}
	if !slices.Equal(whole, want) || !slices.Equal(byRows, want) {
		t.Error("the product is wrong")
	}
}
