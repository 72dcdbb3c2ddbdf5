package analysis

import (
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
)

// Energy is a model's account. Kinetic + Elastic + Dissipated - External keeps
// its first value, but for what the time integration damps.
type Energy struct {
	Kinetic    float64
	Elastic    float64 // with that of the initial stress
	Dissipated float64 // by plastic flow, damping and absorbing boundaries
	External   float64 // the work of loads, weight, water and moving supports
}

// work holds sums over the increments, by the trapezoidal rule.
type work struct {
	external float64
	internal float64 // of the stresses, from the elastic energy that they began with
	damping  float64
}

// account is what Energy keeps for one body.
type account struct {
	body     *assembly.Body
	volumes  [][]float64 // by own element and point
	mass     *assembly.Mass
	lumped   bool
	momentum []float64
}

// Energy returns the model's account.
func (s *State) Energy() (Energy, error) {
	m := s.model
	kinetic, err := m.kineticEnergy()
	e := Energy{Kinetic: kinetic, Elastic: m.elasticEnergy(), Dissipated: m.now.work.damping, External: m.now.work.external}
	if canFlow(m) {
		e.Dissipated += m.now.work.internal - e.Elastic
	}
	return e, err
}

// addWork adds half the work of the model's forces on the increment: once before
// it, and once after. Loads and reactions are taken as what balances the stresses
// and inertia, which also counts those that hold an initial stress or fade after a removal.
func (b *balance) addWork() {
	now := &b.run.now
	half := b.run.dot(now.internal, b.increment) / 2
	now.work.internal += half
	now.work.external += half
	if now.inertial == nil {
		return
	}
	half = b.run.dot(now.inertial, b.increment) / 2
	if now.work.external += half; b.inertia == nil {
		// Statics settles a body that dynamics left out of balance, as damping would have.
		now.work.damping, now.inertial = now.work.damping+half, nil
	}
}

func (m *Model) accountNow() *account {
	if m.account.body != m.body {
		m.account = account{body: m.body}
	}
	return &m.account
}

// massNow returns the mass that goes with the velocity.
func (m *Model) massNow() (mass *assembly.Mass, err error) {
	a := m.accountNow()
	if a.mass == nil || a.lumped != m.now.lumped {
		a.lumped, a.momentum = m.now.lumped, m.newVector()
		a.mass, err = m.body.NewMass(a.lumped)
	}
	return a.mass, err
}

func (m *Model) kineticEnergy() (float64, error) {
	v := m.now.velocity
	if v == nil {
		return 0, nil
	}
	mass, err := m.massNow()
	if err != nil {
		return 0, err
	}
	mass.MulVec(m.account.momentum, v)
	return m.dot(m.account.momentum, v) / 2, nil
}

func (m *Model) elasticEnergy() float64 {
	a := m.accountNow()
	if a.volumes == nil {
		a.volumes = make([][]float64, len(m.layout.of))
		probes := make([]assembly.Probe, parallel.Workers())
		m.body.Each(func(id int, e int32) {
			if m.part.Owns(e) {
				_, volumes := probes[id].Points(m.mesh, e)
				a.volumes[e] = slices.Clone(volumes)
			}
		})
	}
	varies := make([]bool, len(m.layout.materials))
	for i, material := range m.layout.materials {
		varies[i] = material.Law.Traits().VariableModuli
	}
	return m.world.Sum(parallel.Sum(len(a.volumes), entriesPerTask/element.MaxPoints, func(lo, hi int) (sum float64) {
		for e := int32(lo); e < int32(hi); e++ {
			var perTrace, perDeviator float64
			for q, volume := range a.volumes[e] {
				state := m.body.State(e, q)
				if variable := varies[m.layout.of[e]]; q == 0 || variable {
					bulk, shear := m.layout.law(e).Moduli(state)
					perTrace, perDeviator = 1/(18*bulk), 1/(4*shear)
					if variable { // a bulk modulus in proportion to p stores twice as much as a fixed one
						perTrace *= 2
					}
				}
				s := state.Stress()
				trace, xy, yz, zx := s[0]+s[1]+s[2], s[0]-s[1], s[1]-s[2], s[2]-s[0]
				sum += volume * (perTrace*trace*trace + perDeviator*((xy*xy+yz*yz+zx*zx)*(1.0/3)+s[3]*s[3]+s[4]*s[4]+s[5]*s[5]))
			}
		}
		return sum
	}))
}

// halt ends the motion, as a stage without inertia begins. Its energy counts as damped.
func (m *Model) halt() error {
	kinetic, err := m.kineticEnergy()
	m.now.work.damping += kinetic
	m.now.movement = movement{inertial: m.now.inertial}
	return err
}
