package linsolve

import (
	"context"
	"fmt"
	"time"

	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/algebra/reuse"
)

// preconditioner approximates the inverse of the matrix that it was built on.
type preconditioner interface {
	// Apply overwrites dst, which does not overlap r.
	Apply(dst, r []float64)
	// RefreshContext takes in the present values of the matrix, unless the context ends.
	RefreshContext(ctx context.Context) error
}

// choice says which preconditioner to build.
type choice struct {
	kind      Preconditioner
	double    bool // a factor in double precision
	tightened int  // how often the factor of a zone has been made more complete
}

// builtPreconditioner is a preconditioner with the choice that it was built from, and the history of its reuse.
type builtPreconditioner struct {
	preconditioner
	choice
	reuse.History
	behind bool // the matrix has changed since multigrid was asked to follow it
}

// prepare makes the preconditioner ready, renewing it if asked.
func (s *Solver) prepare(ctx context.Context, renew bool) error {
	s.a.fillPadding()
	renew = renew || s.current.choice != s.chooser.choice
	if renew {
		if err := s.renew(ctx); err != nil {
			return err
		}
	}
	s.follow()
	if renew || !s.border.factored {
		s.factorBorder()
	}
	return nil
}

func (s *Solver) renew(ctx context.Context) error {
	defer addSince(&s.spent.Setup, time.Now())
	s.spent.Renewals++
	old := s.current.preconditioner
	if s.current.choice != s.chooser.choice || s.chooser.zone != nil { // which build refreshes
		old = nil
	}
	s.current = builtPreconditioner{choice: s.chooser.choice}
	if old != nil && old.RefreshContext(ctx) == nil {
		s.current.preconditioner, s.current.SetupCost = old, s.chooser.setupCost()
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if notFinite(s.space.magnitude(s.a.blocks.Val)) {
		return s.a.checkFinite()
	}
	fresh, err := s.build(ctx)
	for err != nil && ctx.Err() == nil && s.chooser.escalate(ctx, true) {
		s.current.choice = s.chooser.choice
		fresh, err = s.build(ctx)
	}
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrPreconditioner, err)
	}
	s.current.preconditioner, s.current.SetupCost = fresh, s.chooser.setupCost()
	return nil
}

func (s *Solver) build(ctx context.Context) (preconditioner, error) {
	if zone := s.chooser.zone; zone != nil {
		return zone, zone.RefreshContext(ctx)
	}
	var p preconditioner
	switch s.chooser.kind {
	case ILU:
		p = newILU(&s.a.blocks)
	case Jacobi:
		p = newJacobi(&s.a.blocks)
	case Factor:
		if err := s.chooser.checkRoom(ctx); err != nil {
			return nil, err
		}
		p = factor.New(s.a.plan, &s.a.blocks, s.chooser.factorSettings(s.chooser.double))
	default:
		multigrid, err := newMultigrid(ctx, s.a, &s.settings, s.settings.Symmetric)
		if err != nil {
			return nil, err
		}
		s.chooser.passes = multigrid.Passes()
		return multigrid, nil
	}
	return p, p.RefreshContext(ctx)
}
