package linsolve

import (
	"fmt"
	"time"

	"example.com/fem/internal/factor"
	"example.com/fem/internal/wear"
)

// preconditioner approximates the inverse of the matrix that it was built on.
type preconditioner interface {
	// Apply overwrites dst, which does not overlap r.
	Apply(dst, r []float64)
	// Refresh takes in the present values of the matrix.
	Refresh() error
}

// recipe says which preconditioner to build.
type recipe struct {
	kind   Preconditioner
	double bool // a factor in double precision
}

// keeper holds the preconditioner, with what it was built by and how it has served.
type keeper struct {
	preconditioner
	recipe
	wear.Log
}

// prepare makes the preconditioner ready, renewing it if asked.
func (s *Solver) prepare(renew bool) error {
	s.a.fillPadding()
	renew = renew || s.keeper.recipe != s.chooser.recipe
	if renew {
		if err := s.renew(); err != nil {
			return err
		}
	}
	if renew || !s.border.factored {
		s.factorBorder()
	}
	return nil
}

func (s *Solver) renew() error {
	defer func(began time.Time) { s.setup += time.Since(began) }(time.Now())
	old := s.keeper.preconditioner
	if s.keeper.recipe != s.chooser.recipe {
		old = nil
	}
	s.keeper = keeper{recipe: s.chooser.recipe}
	if old != nil && old.Refresh() == nil {
		s.keeper.preconditioner, s.keeper.Price = old, s.chooser.price()
		return nil
	}
	if notFinite(s.space.magnitude(s.a.blocks.Val)) {
		return s.a.checkFinite()
	}
	fresh, err := s.build()
	for err != nil && s.chooser.escalate(true) {
		s.keeper.recipe = s.chooser.recipe
		fresh, err = s.build()
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrPreconditioner, err)
	}
	s.keeper.preconditioner, s.keeper.Price = fresh, s.chooser.price()
	return nil
}

func (s *Solver) build() (preconditioner, error) {
	var p preconditioner
	switch s.chooser.kind {
	case ILU:
		p = newILU(&s.a.blocks)
	case Jacobi:
		p = newJacobi(&s.a.blocks)
	case Factor:
		if err := s.chooser.checkRoom(); err != nil {
			return nil, err
		}
		p = factor.New(s.chooser.plan(), &s.a.blocks, s.chooser.factorSettings(s.chooser.double))
	default:
		return newMultigrid(s.a, &s.settings)
	}
	return p, p.Refresh()
}
