package linsolve

import (
	"context"
	"time"

	"example.com/fem/internal/algebra/zone"
)

// SetReference offers a symmetric, positive definite matrix from which the later ones differ much only in
// zones, as a plastic tangent does from the elastic stiffness. It must come before the first Solve.
//
// If the solver has a use for it, it calls fill, which must put the reference in the solver's matrix; the
// caller then refills that as usual. Multigrid is built once on the reference, and the zones are factorised.
// A solver of symmetric systems has none, for its smoother copes with the zones as quickly, and in less memory.
func (s *Solver) SetReference(ctx context.Context, fill func() error) error {
	s.choose(ctx)
	if err := ctx.Err(); err != nil || s.chooser.kind != AMG || s.settings.Symmetric {
		return err
	}
	if err := fill(); err != nil {
		return err
	}
	defer addSince(&s.spent.Setup, time.Now())
	s.spent.Renewals++
	s.a.fillPadding()
	settings := s.settings
	settings.Symmetric = true
	multigrid, err := newMultigrid(ctx, s.a, &settings, false)
	if err != nil { // the first solve meets the same trouble, and reports it
		return ctx.Err()
	}
	s.chooser.reference = multigrid
	s.chooser.zone = zone.New(&s.a.blocks, multigrid, zone.Settings{
		Coordinates: s.settings.Coordinates, Fits: s.chooser.zoneFits, Rounded: s.rounding.active,
	})
	return nil
}
