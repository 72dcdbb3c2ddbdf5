package linsolve

import (
	"context"
	"fmt"
)

// cg runs one cycle of preconditioned conjugate gradients.
func (s *Solver) cg(ctx context.Context, cycle int) error {
	work := s.vectors(3)
	r, z, p, q := s.r, work[0], work[1], work[2]
	var rho, curvature, energy, energyMark float64
	deflating := cycle == 0 && s.startFromRecycled() // a later cycle is to shed rounding errors, those of A W too
	for first := true; ; {
		if err := s.monitor.next(ctx); err != nil {
			return err
		}
		s.precondition(z, r)
		if deflating {
			s.deflate(z, r)
		}
		if first {
			p, z = z, p
			rho = s.space.dot(r, p)
		} else {
			// Conjugating z against p itself tolerates a single-precision preconditioner.
			var sums [2]float64
			s.space.dots(sums[:], z, r, q)
			rho = sums[0]
			s.space.axpby(p, 1, z, -sums[1]/curvature)
		}
		s.multiply(q, p)
		curvature = s.space.dot(p, q)
		switch {
		case notFinite(rho) || notFinite(curvature):
			return ErrStalled
		case curvature <= 0:
			return ErrIndefinite
		case rho <= 0:
			return errIndefinitePreconditioner
		}
		alpha := rho / curvature
		residual := s.space.combine(r, []float64{-alpha}, q)
		s.advance(alpha, p, residual)
		if s.monitor.ends(residual) {
			return nil
		}
		// In a slender body the residual stays high for long while the energy,
		// which is what CG minimises, moves steadily.
		energy += alpha * rho
		if progressFactor*energy > energyMark {
			energyMark, s.monitor.progressAt = energy, s.monitor.iterations
		}
		first = s.adaptWithin(residual)
	}
}

var errIndefinitePreconditioner = fmt.Errorf("%w, or its preconditioner is not", ErrIndefinite)
