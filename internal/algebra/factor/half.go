package factor

import (
	"context"
	"math"
	"sync/atomic"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

// halves is a finished factor rounded to 16 bits, in the memory that it was computed in.
// Each task closes up a run of panels towards the run's beginning, so that a solve reads without gaps.
type halves struct {
	single [2][]float32
	val    [2][]kernel.Half // the same memory
	at     []int            // where each panel begins in val
	runs   []int            // the panel at which each run begins, and the end

	outOfRange atomic.Bool
	task       func(worker, task int)
}

func newHalves(f *numbers[float32]) *halves {
	h := &halves{single: f.val, at: make([]int, len(f.panels)), task: f.halveRun}
	for side, val := range f.val {
		h.val[side] = kernel.AsHalves(val)
	}
	for i := range f.panels {
		if f.panels[i].at >= len(h.runs)*f.size/len(f.workspaces) {
			h.runs = append(h.runs, i)
		}
	}
	h.runs = append(h.runs, len(f.panels))
	return h
}

func (f *numbers[T]) halve(ctx context.Context) error {
	single, isSingle := any(f).(*numbers[float32])
	if !isSingle || f.halved || len(f.panels) == 0 {
		return nil
	}
	if f.halves == nil {
		f.halves = newHalves(single)
	}
	h := f.halves
	if h.outOfRange.Load() {
		return nil
	}
	for run, first := range h.runs[:len(h.runs)-1] {
		at := 2 * f.panels[first].at
		for i := first; i < h.runs[run+1]; i++ {
			h.at[i] = at
			at += f.keptSize(i)
		}
	}
	parallel.Each(f.triangles*(len(h.runs)-1), h.task)
	if h.outOfRange.Load() {
		for side := range f.triangles {
			clear(f.val[side]) // of what is not finite
		}
		return f.refresh(ctx)
	}
	f.halved = true
	return nil
}

func (f *numbers[T]) keptSize(index int) int {
	return 3 * len(f.kept[index].rows) * f.panels[index].columns()
}

func (f *numbers[T]) halveRun(_, task int) {
	h, side, run := f.halves, task%f.triangles, task/f.triangles
	last := h.runs[run+1] - 1
	for i := h.runs[run]; i <= last; i++ {
		if !kernel.ToHalves(h.val[side][h.at[i]:], h.single[side][f.panels[i].at:][:f.keptSize(i)]) {
			h.outOfRange.Store(true)
		}
	}
	// Even a panel of one node frees nine places.
	clear(h.val[side][h.at[last]+f.keptSize(last):][:kernel.HalfSlack])
}

// unitOf returns a power of two near the size of the scaled right-hand side, which brings a solve into the range of float32.
func (f *numbers[T]) unitOf(r []float64) float64 {
	const widest = 1000 // so that the reciprocal is finite too
	var largest float64
	for j, v := range f.order {
		at, by := (*[3]float64)(r[3*v:]), (*[3]float64)(f.scale[3*j:])
		if size := math.Abs(at[0])*by[0] + math.Abs(at[1])*by[1] + math.Abs(at[2])*by[2]; size > largest {
			largest = size
		}
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(max(exponent, -widest), widest))
}
