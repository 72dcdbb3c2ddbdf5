package linsolve

import (
	"cmp"
	"math"

	"example.com/fem/internal/algebra/block"
)

// leastPivot is the size, relative to the diagonal, at which a pivot is lost in rounding.
const leastPivot = 1e-12

// diagonalScale returns a signed size, never zero, for each scalar row of block
// row i: its diagonal entry, or where that is negligible the row's largest.
func diagonalScale(a *block.Matrix, i int) (scale [3]float64) {
	diagonal := a.Block(a.Find(i, i))
	var largest [3]float64
	for k := int(a.Start[i]); k < int(a.Start[i+1]); k++ {
		b := a.Block(k)
		for c := range largest {
			if size := math.Abs(b[3*c]) + math.Abs(b[3*c+1]) + math.Abs(b[3*c+2]); size > largest[c] {
				largest[c] = size
			}
		}
	}
	for c := range scale {
		// An empty row borrows its neighbours' units.
		scale[c] = cmp.Or(largest[c], max(largest[0], largest[1], largest[2]), 1)
		if math.Abs(diagonal[4*c]) > leastPivot*largest[c] {
			scale[c] = diagonal[4*c]
		}
	}
	return scale
}

// invert sets dst, which may be a, to the inverse of a. It reports whether a is
// safely regular beside the sizes of its rows, and whether its leading minors
// are positive as well.
func invert(dst, a *[9]float64, scale [3]float64) (regular, positive bool) {
	var m [9]float64 // rows of size near 1, so that the determinant is in range
	for c := range scale {
		scale[c] = 1 / math.Abs(scale[c])
		m[3*c], m[3*c+1], m[3*c+2] = a[3*c]*scale[c], a[3*c+1]*scale[c], a[3*c+2]*scale[c]
	}
	adjugate := [9]float64{
		m[4]*m[8] - m[5]*m[7], m[2]*m[7] - m[1]*m[8], m[1]*m[5] - m[2]*m[4],
		m[5]*m[6] - m[3]*m[8], m[0]*m[8] - m[2]*m[6], m[2]*m[3] - m[0]*m[5],
		m[3]*m[7] - m[4]*m[6], m[1]*m[6] - m[0]*m[7], m[0]*m[4] - m[1]*m[3],
	}
	det := m[0]*adjugate[0] + m[1]*adjugate[3] + m[2]*adjugate[6]
	reciprocal := 1 / det
	for at, v := range adjugate {
		dst[at] = v * reciprocal * scale[at%3]
	}
	// The diagonal of the inverse, unlike its other entries, has no units.
	minors := math.Abs(adjugate[0]) + math.Abs(adjugate[4]) + math.Abs(adjugate[8])
	regular = math.Abs(det) > leastPivot*minors && !notFinite(det)
	return regular, regular && m[0] > 0 && adjugate[8] > 0 && det > 0
}
