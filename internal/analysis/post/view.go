// Package post reads fields, queries and grids from a model's converged state.
package post

import (
	"math"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
)

// View reads a model's last converged state, and changes nothing in it. On a cluster, all ranks must ask the same things in the same order.
type View struct {
	// Moves and Wet say that some stage is dynamic, or has water, so that those fields are written by default.
	Moves, Wet bool

	model *model.Model
	nodal *nodalMap // made on first use
}

// NewView returns one that follows the model as it is solved.
func NewView(m *model.Model) *View { return &View{model: m} }

// DropCaches frees what the view can make again.
func (v *View) DropCaches() { v.nodal = nil }

// Time returns the time summed over the stages.
func (v *View) Time() float64 { return v.model.Now.Time }

// Energy is a model's account. Kinetic + Elastic + Dissipated - External keeps
// its first value, but for what the time integration damps.
type Energy struct {
	Kinetic    float64
	Elastic    float64 // with that of the initial stress
	Dissipated float64 // by plastic flow, creep, damping and absorbing boundaries
	External   float64 // the work of loads, weight, water and moving supports
}

// dissipates reports whether a law can take work that it does not store. Unsymmetric elasticity has no potential.
var dissipates = hasTrait(func(t constitutive.Traits) bool { return t.Plastic || t.RateDependent || !t.Symmetric })

// Energy returns the model's account.
func (v *View) Energy() (Energy, error) {
	m := v.model
	kinetic, err := m.KineticEnergy()
	e := Energy{Kinetic: kinetic, Elastic: m.ElasticEnergy(), Dissipated: m.Now.Work.Damping, External: m.Now.Work.External}
	warnOfUnknownEnergy(m)
	if dissipates(v) {
		e.Dissipated += m.Now.Work.Internal - e.Elastic
	} else if math.Abs(m.Now.Work.Internal-e.Elastic) > 0.01*m.Now.Work.Internal+0.01*e.Kinetic && !m.Layout.Traits().Isotropic {
		m.Log.WarnOnce(m.Definition.Origin, "the work of the loads and the elastic energy differ by over 1%; "+
			"work is summed by the trapezoidal rule, so a nonlinear law needs more steps")
	}
	return e, err
}
