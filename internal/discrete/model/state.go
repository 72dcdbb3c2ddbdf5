package model

import (
	"slices"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/tensor"
)

// State is the nodal side of the last converged state. The integration points' is in the body.
type State struct {
	Time         float64
	Displacement []float64
	Motion
	Water  Water
	Excess []float64 // pore pressure, by node; nil if there is none
	Work   Work

	// Nodal forces. To the tolerance, Internal + Inertial = External + Following + Reaction.
	Internal     []float64 // from the stresses
	External     []float64 // loads, weight, water, and what is left of excavation forces
	Following    []float64 // the part of the loads that depends on the displacement; nil if none does
	Reaction     []float64 // with what is left of those of released supports
	LargestForce float64   // the norm that the tolerance is relative to

	WarnedOfStrain bool
	Collapsed      bool // a path to a limit has moved the body, far and on purpose
}

// Motion is what dynamics adds to a converged state.
type Motion struct {
	Velocity []float64 // nil at rest
	Lumped   bool      // the mass that goes with it
	Inertial []float64 // M ü + C v; nil in equilibrium

	// As the last dynamic stage left them:
	Kinetic    float64
	Integrator Integrator
	Lead       []float64 // a - ü, with which the same integrator goes on as if there were no break
}

// Integrator holds the constants of the generalised-alpha method.
type Integrator struct{ AlphaM, AlphaF, Beta, Gamma, TimeStep float64 }

// Work holds sums over the increments, by the trapezoidal rule.
type Work struct {
	External float64
	Internal float64 // of the stresses, from the elastic energy that they began with
	Damping  float64
}

// Residual returns the norm of the force that the state leaves out of balance.
func (m *Model) Residual() float64 {
	residual := m.Space.NewVector()
	vector.SetSum(residual, m.Now.Reaction, 1, m.Now.External)
	vector.AddScaled(residual, 1, m.Now.Following)
	vector.AddScaled(residual, -1, m.Now.Internal)
	vector.AddScaled(residual, -1, m.Now.Inertial)
	return m.Space.Norm(residual)
}

// ResetDisplacement makes displacements and strains count from the present state.
func (m *Model) ResetDisplacement() {
	clear(m.Now.Displacement)
	m.placedStrain = nil
	m.Body.ResetModes()
}

// ShowMotion puts a motion in the place of the displacement, for a picture. Restore undoes it.
func (m *Model) ShowMotion(motion []float64) {
	copy(m.Now.Displacement, motion)
	m.placedStrain = nil
}

// Snapshot is a model's state, to be put back later in the same stage.
type Snapshot struct {
	now          State
	states       []float64
	placedStrain map[int32][]tensor.Sym
}

func (s State) clone() State {
	for _, v := range []*[]float64{&s.Displacement, &s.Velocity, &s.Inertial, &s.Excess, &s.Internal, &s.External, &s.Following, &s.Reaction} {
		*v = slices.Clone(*v)
	}
	return s
}

// Snapshot returns a copy of the state.
func (m *Model) Snapshot() Snapshot {
	return Snapshot{m.Now.clone(), slices.Clone(m.Body.States()), m.placedStrain}
}

// Restore puts back a state, and the materials' own laws.
func (m *Model) Restore(s Snapshot) {
	m.Now, m.placedStrain = s.now.clone(), s.placedStrain
	copy(m.Body.States(), s.states)
	_ = m.Body.Substitute(nil) // only other laws can be refused
}
