package system

import (
	"fmt"
	"math"
	"slices"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/nonlinear/convergence"
	"example.com/fem/tensor"
)

// stressAt returns the largest stress of any term beside a node. It may stop at one that is enough.
func (s *System) stressAt(n int32, enough func(stress float64) bool) (largest float64) {
	for _, t := range s.stressed {
		largest = max(largest, t.StressAt(n, enough))
	}
	return largest
}

func (s *System) flowsAt(n int32) bool {
	return slices.ContainsFunc(s.stressed, func(t Stressed) bool { return t.FlowsAt(n) })
}

// Imbalance implements convergence.Details, field by field.
func (s *System) Imbalance(bound convergence.Bound) float64 {
	if s.residual.Norm == 0 {
		return 0
	}
	areas := s.model.NodeAreas()
	mean := s.residual.Reference / areas.Norm
	allowed := func(n int32, stress float64) float64 { return bound.At(areas.Of[n], stress, mean) }
	worst := max(s.nodeImbalance(bound, areas.Of, mean), s.platenImbalance(allowed))
	for _, f := range s.fields {
		worst = max(worst, f.Imbalance(f.place.Of(s.residual.Vector), allowed))
	}
	return worst
}

func (s *System) nodeImbalance(bound convergence.Bound, areas []float64, mean float64) float64 {
	// Where the material flows it carries a stress, however small, so the floor is far lower.
	const ofFlowing = 1e-3
	plastic := slices.ContainsFunc(s.stressed, Stressed.CanFlow)
	return s.model.Space.MaxOverNodes(func(n int32) float64 {
		r, area := s.residual.Vector[3*n:3*n+3], areas[n]
		force := math.Sqrt(r[0]*r[0] + r[1]*r[1] + r[2]*r[2])
		if force <= bound.At(area, 0, ofFlowing*mean) || !plastic && force <= bound.At(area, 0, mean) {
			return 0
		}
		enough := func(stress float64) bool { return force <= bound.At(area, stress, ofFlowing*mean) }
		stress := s.stressAt(n, enough)
		if enough(stress) || s.flowsAt(n) {
			return force / bound.At(area, stress, ofFlowing*mean)
		}
		return force / bound.At(area, stress, mean)
	})
}

// platenImbalance allows a platen the sum of what its nodes are allowed.
func (s *System) platenImbalance(allowed func(n int32, stress float64) float64) (worst float64) {
	for i, platen := range s.constraints.Platens() {
		for k, n := range platen.Nodes {
			force := allowed(n, s.stressAt(n, func(float64) bool { return false }))
			for axis, motion := range platen.Motion[k] {
				s.scratch[3*int(n)+axis] = math.Copysign(force, motion)
			}
		}
		worst = max(worst, math.Abs(s.platens.Of(s.residual.Vector)[i])/s.constraints.PlatenForce(platen, s.scratch))
	}
	return worst
}

// roundingNoise is the error of a sum of a few products, relative to its terms.
const roundingNoise = 8 * 0x1p-52

// rigidTravel returns the size of the positions or motions that the strains are differences of.
func (s *System) rigidTravel() float64 {
	distance := s.prescribedDistance()
	if s.model.Definition.Finite { // a stretch is near one, and has no more digits than the coordinates
		distance += s.model.Extent()
	}
	return distance
}

// Rounding implements convergence.Details.
func (s *System) Rounding() (r convergence.Rounding) {
	// The huge increment of a mechanism must not pass for rounding, so its share is bounded.
	const mostByMovement = 1e-5
	m, scale := s.model, s.matrix.Scale()
	clear(s.scratch)
	for i, u := range s.increment.Displacement {
		s.scratch[i] = scale[i/3] * u
	}
	largest := 0.0
	for _, t := range s.terms {
		if rounded, is := t.Term.(Rounded); is {
			summands := rounded.Summands(s.increment)
			largest, r.Inertia = max(largest, summands.Largest), r.Inertia+summands.Inertia
		}
	}
	// Inertia holds a mechanism, so more is allowed where there is some.
	moved, limit := m.Space.Norm(s.scratch)+r.Inertia, max(mostByMovement*s.residual.Reference, 100*mostByMovement*r.Inertia)
	own := scale[:m.Part.Owned]
	stiffness := math.Sqrt(m.World.Sum(vector.Dot(own, own)))
	sums := m.World.Max(largest) * math.Sqrt(float64(len(m.Whole.Nodes())))
	r.Noise = max(roundingNoise*s.rigidTravel()*stiffness, min(roundingNoise*(moved+sums), limit))
	return r
}

// Unstressed implements convergence.Details.
func (s *System) Unstressed() bool {
	// The nodes' errors add up along the body, and more so where it bends.
	const accumulated = 1e4
	noise, scale, areas := accumulated*roundingNoise*s.rigidTravel(), s.matrix.Scale(), s.model.NodeAreas().Of
	return s.model.Space.MaxOverNodes(func(n int32) float64 {
		stressed := func(stress float64) bool { return stress*areas[n] > noise*scale[n] }
		if stressed(s.stressAt(n, stressed)) {
			return 1
		}
		return 0
	}) == 0
}

// Locate implements nonlinear.Problem.
func (s *System) Locate() (where string) {
	m, worst, largest := s.model, int32(0), 0.0
	for n := range int32(m.Part.Owned) {
		if size := tensor.Vec(s.residual.Vector[3*n:]).Norm(); size > largest {
			worst, largest = n, size
		}
	}
	for _, e := range m.Mesh.ElementsAt(worst) {
		if i := m.Layout.Of[e]; i != model.Absent && largest > 0 {
			where = fmt.Sprintf("The largest residual force, %.3g, is on node %d at %s, in region %q",
				largest, m.Mesh.NodeID(worst), humanize.Point(m.Mesh.Nodes()[worst]), m.Layout.Regions[i])
		}
	}
	return ranks.Best(m.World, largest, where)
}
