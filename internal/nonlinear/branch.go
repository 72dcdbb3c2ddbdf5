package nonlinear

import (
	"cmp"
	"slices"

	"example.com/fem/internal/algebra/vector"
)

// branch is what a path remembers of the branch that it is on.
type branch struct {
	flexibility float64 // Normal·K⁻¹ dR/dλ at the last point, if that is less than it began as; else 0
	bifurcated  bool    // it has passed a bifurcation, and is unstable from there on
}

// hasLeftBranch reports whether a rising step, which could still be cut if mayCut, has passed over a loss of
// stability. Beyond a snap-through the tangent is far stiffer than before, and beyond a bifurcation it is indefinite.
func (s *LimitSearch) hasLeftBranch(mayCut bool) (bool, error) {
	const stiffer = 0.5
	p, b := s.Path, &s.branch
	flexibility := p.newton.problem.Dot(p.Normal, p.response.increment)
	if flexibility == 0 { // no step has needed a tangent since a checkpoint, so what was stored still holds
		return false, nil
	}
	if mayCut && flexibility > 0 && flexibility < stiffer*cmp.Or(b.flexibility, p.Compliance) {
		return true, nil
	}
	if s.settings.Conservative && !b.bifurcated && p.newton.iterations > 0 && flexibility > 0 {
		indefinite, err := s.isIndefinite()
		if err != nil {
			return false, err
		}
		if indefinite && mayCut {
			return true, nil
		}
		if indefinite {
			b.bifurcated = true
			s.problem.Bifurcated(p.Factor)
		}
	}
	b.flexibility = min(max(flexibility, 0), p.Compliance)
	return false, nil
}

// isIndefinite looks for an f with f·K⁻¹f < 0. It takes conjugate gradients on the last
// tangent's inverse from a scattered f, which bring out the softest modes.
func (s *LimitSearch) isIndefinite() (bool, error) {
	const tolerance = 1e-4
	n, iterations := s.Path.newton, 2
	if s.Path.Last == nil { // later steps at most double the factor, but this one may have passed many modes
		iterations = 8
	}
	load, response := s.Path.slope, n.direction.unknowns
	s.problem.Scatter(n.from)
	n.problem.Reduce(load, n.from)
	left := slices.Clone(load)
	for range iterations {
		_, err := n.SolveLinear(response, load, tolerance)
		product, before := n.problem.Dot(load, response), n.problem.Dot(left, left)
		if err != nil || product <= 0 {
			return err == nil && product < 0, n.ctx.Err()
		}
		vector.AddScaled(left, -before/product, response)
		vector.SetSum(load, left, n.problem.Dot(left, left)/before, load)
	}
	return false, nil
}
