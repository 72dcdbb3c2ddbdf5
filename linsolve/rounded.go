package linsolve

import (
	"context"
	"errors"
	"time"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/memory"
)

// These limits are empirical, and bear on speed alone.
const (
	leastRoundedBlocks = 1 << 16 // a smaller matrix stays in the cache
	roundedReach       = 1e-6    // single precision seldom gains more than this
)

// bytesPerRoundedBlock is nine values and two indices.
const bytesPerRoundedBlock = 44

// rounding lets the first cycle of a loose solve by CG and multigrid, or by GMRES and a zone, multiply by a copy
// of the matrix in single precision. The true residual judges that cycle as it does any, and exact ones finish what it leaves.
type rounding struct {
	matrix  *block.Rounded // made on first use
	current bool           // it has the matrix's values
	inUse   bool
	floor   float64 // the relative residual at which it last fell short
}

// active returns the copy during that cycle, and otherwise nil.
func (r *rounding) active() *block.Rounded {
	if !r.inUse {
		return nil
	}
	return r.matrix
}

// multiplyMatrix sets dst to the product of the sparse matrix alone.
func (s *Solver) multiplyMatrix(dst, x []float64) {
	if s.rounding.inUse {
		s.rounding.matrix.MulVec(dst, x)
		return
	}
	s.product.MulVec(dst, &s.a.blocks, x)
}

// roundedCycle runs that cycle, if it is likely to pay. An error that was no fault of the rounding comes again in the next.
func (s *Solver) roundedCycle(ctx context.Context, method Method) {
	const forgetting = 0.7 // so that one bad matrix does not rule out all later ones
	r, start, m := &s.rounding, s.residual, &s.monitor
	// Recycled solutions need the products that their images were made by.
	if s.current.kind != AMG || s.recycles() || len(s.a.blocks.Col) < leastRoundedBlocks || start <= m.target {
		return
	}
	if m.target < max(r.floor, roundedReach)*start {
		r.floor *= forgetting
		return
	}
	if !s.refreshRounded() {
		return
	}
	s.space.scale(s.trial, 1, s.x)
	m.beginCycle(start)
	r.inUse = true
	var err error
	if method == CG {
		err = s.cg(ctx, 0)
	} else {
		err = s.gmres(ctx)
	}
	r.inUse = false
	s.acceptBest()
	switch {
	case errors.Is(err, ErrIndefinite) || errors.Is(err, ErrStalled) && m.iterations < m.deadline:
		r.floor, m.progressAt = 1, m.iterations
	case s.residual > 2*max(m.least, m.target):
		r.floor = 2 * s.residual / start
	}
}

// refreshRounded reports false if there is no room for the copy.
func (s *Solver) refreshRounded() bool {
	defer addSince(&s.spent.Multiplying, time.Now())
	r := &s.rounding
	if r.matrix == nil {
		if !s.settings.Symmetric && !memory.Spare(bytesPerRoundedBlock*int64(len(s.a.blocks.Col))) { // no estimate of memory counts it
			return false
		}
		r.matrix = block.NewRounded(&s.a.blocks, s.settings.Symmetric)
	}
	if !r.current {
		r.matrix.Refresh()
		r.current = true
	}
	return true
}
