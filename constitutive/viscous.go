package constitutive

import (
	"fmt"

	"example.com/fem/tensor"
)

// viscous lets a state lie outside the surface of its law, and relax towards
// the state that the law would return it to. Its State is the law's, followed
// by that inviscid state.
type viscous struct {
	law       Material
	time      float64
	size      int                // of the law's state
	nonlinear nonlinearlyElastic // the law, if its moduli vary
	stiffness *tensor.Tangent    // the elastic tangent, unless it is known to be isotropic
}

// nonlinearlyElastic is a law whose moduli depend on the elastic volume change.
type nonlinearlyElastic interface {
	elasticStep(stress, strain tensor.Sym) elasticResponse
}

// elasticResponse is the stress after a step taken as elastic, with its tangent
// twoG Pdev + byVolume⊗I.
type elasticResponse struct {
	stress, byVolume tensor.Sym
	twoG             float64
}

// stressBy applies the tangent to a strain.
func (r *elasticResponse) stressBy(strain tensor.Sym) tensor.Sym {
	return strain.Dev().Scale(r.twoG).Add(r.byVolume.Scale(strain.Trace()))
}

// strainBy is the inverse of stressBy.
func (r *elasticResponse) strainBy(stress tensor.Sym) tensor.Sym {
	volume := stress.Trace() / r.byVolume.Trace()
	return stress.Sub(r.byVolume.Scale(volume)).Dev().Scale(1 / r.twoG).Add(tensor.Sym{volume / 3, volume / 3, volume / 3})
}

// NewViscous returns a plastic law with Duvaut-Lions viscosity: its stress and
// hardening relax towards the inviscid ones over the given time. A time of zero
// returns the law itself. A law from another package must be linear while it is elastic.
func NewViscous(law Material, time float64) (Material, error) {
	traits := law.Traits()
	m := &viscous{law: law, time: time, size: law.StateSize()}
	m.nonlinear, _ = law.(nonlinearlyElastic)
	switch {
	case !finite(time) || time < 0:
		return nil, fmt.Errorf("viscosity must be finite and not negative, got %g", time)
	case !traits.Plastic || traits.RateDependent || traits.VariableModuli && m.nonlinear == nil:
		return nil, fmt.Errorf("this %s material cannot take viscosity, which is for a rate-independent plastic law", traits.Name)
	case time == 0:
		return law, nil
	}
	if m.size < headerSize {
		return nil, Check(law)
	}
	if !IsIsotropic(law) {
		p := newProbe(law)
		defer probes.Put(p)
		if p.findStressFree(law) {
			m.stiffness = new(p.tangent)
		}
	}
	return m, nil
}

func (m *viscous) StateSize() int { return 2 * m.size }

func (m *viscous) actual(s State) State   { return s[:m.size] }
func (m *viscous) inviscid(s State) State { return s[m.size : 2*m.size] }

func (m *viscous) Traits() Traits {
	traits := m.law.Traits()
	traits.RateDependent = true
	return traits
}

func (m *viscous) Moduli(s State) (bulk, shear float64) { return m.law.Moduli(m.actual(s)) }

func (m *viscous) Start(s State, stress tensor.Sym) error {
	return m.completeStart(s, m.law.Start(m.actual(s), stress))
}

// completeStart completes a state that the law has started, with the error err.
func (m *viscous) completeStart(s State, err error) error {
	copy(m.inviscid(s), m.actual(s))
	return err
}

// Update is backward Euler: the step takes the share dt / (time + dt) of the
// plastic strain, and of the hardening, that the law alone would give it.
func (m *viscous) Update(next, prev State, strain *tensor.Sym, dt float64, tangent *tensor.Tangent) (bool, error) {
	if !(dt >= 0) {
		return false, fmt.Errorf("the time step must not be negative, got %g", dt)
	}
	s, inviscid := m.actual(next), m.inviscid(next)
	flowed, err := m.law.Update(inviscid, m.actual(prev), strain, dt, tangent)
	if err != nil {
		return false, err
	}
	if !flowed {
		copy(s, inviscid)
		return false, nil
	}
	copy(s, prev)
	share := 1 / (1 + m.time/dt)
	flow, work := inviscid.PlasticStrain().Sub(s.PlasticStrain()), s[plasticWorkAt]
	for i := stressSize; i < len(s); i++ { // pc follows the plastic strain
		s[i] += share * (inviscid[i] - s[i])
	}
	switch {
	case m.nonlinear != nil:
		err = m.relaxNonlinear(s.Stress(), strain, &flow, share, tangent)
	case m.stiffness != nil:
		m.relaxAnisotropic(s, inviscid, strain, share, tangent)
	default:
		m.relaxStress(s, inviscid, strain, share, tangent)
	}
	s[plasticWorkAt] = work + share*s.Stress().Dot(flow)
	return err == nil && share > 0, err
}

// relaxStress takes the old stress of s, and the law's tangent, the share of
// the way from elastic to inviscid.
func (m *viscous) relaxStress(s, inviscid State, strain *tensor.Sym, share float64, tangent *tensor.Tangent) {
	bulk, shear := m.law.Moduli(s)
	lame, twoG, rest := bulk-2*shear/3, 2*shear, 1-share
	stress, mean := s.Stress(), lame*strain.Trace()
	for i := range stress {
		trial := stress[i] + twoG*strain[i]
		if i < 3 {
			trial += mean
		}
		stress[i] = rest*trial + share*inviscid[i]
	}
	if tangent == nil {
		return
	}
	for i := range tangent {
		row, normal := &tangent[i], 0.0
		if i < 3 {
			normal = rest * lame
		}
		row[0], row[1], row[2] = share*row[0]+normal, share*row[1]+normal, share*row[2]+normal
		row[3], row[4], row[5] = share*row[3], share*row[4], share*row[5]
		row[i] += rest * twoG
	}
}

// relaxAnisotropic is relaxStress for any constant elastic tangent.
func (m *viscous) relaxAnisotropic(s, inviscid State, strain *tensor.Sym, share float64, tangent *tensor.Tangent) {
	blend := func(elastic, inviscid tensor.Sym) tensor.Sym {
		return elastic.Scale(1 - share).Add(inviscid.Scale(share))
	}
	*s.Stress() = blend(s.Stress().Add(m.stiffness.Apply(*strain)), *inviscid.Stress())
	for i := 0; tangent != nil && i < len(tangent); i++ {
		tangent[i] = blend(m.stiffness[i], tangent[i])
	}
}

// relaxNonlinear is relaxStress for moduli that vary, where the stress is not
// linear in the share. It is the elastic response to strain - share flow, so
// that the strain splits exactly however the time is divided.
func (m *viscous) relaxNonlinear(stress, strain, flow *tensor.Sym, share float64, tangent *tensor.Tangent) error {
	actual := m.nonlinear.elasticStep(*stress, strain.Sub(flow.Scale(share)))
	sum := actual.stress.Norm()
	if tangent != nil {
		inviscid := m.nonlinear.elasticStep(*stress, strain.Sub(*flow))
		for j := range tangent {
			var column tensor.Sym
			for i := range column {
				column[i] = tangent[i][j]
			}
			elastic := inviscid.strainBy(column).Scale(share)
			elastic[j] += 1 - share
			for i, entry := range actual.stressBy(elastic) {
				tangent[i][j] = entry
				sum += entry
			}
		}
	}
	if !finite(sum) {
		return ErrNotFinite
	}
	*stress = actual.stress
	return nil
}

func (m *viscous) Backstress(s State) tensor.Sym { return Backstress(m.law, m.actual(s)) }

func (m *viscous) pc(s State) float64 { return Pc(m.law, m.actual(s)) }

func (m *viscous) startWithPc(s State, stress tensor.Sym, pc float64) error {
	return m.completeStart(s, StartWithPc(m.law, m.actual(s), stress, pc))
}

func (m *viscous) leastPc(stress tensor.Sym) (float64, error) { return LeastPc(m.law, stress) }

// Continuum is the law's own, at the point of its surface that s relaxes towards.
func (m *viscous) Continuum(s State, dst *tensor.Tangent) { Continuum(m.law, m.inviscid(s), true, dst) }

func (m *viscous) ambiguous(next, prev State) bool {
	law, ok := m.law.(ambiguous)
	return ok && law.ambiguous(m.inviscid(next), m.actual(prev))
}

func (m *viscous) reserve(s State) float64 { return Reserve(m.law, m.actual(s)) }

func (m *viscous) inner() Material { return m.law }

func (m *viscous) relaxed(s State) (Material, State) { return m.law, m.inviscid(s) }

func (m *viscous) isotropic() bool { return IsIsotropic(m.law) }

func (m *viscous) greatestBackstress() float64 { return GreatestBackstress(m.law) }

func (m *viscous) StoredEnergy(s State) float64 { return StoredEnergy(m.law, m.actual(s)) }

func (m *viscous) Reduced(r Reduction) (Material, error) { return Reduced(m.law, r) }
