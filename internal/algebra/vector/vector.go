// Package vector holds threaded sums of the long vectors of one process.
package vector

import (
	"math"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

// EntriesPerTask is how many entries one goroutine takes at a time.
const EntriesPerTask = 1 << 14

// Dot returns the product of a with as much of b. Its sum has a fixed order.
func Dot(a, b []float64) float64 {
	return parallel.Sum(len(a), EntriesPerTask, func(lo, hi int) float64 { return kernel.Dot(a[lo:hi], b[lo:hi]) })
}

// AddScaled adds factor times v to dst. A nil v is zero.
func AddScaled(dst []float64, factor float64, v []float64) {
	if factor != 0 && v != nil {
		parallel.Range(len(dst), EntriesPerTask, func(lo, hi int) { kernel.Axpy(dst[lo:hi], factor, v[lo:hi]) })
	}
}

// SetSum sets dst to a plus factor times b.
func SetSum(dst, a []float64, factor float64, b []float64) {
	parallel.Range(len(dst), EntriesPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			dst[i] = a[i] + factor*b[i]
		}
	})
}

// Largest returns the largest absolute value of an entry.
func Largest(v []float64) (largest float64) {
	for _, x := range v {
		if size := math.Abs(x); size > largest {
			largest = size
		}
	}
	return largest
}

// Scale multiplies v by a factor.
func Scale(v []float64, factor float64) {
	parallel.Range(len(v), EntriesPerTask, func(lo, hi int) { kernel.Axpby(v[lo:hi], factor, v[lo:hi], 0) })
}
