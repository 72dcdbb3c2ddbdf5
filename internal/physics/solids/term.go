// Package solids is the term of the continuum elements, with the measures of their plastic
// flow and of its error in time.
package solids

import (
	"context"
	"errors"
	"fmt"

	"example.com/fem/assembly"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/nonlinear"
)

// Term is the internal forces ∫ Bᵀσ dV of all the body's elements. It fills the matrix, and so comes first in a system.
type Term struct {
	ctx        context.Context
	model      *model.Model
	traits     model.Traits
	properties system.Properties
	force      []float64
	largest    float64 // force of one of this rank's elements on one node
}

// New returns the term of a model whose laws have these traits between them. An end of ctx cuts its tangent short.
func New(ctx context.Context, m *model.Model, traits model.Traits) *Term {
	return &Term{ctx: ctx, model: m, traits: traits, properties: Properties(traits, m.Definition.Finite), force: m.Space.NewVector()}
}

// Properties returns those of a body whose laws have these traits between them.
func Properties(traits model.Traits, finite bool) system.Properties {
	symmetric := traits.Symmetric && !traits.Softens // which makes it indefinite
	if finite {
		// That needs a stress that is coaxial with the elastic stretch, as only an isotropic law gives.
		symmetric = symmetric && !traits.Kinematic && !traits.VariableModuli && traits.Isotropic
	}
	return system.Properties{Kind: system.Internal, Linear: !finite && traits.Linear, Symmetric: symmetric, Convex: symmetric && !finite}
}

// Properties implements system.Term.
func (t *Term) Properties() system.Properties { return t.properties }

// Begin implements system.Term.
func (*Term) Begin(system.Increment) error { return nil }

// Force implements system.Term. It takes every integration point to its trial state.
func (t *Term) Force(at system.Increment) (force []float64, err error) {
	t.largest, err = t.model.Body.Forces(t.force, at.Displacement, at.TimeStep)
	return t.force, t.asFailure(err)
}

// ForceSlope sets dst to the fall of the forces for each unit of a parameter, by a finite difference
// from the last Force. The caller has since changed the laws by a step of that parameter.
func (t *Term) ForceSlope(dst []float64, at system.Increment, step float64) error {
	_, err := t.model.Body.Forces(dst, at.Displacement, at.TimeStep)
	for i, force := range t.force {
		dst[i] = (force - dst[i]) / step
	}
	return t.asFailure(err)
}

// AddTangent implements system.Term.
func (t *Term) AddTangent(k *system.Matrix, _ system.Increment, shift float64) error {
	return t.asFailure(k.Fill(t.ctx, shift))
}

// Commit implements system.Term.
func (t *Term) Commit(system.Increment) { t.model.Body.Commit() }

// asFailure takes the error of an element loop, which may be nil. If it is a material's, every rank gets a *nonlinear.Failure.
func (t *Term) asFailure(err error) error {
	err = t.model.World.Agree(err)
	_, here := errors.AsType[*assembly.PointError](err)
	if _, elsewhere := errors.AsType[*ranks.Remote](err); here || elsewhere {
		return &nonlinear.Failure{Reason: nonlinear.Undefined, Err: fmt.Errorf("the stress update failed in %w", err)}
	}
	return err
}

// Summands implements system.Rounded.
func (t *Term) Summands(system.Increment) system.Summands { return system.Summands{Largest: t.largest} }

// StressAt implements system.Stressed.
func (t *Term) StressAt(n int32, enough func(stress float64) bool) (largest float64) {
	m := t.model
	for _, e := range m.Mesh.ElementsAt(n) {
		for q := 0; m.Layout.Of[e] != model.Absent && q < m.Body.Points(e); q++ {
			largest = max(largest, m.Body.Trial(e, q).Stress().Norm(), m.Body.State(e, q).Stress().Norm())
			if enough(largest) {
				return largest
			}
		}
	}
	return largest
}

// CanFlow implements system.Stressed.
func (t *Term) CanFlow() bool { return t.traits.Plastic }

// FlowsAt implements system.Stressed.
func (t *Term) FlowsAt(n int32) bool {
	m := t.model
	for _, e := range m.Mesh.ElementsAt(n) {
		for q := 0; m.Layout.Of[e] != model.Absent && q < m.Body.Points(e); q++ {
			if m.Body.Trial(e, q).PlasticStrain() != m.Body.State(e, q).PlasticStrain() {
				return true
			}
		}
	}
	return false
}

// MayLocalize reports whether a body can lose its stability, by a change of shape or by softening.
func MayLocalize(m *model.Model) bool {
	return m.Definition.Finite || m.Layout.Any(func(material *model.Material) bool {
		traits := material.Law.Traits()
		return traits.Softens && !traits.Compacts
	})
}
