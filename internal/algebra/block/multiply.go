package block

import (
	"slices"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

// blocksPerTask is a few microseconds of work.
const blocksPerTask = 4096

// Multiplier forms matrix-vector products on all workers, and allocates only on
// first use. The zero value is ready; it must not be copied after that, and
// serves one goroutine at a time.
type Multiplier struct {
	a      *Matrix
	dst, x []float64
	task   func(lo, hi int)
}

// MulVec sets dst to A x. They must not overlap. The bits do not depend on the
// number of workers.
func (m *Multiplier) MulVec(dst []float64, a *Matrix, x []float64) {
	if m.task == nil {
		m.task = m.multiply
	}
	m.a, m.dst, m.x = a, dst, x
	parallel.Range(len(a.Col), blocksPerTask, m.task)
}

// multiply takes the rows that begin at blocks lo to hi-1, so that tasks are
// equal in work and not in rows.
func (m *Multiplier) multiply(lo, hi int) {
	first, _ := slices.BinarySearch(m.a.Start, int32(lo))
	end, _ := slices.BinarySearch(m.a.Start, int32(hi))
	kernel.BlockMul(m.dst[3*first:], m.a.Start[first:end+1], m.a.Col, m.a.Val, m.x)
}
