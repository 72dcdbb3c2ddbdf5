package constitutive

import (
	"fmt"
	"math"
	"slices"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// Kinematic holds the parameters of one backstress a, which grows as
// da = 2/3 C dev(dep) - Gamma a deqps. It is Prager's if Gamma is zero and
// Armstrong and Frederick's otherwise; several make Chaboche's.
type Kinematic struct{ C, Gamma float64 }

// over integrates the rule exactly for a flow of x along a fixed unit deviator n:
// a becomes kept a + sqrt(2/3) gained n. The slope of gained is C kept.
func (k Kinematic) over(x float64) (kept, gained float64) {
	recall := k.Gamma * x
	if recall == 0 {
		return 1, k.C * x
	}
	lost := -math.Expm1(-recall)
	return 1 - lost, k.C * x * (lost / recall)
}

// reducibleParameters are those of a law that can take backstresses.
type reducibleParameters interface {
	reduced(r Reduction) (Material, error)
}

// kinematic is a cone, or a cylinder, whose axis the backstresses move. They
// follow the header of its state. It is a separate law, so that those with no
// backstress pay nothing.
type kinematic struct {
	parameters reducibleParameters
	centred    *druckerPrager // the law that stress - backstress obeys
	traits     Traits
	terms      []Kinematic
}

// withBackstresses adds the terms to a law with the given traits and surface.
func withBackstresses(centred *druckerPrager, traits Traits, terms []Kinematic, parameters reducibleParameters) (Material, error) {
	traits.Kinematic = true
	for i, k := range terms {
		if !finite(k.C) || !finite(k.Gamma) || k.C < 0 || k.Gamma < 0 {
			return nil, fmt.Errorf("kinematic[%d]: C and gamma must be finite and not negative, got %g and %g", i+1, k.C, k.Gamma)
		}
		if k.C > 0 && k.Gamma > 0 { // the recall term rotates the flow direction as eqps grows
			traits.Symmetric = false
		}
	}
	return &kinematic{parameters: parameters, centred: centred, traits: traits, terms: slices.Clone(terms)}, nil
}

func (m *kinematic) StateSize() int { return headerSize + stressSize*len(m.terms) }

func (m *kinematic) Traits() Traits { return m.traits }

func (m *kinematic) Moduli(s State) (bulk, shear float64) { return m.centred.Moduli(s) }

func (m *kinematic) Start(s State, stress tensor.Sym) error { return m.centred.Start(s, stress) }

// termOf returns backstress i, which aliases s.
func termOf(s State, i int) *tensor.Sym { return (*tensor.Sym)(s[headerSize+stressSize*i:]) }

func (m *kinematic) Backstress(s State) (sum tensor.Sym) {
	for i := range m.terms {
		addScaled(&sum, 1, termOf(s, i))
	}
	return sum
}

// relative writes stress - backstress, and returns a size of the backstress
// for judging the round-off of that difference.
func (m *kinematic) relative(dst *tensor.Sym, s State) (size float64) {
	*dst = *s.Stress()
	for i := range m.terms {
		a := termOf(s, i)
		addScaled(dst, -1, a)
		size += math.Abs(a[0]) + math.Abs(a[1]) + math.Abs(a[3]) + math.Abs(a[4]) + math.Abs(a[5])
	}
	return size
}

func (m *kinematic) Update(next, prev State, strain *tensor.Sym, _ float64, tangent *tensor.Tangent) (bool, error) {
	law := m.centred
	law.predict(next.Stress(), prev.Stress(), strain)
	copy(next[stressSize:], prev[stressSize:m.StateSize()])
	var relative tensor.Sym
	size := m.relative(&relative, next)
	mean, q := spectral.Invariants(&relative)
	c := law.start
	if !law.fixed {
		law.curves.at(&c, next[eqpsAt])
	}
	if admissible(math.Abs(mean)+size, q, c.strength(mean)) {
		law.elasticTangent(tangent)
		return false, nil
	}
	if !finite(mean + q) {
		return false, ErrNotFinite
	}
	r := kinematicReturn{kinematic: m, s: next, cone: c, trialMean: mean, mean: mean}
	r.solve(q, size)
	if !law.curves.fixedSlopes {
		if err := law.curves.checkAt(next[eqpsAt]+r.x, &r.cone, &law.hooke); err != nil {
			return false, err
		}
	}
	err := r.finish(tangent)
	return err == nil, err
}

// Continuum has the modulus sum(C - sqrt(3/2) gamma a : n) of the backstresses.
func (m *kinematic) Continuum(s State, dst *tensor.Tangent) {
	var relative, n tensor.Sym
	size := m.relative(&relative, s)
	mean, q := spectral.Invariants(&relative)
	onSide := !admissible(math.Abs(mean)+size, q, 0)
	if onSide {
		n = unitDeviator(relative, q)
	}
	modulus := 0.0
	for i, k := range m.terms {
		modulus += k.C - sqrt6/2*k.Gamma*termOf(s, i).Dot(n)
	}
	m.centred.continuumAt(s[eqpsAt], mean, onSide, modulus).write(dst, &n)
}

func (m *kinematic) reserve(s State) float64 {
	var relative, n tensor.Sym
	m.relative(&relative, s)
	if _, q := spectral.Invariants(&relative); q > 0 {
		n = unitDeviator(relative, q)
	}
	gain := m.centred.reserve(s)
	for i, k := range m.terms {
		kept, gained := k.over(reserveHorizon)
		gain += max(gained-(1-kept)*sqrt6/2*termOf(s, i).Dot(n), 0)
	}
	return gain
}

func (m *kinematic) inner() Material { return m.centred }

func (*kinematic) isotropic() bool { return true }

func (m *kinematic) StoredEnergy(s State) float64 { return m.centred.StoredEnergy(s) }

func (m *kinematic) Reduced(r Reduction) (Material, error) { return m.parameters.reduced(r) }

func (m *kinematic) greatestBackstress() (q float64) {
	for _, k := range m.terms {
		if k.C > 0 {
			q += k.C / k.Gamma
		}
	}
	return q
}
