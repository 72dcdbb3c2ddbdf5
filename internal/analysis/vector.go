package analysis

import (
	"math"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

const entriesPerTask = 1 << 14

// dot is the one sum over the whole model: every norm and product goes through it.
// Entries after the nodes' are alike on every rank, and count once.
func (m *Model) dot(a, b []float64) float64 {
	if m.part.IsWhole() {
		return localDot(a, b)
	}
	nodal := 3 * len(m.mesh.Nodes())
	return m.world.Sum(localDot(a[:3*m.part.Owned], b)) + localDot(a[nodal:], b[nodal:])
}

func (m *Model) norm(v []float64) float64 { return math.Sqrt(m.dot(v, v)) }

// largest returns the largest entry of a nodal vector, which may be nil, over the whole model.
func (m *Model) largest(v []float64) float64 {
	return m.world.Max(largestEntry(v[:min(3*m.part.Owned, len(v))]))
}

func localDot(a, b []float64) float64 {
	return parallel.Sum(len(a), entriesPerTask, func(lo, hi int) float64 { return kernel.Dot(a[lo:hi], b[lo:hi]) })
}

// addScaled adds factor times v to dst. A nil v is zero.
func addScaled(dst []float64, factor float64, v []float64) {
	if factor != 0 && v != nil {
		parallel.Range(len(dst), entriesPerTask, func(lo, hi int) { kernel.Axpy(dst[lo:hi], factor, v[lo:hi]) })
	}
}

// setSum sets dst to a plus factor times b.
func setSum(dst, a []float64, factor float64, b []float64) {
	parallel.Range(len(dst), entriesPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			dst[i] = a[i] + factor*b[i]
		}
	})
}

func largestEntry(v []float64) (largest float64) {
	for _, x := range v {
		if x = math.Abs(x); x > largest {
			largest = x
		}
	}
	return largest
}
