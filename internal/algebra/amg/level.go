package amg

import (
	"context"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

const (
	blocksPerTask = 2048 // a few microseconds of a product
	nodesPerTask  = 512
)

// level is one matrix of the hierarchy, with the vectors of its part of the cycle.
type level struct {
	pattern
	size      int // unknowns a node
	symmetric bool
	topValues int          // in the caller's matrix, the measure of what is cheap
	modes     [][]float64  // near-null vectors before scaling, size values a node
	points    []tensor.Vec // may be empty

	a          kernel.Sparse32 // W A W', each row in two halves
	rank       []int32         // each node's turn in a forward sweep
	scale      []float64       // the lower triangle of W for each node, by rows
	radius     float64         // estimates the spectral radius of a
	relaxation float32         // of the sweeps

	direct    *wideDirect // set on a coarsest level that is factorised
	coarsened bool        // aggregation has been tried
	down      correction  // nil on the coarsest level

	b, x, spare  []float32
	lower, upper *product
	sweeper      *sweeper
	polynomial   *chebyshev // replaces the plain sweeps on the finest level
}

// correction is what lies below a level.
type correction interface {
	// update follows a change in the level's matrix.
	update(ctx context.Context) error
	// rescale keeps the correction as it is, though the finest level no longer has the scale given.
	rescale(before []float64)
	// correct adds to the level's x the coarse correction for the residual in its spare vector.
	correct()
}

func newLevel(graph pattern, size int, symmetric, short bool, topValues int) *level {
	l := &level{pattern: graph, size: size, symmetric: symmetric, topValues: topValues}
	l.split(short)
	l.scale = memory.Make[float64](graph.rows() * triangle(size))
	l.b, l.x, l.spare = l.vector(), l.vector(), l.vector()
	l.lower, l.upper = newProduct(&l.a, 0, l.rows()), newProduct(&l.a, l.rows(), 2*l.rows())
	return l
}

func (l *level) vector() []float32 {
	return memory.Make[float32](l.rows()*kernel.Lanes(l.size) + kernel.Slack)
}

// update derives all that depends on the scaled matrix, on this level and
// below. The first call also chooses the aggregates.
func (l *level) update(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if l.direct != nil {
		return l.direct.update(ctx)
	}
	if !l.coarsened {
		t, err := coarsen(ctx, l)
		if err != nil {
			return err
		}
		l.coarsened = true
		if t != nil {
			l.down = t
		}
	}
	if l.down == nil {
		return l.measure()
	}
	return l.down.update(ctx)
}

// cycle sets x to an approximate solution of a x = b.
func (l *level) cycle() {
	if l.direct != nil {
		l.direct.solve()
		return
	}
	if l.polynomial != nil {
		l.polynomial.cycle()
		return
	}
	// With a = L + U, a sweep from zero leaves b - L x = x/w, so the residual is x/w - U x.
	w := l.relaxation
	l.sweeper.forward(kernel.Combination{Dst: l.x, U: l.b, A: w, V: l.b, X: l.x, C: -w})
	if l.down != nil {
		l.upper.run(kernel.Combination{Dst: l.spare, U: l.x, A: 1 / w, V: l.x, X: l.x, C: -1})
		l.down.correct()
	}
	// The backward sweep is x += w (b - L x - U x), in which L meets only old values.
	l.lower.run(kernel.Combination{Dst: l.spare, U: l.b, A: w, V: l.x, B: 1, X: l.x, C: -w})
	l.sweeper.backward(kernel.Combination{Dst: l.x, U: l.spare, A: 1, V: l.spare, X: l.x, C: -w})
}

// product runs combinations with one matrix on all workers. Its task is bound
// once, because a closure made for each call would be allocated.
type product struct {
	terms       kernel.Combination
	rows, grain int
	task        func(lo, hi int)
}

// newProduct serves the rows of m from first to end-1.
func newProduct(m *kernel.Sparse32, first, end int) *product {
	p := &product{rows: end - first, grain: 1 + blocksPerTask*9*len(m.Node)/max(len(m.Val), len(m.Short))}
	p.task = func(lo, hi int) { m.Combine(&p.terms, first+lo, first+hi) }
	return p
}

func (p *product) run(terms kernel.Combination) {
	p.terms = terms
	parallel.Range(p.rows, p.grain, p.task)
}
