package memory

import (
	"slices"

	"example.com/fem/internal/base/parallel"
)

const entriesPerTask = 1 << 14

// Clear zeroes v on all workers. It writes only where it must, so that a vector
// that is always zero never takes up memory.
func Clear(v []float64) {
	parallel.Range(len(v), entriesPerTask, func(lo, hi int) {
		if slices.ContainsFunc(v[lo:hi], func(x float64) bool { return x != 0 }) {
			clear(v[lo:hi])
		}
	})
}

// Copy is copy on all workers, who share the cost of first touching dst.
func Copy(dst, src []float64) {
	parallel.Range(min(len(dst), len(src)), entriesPerTask, func(lo, hi int) { copy(dst[lo:hi], src[lo:hi]) })
}
