package post

import (
	"math"
	"slices"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/tensor"
)

// A law from outside package constitutive shows its yield surface and its elasticity only through Update.

// admitByReturn is admit for such a law. The integration point with the nearest stress is
// strained elastically to the recovered one, and if that flows, the law's own return holds.
func (r *recovered) admitByReturn(m *model.Model, material int32, nodes []int32) {
	if !m.Body.Material(int(material)).Traits().Plastic {
		return
	}
	e, q := nearestPoint(m, material, nodes, r.get(stressAt))
	law, state := constitutive.Inviscid(m.Body.Material(int(material)), m.Body.State(e, q))
	if law.Traits().RateDependent { // whose stress has no bound
		return
	}
	point := returnMap{model: m, e: e, q: q, law: law, state: state[:law.StateSize()]}
	centre := r.get(backstressAt).Add(r.get(overstressAt))
	relative := r.get(stressAt).Sub(centre)
	if admitted, flowed := point.apply(relative); flowed {
		stress := admitted.Add(centre)
		r.set(stressAt, stress)
		r[pAt], r[qAt] = stress.P(), stress.Q()
		return
	}
	// q is recovered as a number, which can be more than the q of the mean tensor.
	if excess := r[qAt] - centre.Q() - relative.Q(); excess > 0 && relative.Q() > 0 {
		if admitted, flowed := point.apply(relative.Add(relative.Dev().Scale(excess / relative.Q()))); flowed {
			r[qAt] = min(r[qAt], centre.Q()+max(admitted.Q(), relative.Q()))
		}
	}
}

// nearestPoint returns the integration point whose stress is nearest to a given one, among a material's elements at some nodes.
func nearestPoint(m *model.Model, material int32, nodes []int32, stress tensor.Sym) (element int32, point int) {
	least := math.Inf(1)
	for _, n := range nodes {
		for _, e := range m.Mesh.ElementsAt(n) {
			for q := 0; m.Layout.Of[e] == material && q < m.Body.Points(e); q++ {
				if distance := m.Stress(e, q).Sub(stress).Norm(); !(distance >= least) {
					least, element, point = distance, e, q
				}
			}
		}
	}
	return element, point
}

// returnMap is that of one integration point, in its inviscid state.
type returnMap struct {
	model *model.Model
	e     int32
	q     int
	law   constitutive.Material
	state constitutive.State
}

// apply returns what becomes of a trial stress, if it flows. Both are Cauchy's, on the global axes, less the backstress.
func (p returnMap) apply(trial tensor.Sym) (returned tensor.Sym, flowed bool) {
	if p.model.Definition.Finite {
		rotation, swelling := p.model.Body.Deformation(p.e, p.q)
		trial = finite.Transform(new(rotation.T()), trial.Scale(swelling))
	}
	strain := constitutive.ElasticStrain(p.law, p.state, trial.Sub(p.relative(p.state)))
	next := slices.Clone(p.state)
	flowed, err := p.law.Update(next, p.state, &strain, 1, nil)
	if err != nil || !flowed {
		return returned, false
	}
	return p.model.InGlobalFrame(p.e, p.q, p.relative(next), true), true
}

func (p returnMap) relative(s constitutive.State) tensor.Sym {
	if !p.law.Traits().Kinematic { // then no backstress has been recovered either
		return *s.Stress()
	}
	return s.Stress().Sub(constitutive.Backstress(p.law, s))
}

// warnOfUnknownEnergy tells of a law whose elasticity creeps or is not linear, and that does not give its energy.
func warnOfUnknownEnergy(m *model.Model) {
	unknown := func(law constitutive.Material) bool {
		_, given := law.(constitutive.EnergyStoring)
		return !given && !constitutive.IsIsotropic(law) && !constitutive.IsLinear(law)
	}
	if !m.Layout.Any(func(material *model.Material) bool { return unknown(material.Law) }) {
		return
	}
	if m.Layout.Any(func(material *model.Material) bool { return unknown(material.Law) && material.Viscoelastic() }) {
		m.Log.WarnOnce(m.Definition.Origin, "the elastic and the dissipated energy are wrong for a viscoelastic law, "+
			"as they are taken from its instantaneous stiffness; give that law the method StoredEnergy")
	} else if m.AnyPoint(func(law constitutive.Material, s, _ constitutive.State) bool {
		return unknown(law) && isNonlinear(law, s)
	}) {
		m.Log.WarnOnce(m.Definition.Origin, "the elastic energy is wrong for a law whose elasticity is not linear, "+
			"as it is taken from the present stiffness; give that law the method StoredEnergy")
	}
}

// isNonlinear reports whether a law's compliance along its stress differs from that under no stress.
func isNonlinear(law constitutive.Material, s constitutive.State) bool {
	const noticeable = 1e-3
	free := make(constitutive.State, law.StateSize())
	if law.Traits().VariableModuli || law.Start(free, tensor.Sym{}) != nil {
		return law.Traits().VariableModuli
	}
	strain := constitutive.ElasticStrain(law, s, *s.Stress())
	return constitutive.ElasticStrain(law, free, *s.Stress()).Sub(strain).Norm() > noticeable*strain.Norm()
}
