package model

import (
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
)

// Mass returns the mass matrix that goes with the velocity.
func (m *Model) Mass() (mass *assembly.Mass, err error) {
	c := m.cache()
	if c.mass == nil || c.lumped != m.Now.Lumped {
		c.lumped, c.momentum = m.Now.Lumped, m.Space.NewVector()
		c.mass, err = m.Body.NewMass(c.lumped)
	}
	return c.mass, err
}

// KineticEnergy returns that of the whole body.
func (m *Model) KineticEnergy() (float64, error) {
	v := m.Now.Velocity
	if v == nil {
		return 0, nil
	}
	mass, err := m.Mass()
	if err != nil {
		return 0, err
	}
	mass.MulVec(m.derived.momentum, v)
	return m.Space.Dot(m.derived.momentum, v) / 2, nil
}

// ElasticEnergy returns that of the whole body, with that of its initial stress.
func (m *Model) ElasticEnergy() float64 {
	a := m.cache()
	if a.volumes == nil {
		a.volumes = make([][]float64, len(m.Layout.Of))
		probes := make([]assembly.Probe, parallel.Workers())
		m.Body.Each(func(id int, e int32) {
			if m.Part.Owns(e) {
				_, volumes := probes[id].Points(m.Mesh, e)
				a.volumes[e] = slices.Clone(volumes)
			}
		})
	}
	fixed := make([]bool, len(m.Layout.Materials)) // isotropic, with constant moduli
	for i, material := range m.Layout.Materials {
		fixed[i] = constitutive.IsIsotropic(material.Law) && !material.Law.Traits().VariableModuli
	}
	return m.World.Sum(parallel.Sum(len(a.volumes), vector.EntriesPerTask/element.MaxPoints, func(lo, hi int) (sum float64) {
		for e := int32(lo); e < int32(hi); e++ {
			var perTrace, perDeviator float64
			for q, volume := range a.volumes[e] {
				state := m.Body.State(e, q)
				if !fixed[m.Layout.Of[e]] {
					sum += volume * constitutive.StoredEnergy(m.Layout.Law(e), state)
					continue
				}
				if q == 0 { // a record may ask at every step, so the usual case spares the calls
					bulk, shear := m.Layout.Law(e).Moduli(state)
					perTrace, perDeviator = 1/(18*bulk), 1/(4*shear)
				}
				s := state.Stress()
				trace, xy, yz, zx := s[0]+s[1]+s[2], s[0]-s[1], s[1]-s[2], s[2]-s[0]
				sum += volume * (perTrace*trace*trace + perDeviator*((xy*xy+yz*yz+zx*zx)*(1.0/3)+s[3]*s[3]+s[4]*s[4]+s[5]*s[5]))
			}
		}
		return sum
	}))
}

// Halt ends the motion, as a stage without inertia begins. Its energy counts as damped.
func (m *Model) Halt() error {
	kinetic, err := m.KineticEnergy()
	m.Now.Work.Damping += kinetic
	m.Now.Motion = Motion{Inertial: m.Now.Inertial}
	return err
}
