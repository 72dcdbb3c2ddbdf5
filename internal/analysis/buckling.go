package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/fem/internal/analysis/accuracy"
)

// pathStability is what a path at finite strain remembers of the branch that it is on.
type pathStability struct {
	flexibility float64 // f·K⁻¹f at the last point, if that is less than it began as; else 0
	bifurcated  bool    // it has passed a bifurcation, and is unstable from there on
}

// hasLeftBranch reports whether a rising step, which could still be cut if mayCut, has passed over a loss of
// stability. Beyond a snap-through the body is far stiffer than before, and beyond buckling it is unstable.
func (s *limitSearch) hasLeftBranch(mayCut bool) (bool, error) {
	const stiffer = 0.5
	n, flexibility := s.newton, s.dot(s.gauge, s.moved)
	if mayCut && flexibility > 0 && flexibility < stiffer*cmp.Or(s.stability.flexibility, s.compliance) {
		return true, nil
	}
	if n.traits.Symmetric && !s.stability.bifurcated && n.iterations > 0 && flexibility > 0 {
		unstable, err := s.isUnstable()
		if err != nil || unstable && mayCut {
			return unstable, err
		}
		if unstable {
			s.stability.bifurcated = true
			s.warnOnce(s.stage.Origin, fmt.Sprintf("stage %q: at a load factor of %.4g the body can buckle, and the path goes on in an unstable "+
				"equilibrium, so a higher factor is unsafe; give the body an imperfection, or a small load in the direction of buckling",
				s.stage.Name, s.factor))
		}
	}
	s.stability.flexibility = min(max(flexibility, 0), s.compliance)
	return false, nil
}

// isUnstable looks for a force that does negative work on its own response. It takes conjugate
// gradients on the last tangent's inverse from a scattered force, which bring out the softest modes.
func (s *limitSearch) isUnstable() (bool, error) {
	const tolerance = 1e-4
	n, iterations := s.newton, 2
	if s.last == nil { // later steps at most double the load, but this one may have passed many modes
		iterations = 8
	}
	for i := range n.work {
		whole := 3*int(s.part.WholeNode(int32(i/3))) + i%3
		n.work[i] = accuracy.Scattered(whole*whole%1_000_003) - 0.5
	}
	force, response := s.force, n.unknowns
	n.linear.reduce(force, n.work)
	left := slices.Clone(force)
	for range iterations {
		result, err := n.linear.solve(s.ctx, response, force, tolerance)
		s.count(0, result.Iterations, 0)
		work, before := s.dot(force, response), s.dot(left, left)
		if err != nil || work <= 0 {
			return err == nil && work < 0, s.ctx.Err()
		}
		addScaled(left, -before/work, response)
		setSum(force, left, s.dot(left, left)/before, force)
	}
	return false, nil
}
