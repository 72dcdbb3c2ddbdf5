package analysis

import (
	"errors"
	"fmt"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/tensor"
)

// checkFinite refuses by name what is not built for finite strain.
func (m *Model) checkFinite(stage *Stage) error {
	if !m.definition.Finite {
		return nil
	}
	how, what := stage.Kind.manner(), stage.seepageFeature()
	dynamic, _ := stage.Kind.(Dynamic)
	switch {
	case how.smallStrain:
		what = "model:" + how.name
	case what != "":
	case stage.Water != nil:
		what = "water"
	case len(stage.Remove) > 0:
		what = "remove"
	case len(stage.Add) > 0:
		what = "add"
	case dynamic.StiffnessDamping != 0:
		return errors.New(`rayleigh.stiffness does not go with strain = "finite", where it would damp rigid rotation`)
	default:
		return nil
	}
	return fmt.Errorf(`%s does not go with strain = "finite"`, what)
}

// unworkedEnergy returns the elastic energy that the work of the stresses does not account for.
func (m *Model) unworkedEnergy() float64 { return m.elasticEnergy() - m.now.work.internal }

// watchEnergy returns a function that warns if the stage has made energy since,
// as the trapezoidal rule does when a step turns a stiff body far.
func (r *stageRun) watchEnergy() (end func()) {
	if !r.definition.Finite || r.layout.traits().VariableModuli {
		return func() {}
	}
	before := r.unworkedEnergy()
	return func() {
		kinetic, err := r.kineticEnergy()
		if part := (r.unworkedEnergy() - before) / (kinetic + r.elasticEnergy()); err == nil && part > 0.02 && kinetic > 0 {
			r.warnOnce(r.stage.Origin, fmt.Sprintf("stage %q: the time steps made %.2g%% of the body's energy; "+
				"it turns or stretches too far in each, so take more steps", r.stage.Name, 100*part))
		}
	}
}

func (m *Model) newBody(l *layout) (*assembly.Body, error) {
	return assembly.NewBodyWithin(m.part, l.parts(), m.definition.Finite)
}

// keepsSymmetry reports whether symmetric laws give a symmetric tangent at finite
// strain. That needs a stress coaxial with the elastic stretch, and no follower.
func keepsSymmetry(l *layout, followed bool) bool {
	return !followed && !l.any(func(m *Material) bool {
		t := m.Law.Traits()
		return t.Kinematic || t.VariableModuli
	})
}

// turned takes a tensor of a point's state to the present frame. A stress is divided by J.
func (m *Model) turned(e int32, q int, s tensor.Sym, isStress bool) tensor.Sym {
	if !m.definition.Finite {
		return s
	}
	rotation, swelling := m.body.Deformation(e, q)
	if isStress {
		s = s.Scale(1 / swelling)
	}
	return finite.Transform(&rotation, s)
}

func (m *Model) stress(e int32, q int) tensor.Sym {
	return m.turned(e, q, *m.body.State(e, q).Stress(), true)
}

func (m *Model) plasticStrain(e int32, q int) tensor.Sym {
	return m.turned(e, q, m.body.State(e, q).PlasticStrain(), false)
}

func (m *Model) backstress(e int32, q int) tensor.Sym {
	return m.turned(e, q, constitutive.Backstress(m.layout.law(e), m.body.State(e, q)), true)
}
