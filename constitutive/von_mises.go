package constitutive

import (
	"fmt"
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// VonMises holds the parameters of the law f = q - Yield(eqps), with associated flow.
type VonMises struct {
	Elasticity
	// Yield is the uniaxial yield stress. It starts above zero, and counts as
	// zero where the curve is negative.
	Yield Curve
	// Kinematic lists the backstresses. With any, q is that of stress - backstress.
	Kinematic []Kinematic
}

type vonMises struct {
	hooke
	parameters VonMises
	kinks      []float64
	start      Linear // the yield curve's tangent at no plastic strain
	straight   bool   // start is the whole curve
}

// NewVonMises returns a von Mises material with isotropic hardening or
// softening, and any number of backstresses.
func NewVonMises(p VonMises) (Material, error) {
	h, err := newHooke(p.Elasticity)
	if err != nil {
		return nil, err
	}
	if err := checkCurve("yield", p.Yield); err != nil {
		return nil, err
	}
	m := &vonMises{hooke: h, parameters: p, kinks: kinksOf(p.Yield)}
	m.start.From, m.start.Slope = p.Yield.At(0)
	if m.start.From <= 0 {
		return nil, fmt.Errorf("yield must be positive, got %g", m.start.From)
	}
	_, linear := p.Yield.(Linear)
	m.straight = linear || isConstant(p.Yield)
	if len(p.Kinematic) > 0 {
		return withBackstresses(newCone(h, cylinderCurves(p.Yield)), m.Traits(), p.Kinematic, p)
	}
	return m, nil
}

func (*vonMises) StateSize() int { return headerSize }

func (m *vonMises) Traits() Traits {
	yield := m.parameters.Yield
	return Traits{Name: "von_mises", Plastic: true, Symmetric: true, WellConditioned: true, Softens: yield.Falls(), Evolves: !isConstant(yield)}
}

func (m *vonMises) Start(s State, stress tensor.Sym) error {
	mean, q := spectral.Invariants(&stress)
	if err := checkStart(mean, q, m.start.From, m.start.From); err != nil {
		return err
	}
	if q > m.start.From {
		r := radialReturn{trialMean: mean, trialQ: q, mean: mean, q: m.start.From}
		r.apply(&stress, new(tensor.Sym))
	}
	s.reset(stress)
	return nil
}

func (m *vonMises) Update(next, prev State, strain *tensor.Sym, _ float64, tangent *tensor.Tangent) (bool, error) {
	eqps := prev[eqpsAt]
	m.predict(next.Stress(), prev.Stress(), strain)
	next.copyHistory(prev)
	mean, q := spectral.Invariants(next.Stress())
	yield := m.yieldAt(eqps)
	if admissible(mean, q, yield) {
		m.elasticTangent(tangent)
		return false, nil
	}
	if !finite(mean + q) {
		return false, ErrNotFinite
	}

	var increment, hardening float64
	if m.straight {
		increment, yield, hardening = m.returnToLine(q, yield, eqps)
	} else {
		increment, yield, hardening = m.returnToCurve(q, eqps)
	}
	var n tensor.Sym
	r := radialReturn{trialMean: mean, trialQ: q, mean: mean, q: yield}
	r.flow(next, &m.hooke, increment, &n)
	if tangent == nil {
		return true, nil
	}
	across, along := 2*m.shear*yield/q, 2*m.shear*hardening/(3*m.shear+hardening)
	if !finite(along) {
		return false, ErrNotFinite
	}
	coaxialTangent{across: across, nn: along - across, ii: m.bulk}.write(tangent, &n)
	return true, nil
}

func (m *vonMises) yieldAt(eqps float64) float64 {
	if !m.straight && eqps != 0 {
		yield, _ := strengthAt(m.parameters.Yield, eqps)
		return yield
	}
	if yield := m.start.From + m.start.Slope*eqps; yield > 0 {
		return yield
	}
	return 0
}

// returnToLine solves q - 3 G x = max(0, from + H x) in closed form.
func (m *vonMises) returnToLine(q, from, eqps float64) (x, yield, hardening float64) {
	hardening = m.start.Slope
	stiffness := 3*m.shear + hardening
	x = (q - from) / stiffness
	yield = m.yieldAt(eqps + x)
	if stiffness > 0 && yield > 0 {
		return x, yield, hardening
	}
	return q / (3 * m.shear), 0, 0
}

// returnToCurve solves q - 3 G x = yield(eqps + x), which has a root because
// the yield stress is never negative.
func (m *vonMises) returnToCurve(q, eqps float64) (x, yield, hardening float64) {
	threeG := 3 * m.shear
	search := rootSearch{eqps: eqps, limit: q / threeG, size: q, kinks: m.kinks}
	x, _ = search.first(func(x float64) (value, slope float64) {
		yield, hardening = strengthAt(m.parameters.Yield, eqps+x)
		return q - threeG*x - yield, -threeG - hardening
	})
	return x, yield, hardening
}

func (m *vonMises) Continuum(s State, dst *tensor.Tangent) {
	t := coaxialTangent{ii: m.bulk}
	_, q := spectral.Invariants(s.Stress())
	if q > 0 { // with no strength left, every deviatoric strain is plastic
		_, hardening := strengthAt(m.parameters.Yield, s[eqpsAt])
		t.across = 2 * m.shear
		t.nn = -6 * m.shear * m.shear / max(3*m.shear+hardening, 3*m.shear*leastResistance)
	}
	n := unitDeviator(*s.Stress(), q)
	t.write(dst, &n)
}

func (m *vonMises) yieldStrength(h hardening, _ float64, _ *tensor.Sym) float64 {
	return m.yieldAt(h.eqps)
}

func (*vonMises) pressures(hardening) (least, centre float64) { return math.Inf(-1), math.Inf(1) }

func (m *vonMises) reserve(s State) float64 {
	return greatestGain(s.Eqps(), m.kinks, func(x float64) float64 { return max(slopedAt(m.parameters.Yield, x).value, 0) })
}

func (m *vonMises) Reduced(r Reduction) (Material, error) { return m.parameters.reduced(r) }

func (p VonMises) reduced(r Reduction) (Material, error) {
	p.Yield = divided(p.Yield, r.Factor)
	return NewVonMises(p)
}
