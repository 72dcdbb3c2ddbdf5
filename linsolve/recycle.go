package linsolve

import (
	"math"
	"slices"
	"time"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
)

const (
	// mostRecycled solutions are kept.
	mostRecycled = 8
	// leastNovelty is the share of a solution's energy that the newer ones must leave, for it to be of use.
	leastNovelty = 1e-9
	// rowsInCache are multiplied with every solution before the next are read.
	rowsInCache = 16
)

// recycled holds the last solutions, W. Near failure each is mostly the mechanism, which multigrid finds slowly
// and which changes little between tangents. So CG starts from the best combination of them, and keeps its
// directions conjugate to them (Saad and others 2000).
type recycled struct {
	solutions, images [][]float64 // W and A W, the newest first
	stale             bool        // A has changed since the images were formed

	gram     [mostRecycled][mostRecycled]float64 // the lower triangle of W' A W
	cholesky [mostRecycled][mostRecycled]float64 // its factor, whose diagonal holds reciprocals, or 0 to leave a solution out

	weights, spare [mostRecycled]float64
	multiplyRows   func(lo, hi int)
}

// recycles reports whether the last solutions are worth their products. For GMRES they save too few iterations.
func (s *Solver) recycles() bool {
	return s.settings.NearlySingular && s.current.kind == AMG && s.firstMethod() == CG
}

// remember keeps x, whose residual is in r, in place of the oldest solution.
func (s *Solver) remember() {
	c := &s.recycled
	if !s.recycles() || c.stale && len(c.solutions) > 0 {
		c.solutions, c.images = nil, nil
		return
	}
	if len(c.solutions) < mostRecycled {
		c.solutions, c.images = append(c.solutions, memory.Make[float64](len(s.b))), append(c.images, memory.Make[float64](len(s.b)))
	}
	last := len(c.solutions) - 1
	x, image := c.solutions[last], c.images[last]
	c.solutions, c.images = slices.Insert(c.solutions[:last], 0, x), slices.Insert(c.images[:last], 0, image)
	s.space.scale(x, 1, s.x)
	s.space.scale(image, 1, s.b)
	s.space.axpby(image, -1, s.r, 1)
	for i := last; i > 0; i-- {
		copy(c.gram[i][1:], c.gram[i-1][:i])
	}
	s.space.dots(c.weights[:], image, c.solutions...)
	for i := range c.solutions {
		c.gram[i][0] = c.weights[i]
	}
	c.stale = false
}

// reform makes the images those of the present matrix, which it reads only once.
func (s *Solver) reform() {
	defer addSince(&s.spent.Multiplying, time.Now())
	c, a := &s.recycled, &s.a.blocks
	if c.multiplyRows == nil {
		c.multiplyRows = func(lo, hi int) {
			for ; lo < hi; lo += rowsInCache {
				rows := a.Start[lo : min(lo+rowsInCache, hi)+1]
				for k, x := range c.solutions {
					kernel.BlockMul(c.images[k][3*lo:], rows, a.Col, a.Val, x)
				}
			}
		}
	}
	parallel.Range(a.Rows(), 8*rowsInCache, c.multiplyRows)
	for k, x := range c.solutions {
		s.multiplyBorder(c.images[k], x)
		s.space.dots(c.gram[k][:], c.images[k], c.solutions[:k+1]...)
	}
	c.stale = false
}

// factorise leaves out a solution that the newer ones nearly span, or whose energy is not positive.
func (c *recycled) factorise() {
	for i := range c.solutions {
		row := c.cholesky[i][:i+1]
		copy(row, c.gram[i][:])
		c.forward(row[:i])
		pivot := row[i] - kernel.Dot(row[:i], row[:i])
		if pivot > leastNovelty*math.Abs(row[i]) {
			row[i] = 1 / math.Sqrt(pivot)
		} else {
			clear(row)
		}
	}
}

func (c *recycled) forward(y []float64) {
	for i := range y {
		y[i] = (y[i] - kernel.Dot(y[:i], c.cholesky[i][:i])) * c.cholesky[i][i]
	}
}

// solve replaces y by (W' A W)⁻¹ y.
func (c *recycled) solve(y []float64) {
	c.forward(y)
	for i := len(y) - 1; i >= 0; i-- {
		y[i] *= c.cholesky[i][i]
		kernel.Axpy(y[:i], -y[i], c.cholesky[i][:i])
	}
}

// startFromRecycled moves the trial to the least energy along W. It reports false if there is no W.
func (s *Solver) startFromRecycled() bool {
	c := &s.recycled
	if len(c.solutions) == 0 || !s.recycles() {
		return false
	}
	if c.stale {
		s.reform()
	}
	c.factorise()
	y, move := c.weights[:len(c.solutions)], s.vectors(1)[0]
	s.space.dots(y, s.r, c.solutions...)
	c.solve(y)
	clear(move)
	s.space.combine(move, y, c.solutions...)
	kernel.Axpby(y, 0, y, -1)
	s.advance(1, move, s.space.combine(s.r, y, c.images...))
	return true
}

// deflate adds to z, a preconditioned residual, the correction along W for what it leaves of r.
// W' r would be zero but for rounding, which must not build up.
func (s *Solver) deflate(z, r []float64) {
	c := &s.recycled
	y := c.weights[:len(c.solutions)]
	s.space.dots(y, r, c.solutions...)
	s.space.dots(c.spare[:], z, c.images...)
	kernel.Axpy(y, -1, c.spare[:len(y)])
	c.solve(y)
	s.space.combine(z, y, c.solutions...)
}
