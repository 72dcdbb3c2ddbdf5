package linsolve

import (
	"context"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
)

const rowsPerTask = 256

// jacobi multiplies by the inverses of the diagonal blocks.
type jacobi struct {
	a       *block.Matrix
	inverse block.Matrix
	product block.Multiplier
	task    func(lo, hi int)
}

func newJacobi(a *block.Matrix) *jacobi {
	count := make([]int32, a.Rows()+1)
	for i := range count {
		count[i] = int32(i)
	}
	j := &jacobi{a: a, inverse: block.Matrix{Start: count, Col: count[:a.Rows()], Val: memory.Make[float64](9 * a.Rows())}}
	j.task = j.invertRows
	return j
}

func (j *jacobi) Apply(dst, r []float64) { j.product.MulVec(dst, &j.inverse, r) }

func (j *jacobi) RefreshContext(context.Context) error {
	parallel.Range(j.a.Rows(), rowsPerTask, j.task)
	return nil
}

// invertRows only scales the rows of a singular block.
func (j *jacobi) invertRows(lo, hi int) {
	for i := lo; i < hi; i++ {
		inverse, scale := j.inverse.Block(i), diagonalScale(j.a, i)
		if regular, _ := invert(inverse, j.a.Block(j.a.Find(i, i)), scale); !regular {
			*inverse = [9]float64{0: 1 / scale[0], 4: 1 / scale[1], 8: 1 / scale[2]}
		}
	}
}
