package linsolve

import (
	"math"
	"slices"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

const (
	chunk         = 2048 // entries: one vector's chunk stays in the first-level cache
	chunksPerTask = 8    // below this, moving the data to another core costs more than it saves
)

type operation int

const (
	opDots operation = iota
	opCombine
	opAxpby
	opScale
)

// space does all arithmetic on whole vectors. Sums are added chunk by chunk in a
// fixed order, so their bits do not depend on the threads. The operands are fields
// because a closure would be allocated at every call.
type space struct {
	op      operation
	y       []float64
	x       [][]float64
	a       []float64
	partial []float64 // each chunk's sums
	task    func(lo, hi int)
}

// dots sets sums[j] to y·x[j].
func (s *space) dots(sums, y []float64, x ...[]float64) {
	s.x = append(s.x[:0], x...)
	s.run(opDots, y, sums[:len(x)])
}

func (s *space) dot(x, y []float64) float64 {
	var sum [1]float64
	s.dots(sum[:], x, y)
	return sum[0]
}

func (s *space) norm(x []float64) float64 { return math.Sqrt(s.dot(x, x)) }

// magnitude returns a power of two near the norm of x, even where its square is
// out of range. It is 0 for a zero vector, and not finite if an entry is not.
func (s *space) magnitude(x []float64) float64 {
	size := s.norm(x)
	if !(size > 1e-140 && size < 1e140) {
		size = 0
		for _, v := range x {
			size = max(size, math.Abs(v))
		}
	}
	if size == 0 || notFinite(size) {
		return size
	}
	const leastNormalExponent = -1022
	return math.Ldexp(1, max(math.Ilogb(size), leastNormalExponent))
}

// combine adds a[j]*x[j] to y for every j, and returns the norm of the result.
func (s *space) combine(y, a []float64, x ...[]float64) float64 {
	var square [1]float64
	s.a, s.x = append(s.a[:0], a...), append(s.x[:0], x...)
	s.run(opCombine, y, square[:])
	return math.Sqrt(square[0])
}

// axpby sets y to a*x + b*y.
func (s *space) axpby(y []float64, a float64, x []float64, b float64) {
	s.a, s.x = append(s.a[:0], a, b), append(s.x[:0], x)
	s.run(opAxpby, y, nil)
}

// scale sets y to a*x, whatever y held. x may be y.
func (s *space) scale(y []float64, a float64, x []float64) {
	s.a, s.x = append(s.a[:0], a), append(s.x[:0], x)
	s.run(opScale, y, nil)
}

func (s *space) run(op operation, y, sums []float64) {
	if s.task == nil {
		s.task = s.work
	}
	chunks := (len(y) + chunk - 1) / chunk
	s.op, s.y = op, y
	s.partial = slices.Grow(s.partial[:0], chunks*len(sums))[:chunks*len(sums)]
	parallel.Range(chunks, chunksPerTask, s.task)
	clear(sums)
	for c := range chunks {
		for j := range sums {
			sums[j] += s.partial[c*len(sums)+j]
		}
	}
}

func (s *space) work(lo, hi int) {
	for c := lo; c < hi; c++ {
		from := c * chunk
		y := s.y[from:min(from+chunk, len(s.y))]
		switch s.op {
		case opDots:
			kernel.Dots(s.partial[c*len(s.x):], y, s.x, from)
		case opCombine:
			kernel.Combine(y, s.a, s.x, from)
			s.partial[c] = kernel.Dot(y, y)
		case opAxpby:
			kernel.Axpby(y, s.a[0], s.x[0][from:], s.a[1])
		case opScale:
			copy(y, s.x[0][from:])
			if s.a[0] != 1 {
				kernel.Axpby(y, 0, y, s.a[0])
			}
		}
	}
}
