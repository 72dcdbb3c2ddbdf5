// Package amg is a smoothed-aggregation multigrid preconditioner.
//
// Every level is scaled so that its diagonal blocks are the identity, which
// removes the units and lets the hierarchy be kept in single precision or less. A
// level is coarsened by grouping strongly connected nodes into aggregates of
// six unknowns that reproduce the near-null vectors, smoothing that
// interpolation P once, and forming P'AP. The first level that is cheap to
// factorise is solved directly. Apply is one V-cycle with Gauss-Seidel smoothing.
// Quadratic elements are first coarsened to linear ones on their corners.
package amg

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/base/memory"
	"example.com/fem/tensor"
)

// maxModes is the most near-null vectors, and the unknowns of a coarse node.
const maxModes = 6

// errNotFinite reports a matrix that holds an infinity or a NaN, or is so far
// from definite that its hierarchy overflows.
var errNotFinite = errors.New("multigrid: the matrix or one of its coarse levels is not finite")

// Settings describes the matrix to New.
type Settings struct {
	// Symmetric says that the matrix is symmetric. The preconditioner is then
	// symmetric, and positive unless the coarsest level is indefinite, in which
	// case so is the matrix.
	Symmetric bool
	// NearNull holds up to six vectors of low energy, which Refresh reads
	// again; nil means the three translations.
	NearNull [][]float64
	// Coordinates optionally places each block row, so that stretched elements
	// are coarsened along their short sides first.
	Coordinates []tensor.Vec
	// Parents optionally lists, for each block row that is a midside node of a
	// quadratic element, the corners' rows that it lies at the mean of.
	Parents [][]int32
	// Polynomial smooths the finest level by a polynomial in its sweeps from the start.
	// It is for symmetric matrices: a skew part gives the sweep complex eigenvalues, which the polynomial magnifies.
	Polynomial bool
}

// Hierarchy is the preconditioner of one matrix. The same matrix and number
// of workers give the same bits. It is not safe for concurrent use.
type Hierarchy struct {
	matrix    *block.Matrix
	whole     *direct // the factor of a matrix that is its own coarsest level
	finest    *level  // otherwise
	converter *converter
	lastScale []float64 // room for Follow
}

// New builds the hierarchy of a, and keeps a for Refresh.
func New(a *block.Matrix, s Settings) (*Hierarchy, error) {
	return NewContext(context.Background(), a, s)
}

// NewContext is New, but gives up with the context's error.
func NewContext(ctx context.Context, a *block.Matrix, s Settings) (*Hierarchy, error) {
	if err := s.check(a.Rows()); err != nil {
		return nil, err
	}
	h, err := newHierarchy(ctx, a, s, len(a.Val), isCheapToFactorise(pattern{a.Start, a.Col}, 3))
	if err == nil && h.finest != nil && s.Polynomial {
		h.finest.polynomial = newChebyshev(h.finest, h.finest.firstDegree())
	}
	return h, err
}

// newHierarchy serves the caller's matrix, of topValues values, or its linear level.
func newHierarchy(ctx context.Context, a *block.Matrix, s Settings, topValues int, factorise bool) (_ *Hierarchy, err error) {
	h := &Hierarchy{matrix: a}
	graph := pattern{a.Start, a.Col}
	if factorise {
		h.whole, err = newDirect(ctx, a, s.Coordinates, factor.Settings{Symmetric: s.Symmetric, Single: len(a.Val) < topValues})
	} else {
		h.finest = newLevel(graph, 3, s.Symmetric, isQuadratic(s.Parents), topValues)
		h.finest.points, h.finest.modes = s.Coordinates, s.NearNull
		if len(s.NearNull) == 0 {
			h.finest.modes = translations(a.Rows())
		}
		h.converter = newConverter(h.finest)
		if isQuadratic(s.Parents) && ctx.Err() == nil {
			h.finest.down, h.finest.coarsened = newLinear(ctx, h.finest, a, s), true
		}
	}
	if err == nil {
		err = h.RefreshContext(ctx)
	}
	if err != nil {
		return nil, err
	}
	return h, nil
}

// Refresh follows a change in the values of the matrix, keeping the aggregates
// and patterns. After an error, Apply must wait for a Refresh that succeeds.
func (h *Hierarchy) Refresh() error { return h.RefreshContext(context.Background()) }

// RefreshContext is Refresh, but gives up with the context's error.
func (h *Hierarchy) RefreshContext(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if h.whole != nil {
		return h.whole.refresh(ctx)
	}
	h.finest.scaleFrom(h.matrix)
	h.converter.measure()
	if err := h.finest.update(ctx); err != nil {
		return err
	}
	if h.finest.a.Short == nil {
		return nil
	}
	least := h.finest.leastEigenvalue()
	if !(least > leastForShort) {
		h.finest.widen()
		h.finest.scaleFrom(h.matrix)
	}
	if t, ok := h.finest.down.(*linear); ok && t.below.whole != nil && least > leastForHalves {
		return t.below.whole.Halve(ctx)
	}
	return nil
}

// Apply sets dst to an approximation of the matrix's inverse times r. It is a
// fixed linear operator and allocates nothing. dst may be r.
func (h *Hierarchy) Apply(dst, r []float64) {
	if h.whole != nil {
		h.whole.Apply(dst, r)
		return
	}
	h.converter.enter(r)
	h.finest.cycle()
	h.converter.leave(dst)
}

func (s Settings) check(rows int) error {
	if len(s.NearNull) > maxModes {
		return fmt.Errorf("multigrid: %d near-null vectors, but at most %d can be used", len(s.NearNull), maxModes)
	}
	for m, mode := range s.NearNull {
		if len(mode) != 3*rows {
			return fmt.Errorf("multigrid: near-null vector %d has %d entries, but the matrix has %d rows", m, len(mode), 3*rows)
		}
		for _, v := range mode {
			if !finite(v) {
				return fmt.Errorf("multigrid: near-null vector %d is not finite", m)
			}
		}
	}
	if len(s.Coordinates) != 0 && len(s.Coordinates) != rows {
		return fmt.Errorf("multigrid: %d coordinates for %d block rows", len(s.Coordinates), rows)
	}
	return CheckParents(s.Parents, rows)
}

func translations(rows int) [][]float64 {
	// The three are shifted views of one sequence 0 0 1 0 0 1 ...
	ones := memory.Make[float64](3*rows + 2)
	for i := range rows {
		ones[3*i+2] = 1
	}
	return [][]float64{ones[2:], ones[1 : 3*rows+1], ones[:3*rows]}
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
