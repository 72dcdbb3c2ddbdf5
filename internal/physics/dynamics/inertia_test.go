package dynamics

import (
	"fmt"
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestTangentIsTheDerivativeOfTheForce(t *testing.T) {
	absorbing := bc.Condition{Kind: bc.Absorbing, Set: "zmax"}
	for name, c := range map[string]struct {
		mass, stiffness float64
		conditions      []bc.Condition
	}{"inertia": {}, "mass": {mass: 3}, "stiffness": {stiffness: 0.2}, "dashpots": {0, 0, []bc.Condition{absorbing}}, "all": {3, 0.2, []bc.Condition{absorbing}}} {
		for _, kind := range []mesh.Type{mesh.Hex8, mesh.Tet10} {
			for _, lumped := range []bool{false, true} {
				t.Run(fmt.Sprintf("%s %v lumped=%v", name, kind, lumped), func(t *testing.T) {
					m := modeltest.Start(t, termtest.Cube(kind, 1, lawtest.Orthotropic()), nil)
					launch(m, "zmax", tensor.Vec{0.1, 0.2, 0.3}, lumped)
					s := begin(t, m, Settings{RhoInf: 0.7, MassDamping: c.mass, StiffnessDamping: c.stiffness, Duration: 1, Steps: 4}, c.conditions...)
					termtest.CheckTangent(t, m, s.Inertia, system.Increment{Displacement: s.guess(1)})
				})
			}
		}
	}
}

// Under a sudden load u = 1 - exp(-ζωt) (cos ωd t + ζω / ωd sin ωd t), where 2ζω = c / m.
func TestADampedOscillatorConvergesAtSecondOrder(t *testing.T) {
	const duration = 2.0
	absorbing := []bc.Condition{{Kind: bc.Absorbing, Set: "zmax"}}
	for name, c := range map[string]struct {
		Settings
		lumped        bool
		more          []bc.Condition
		mass, damping float64
	}{
		"undamped": {Settings: Settings{RhoInf: 1}, mass: 1.0 / 3},
		"lumped":   {Settings: Settings{RhoInf: 0.5}, lumped: true, mass: 0.5},
		"rayleigh": {Settings: Settings{RhoInf: 0.8, MassDamping: 0.6, StiffnessDamping: 0.1}, mass: 1.0 / 3, damping: 0.6/3 + 0.1},
		"dashpot":  {Settings: Settings{RhoInf: 0.3}, lumped: true, more: absorbing, mass: 0.5, damping: 1},
		"both":     {Settings: Settings{RhoInf: 1, StiffnessDamping: 0.1}, lumped: true, more: absorbing, mass: 0.5, damping: 1.1},
	} {
		decay := c.damping / c.mass / 2
		frequency := math.Sqrt(1/c.mass - decay*decay)
		sin, cos := math.Sincos(frequency * duration)
		exact := 1 - math.Exp(-decay*duration)*(cos+decay/frequency*sin)
		var misses [2]float64
		for i := range misses {
			m := rod(t)
			m.Now.Lumped, c.Duration, c.Steps = c.lumped, duration, 100<<i
			begin(t, m, c.Settings, pulled(c.more...)...).run()
			misses[i] = top(m, m.Now.Displacement) - exact
			if c.RhoInf == 1 {
				checkEnergy(t, m)
			}
		}
		termtest.Near(t, name+": the error", misses[1], 0, 2e-4)
		termtest.Near(t, name+": the order", math.Log2(misses[0]/misses[1]), 2, 0.1)
	}
}

// The amplification matrix has a triple eigenvalue -ρ∞, so the amplitude goes as n² ρ∞ⁿ.
func TestAModeTooFastForTheStepDecaysByRhoInf(t *testing.T) {
	const rhoInf, steps = 0.8, 60
	m := rod(t)
	s := begin(t, m, Settings{RhoInf: rhoInf, Duration: steps * 1e5, Steps: steps}, pulled()...)
	var last float64
	for i := range steps {
		last = top(m, m.Now.Displacement) - 1
		s.step(i + 1)
	}
	termtest.Near(t, "the decay", (top(m, m.Now.Displacement)-1)/last, -rhoInf*steps*steps/((steps-1)*(steps-1)), 0.01)
	if s.Properties().Dominant {
		t.Error("the mass is said to outweigh the stiffness")
	}
}

func TestFreeFallIsGuessedExactly(t *testing.T) {
	m := rod(t)
	m.Definition.Gravity[2] = -10
	launch(m, "all", tensor.Vec{2: 3}, false)
	s := begin(t, m, Settings{RhoInf: 0.6, Duration: 0.2, Steps: 10})
	termtest.Near(t, "the first guess", top(m, s.guess(1)), 3*0.02-5*0.02*0.02, 1e-10)
	revision := s.Properties().Revision
	s.run()
	termtest.Near(t, "the fall", top(m, m.Now.Displacement), 3*0.2-5*0.2*0.2, 1e-10)
	termtest.Near(t, "the kinetic energy", m.Now.Kinetic, 0.5, 1e-9)
	checkEnergy(t, m)
	if p := s.Properties(); !p.Dominant || p.Revision != revision {
		t.Errorf("got %+v", p)
	}
	modeltest.Check(t, s.Begin(system.Increment{TimeStep: 0.01}))
	if s.Properties().Revision == revision {
		t.Error("a new time step leaves the matrix as it is")
	}
}

func TestNeitherANewStageNorACheckpointBreaksTheMotion(t *testing.T) {
	half := Settings{RhoInf: 0.4, MassDamping: 0.5, Duration: 1, Steps: 5}
	whole := half
	whole.Duration, whole.Steps = 2, 10
	unbroken, staged, resumed := rod(t), rod(t), rod(t)
	s, again := begin(t, unbroken, whole, pulled()...), begin(t, resumed, whole, pulled()...)
	for i := 1; i <= 10; i++ {
		s.step(i)
		if i == 5 {
			termtest.Copy(t, resumed.Space, resumed, unbroken)
			termtest.Copy(t, resumed.Space, again.system, s.system)
		} else if i > 5 {
			again.step(i)
		}
	}
	begin(t, staged, half, pulled()...).run()
	begin(t, staged, half, pulled()...).run()
	for _, m := range []*model.Model{staged, resumed} {
		termtest.AllNear(t, "the displacement", m.Now.Displacement, unbroken.Now.Displacement, 1e-9)
		termtest.Near(t, "the damped energy", m.Now.Work.Damping, unbroken.Now.Work.Damping, 1e-9)
	}
}
