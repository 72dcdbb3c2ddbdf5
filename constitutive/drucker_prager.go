package constitutive

import (
	"errors"
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// DruckerPrager holds the parameters of the law f = sqrt(J2) + alpha I1 - k,
// with the potential g = sqrt(J2) + alpha_p I1. Give either Alpha, K and
// AlphaP, or Cohesion, Friction, Dilation and Match. K, Cohesion and Friction
// count as zero where their curves are negative.
type DruckerPrager struct {
	Elasticity

	Alpha  float64
	K      Curve // a deck's k
	AlphaP Curve // nil for associated flow

	Cohesion Curve
	Friction Curve // degrees
	Dilation Curve // degrees; nil for associated flow
	Match    Match

	// Kinematic lists the backstresses. With any, J2 is that of stress - backstress.
	Kinematic []Kinematic
}

type druckerPrager struct {
	hooke
	parameters DruckerPrager
	curves     coneCurves
	kinks      []float64
	start      cone // at no plastic strain
	fixed      bool // the cone is always start
}

// NewDruckerPrager returns a Drucker-Prager material. A trial stress that no
// return along the flow direction brings to the cone returns to its apex.
func NewDruckerPrager(p DruckerPrager) (Material, error) {
	h, err := newHooke(p.Elasticity)
	if err != nil {
		return nil, err
	}
	c, err := newConeCurves(&p)
	if err != nil {
		return nil, err
	}
	if err := c.checkAlong(&h); err != nil {
		return nil, err
	}
	m := newCone(h, c)
	m.parameters = p
	if len(p.Kinematic) > 0 {
		return withBackstresses(m, m.Traits(), p.Kinematic, p)
	}
	return m, nil
}

func newCone(h hooke, c coneCurves) *druckerPrager {
	m := &druckerPrager{hooke: h, curves: c, kinks: kinksOf(c.cohesion, c.friction, c.dilation)}
	m.fixed = c.fixedSlopes && isConstant(c.cohesion)
	c.at(&m.start, 0)
	return m
}

func (*druckerPrager) StateSize() int { return headerSize }

func (m *druckerPrager) Traits() Traits {
	c := &m.curves
	// An apex that moves with eqps ties the pressure to shear strain, but not the
	// reverse. So only a fixed associated cone is symmetric, or a cylinder.
	cylinder := vanishes(c.friction) && vanishes(c.flowCurve())
	return Traits{
		Name:      "drucker_prager",
		Plastic:   true,
		Symmetric: cylinder || m.fixed && m.start.m.value == m.start.mg.value,
		Softens:   c.cohesion.Falls() || c.friction.Falls(),
		Evolves:   !isConstant(c.cohesion) || !isConstant(c.friction),
		Dilatant:  !vanishes(c.flowCurve()),
		Doubtful:  c.mayDissipateNegatively(),
	}
}

func (m *druckerPrager) Start(s State, stress tensor.Sym) error {
	mean, q := spectral.Invariants(&stress)
	c := &m.start
	strength := c.strength(mean)
	if err := checkStart(mean, q, strength, max(c.d.value, strength)); err != nil {
		return err
	}
	if q > strength {
		r := radialReturn{trialMean: mean, trialQ: q, mean: mean, q: strength}
		if strength < 0 {
			r.mean, r.q = c.d.value/c.m.value, 0
		}
		r.apply(&stress, new(tensor.Sym))
	}
	s.reset(stress)
	return nil
}

func (m *druckerPrager) Update(next, prev State, strain *tensor.Sym, _ float64, tangent *tensor.Tangent) (bool, error) {
	eqps := prev[eqpsAt]
	m.predict(next.Stress(), prev.Stress(), strain)
	next.copyHistory(prev)
	mean, q := spectral.Invariants(next.Stress())
	c := &m.start
	if !m.fixed && eqps != 0 {
		c = new(cone)
		m.curves.at(c, eqps)
	}
	if admissible(mean, q, c.strength(mean)) {
		m.elasticTangent(tangent)
		return false, nil
	}
	if !finite(mean + q) {
		return false, ErrNotFinite
	}
	err := m.flow(next, mean, q, *c, tangent)
	return err == nil, err
}

// flow returns s from its trial stress, which is outside the cone c.
func (m *druckerPrager) flow(s State, mean, q float64, c cone, tangent *tensor.Tangent) error {
	x, onCone := m.increment(&c, mean, q, s[eqpsAt])
	if !m.curves.fixedSlopes {
		if err := m.curves.checkAt(s[eqpsAt]+x, &c, &m.hooke); err != nil {
			return err
		}
	}
	r := radialReturn{trialMean: mean, trialQ: q}
	var t coaxialTangent
	if onCone || c.m.value == 0 { // a cylinder has no apex
		r.mean = mean - m.bulk*c.mg.value*x
		r.q = max(0, c.strength(r.mean))
		t = m.coneTangent(&c, x, 2*m.shear*r.q/q, m.resistance(&c, r.mean, x))
	} else {
		// The apex d / m moves with eqps alone, and d eqps = sqrt(2/3) n : d strain.
		r.mean = c.d.value / c.m.value
		t.in = (c.d.slope - r.mean*c.m.slope) / c.m.value * (sqrt6 / 3)
	}
	if !t.finite() {
		return ErrNotFinite
	}
	var n tensor.Sym
	r.flow(s, &m.hooke, x, &n)
	if tangent != nil {
		t.write(tangent, &n)
	}
	return nil
}

// increment solves q - 3 G x = d - m (mean - K mg x) for the increment x of
// eqps, and moves c there. With no root before the deviator is used up, the
// stress goes to the apex and the whole deviator is plastic.
func (m *druckerPrager) increment(c *cone, mean, q, eqps float64) (x float64, onCone bool) {
	threeG := 3 * m.shear
	limit := q / threeG
	if m.fixed {
		x = (q - c.strength(mean)) / (threeG + m.bulk*c.m.value*c.mg.value)
		return min(x, limit), x < limit
	}
	search := rootSearch{eqps: eqps, limit: limit, size: q + math.Abs(c.m.value*mean), kinks: m.kinks}
	x, onCone = search.first(func(x float64) (value, slope float64) {
		m.curves.at(c, eqps+x)
		returned := mean - m.bulk*c.mg.value*x
		return q - threeG*x - c.strength(returned), -m.resistance(c, returned, x)
	})
	return x, onCone && q > 0
}

// resistance returns how fast the yield function falls with the increment x,
// where the mean stress has come to mean.
func (m *druckerPrager) resistance(c *cone, mean, x float64) float64 {
	return 3*m.shear + m.bulk*c.m.value*(c.mg.value+c.mg.slope*x) + c.d.slope - c.m.slope*mean
}

// coneTangent differentiates a return to the side of the cone, in which
// dx = (sqrt(6) G n + K m I) : d strain / resistance. across is the stiffness
// against turning the deviator.
func (m *druckerPrager) coneTangent(c *cone, x, across, resistance float64) coaxialTangent {
	compliance := 1 / resistance
	shear, friction, dilation := sqrt6*m.shear, m.bulk*c.m.value, m.bulk*(c.mg.value+c.mg.slope*x)
	return coaxialTangent{
		across: across,
		nn:     2*m.shear - across - shear*shear*compliance,
		ni:     -shear * friction * compliance,
		in:     -shear * dilation * compliance,
		ii:     m.bulk - dilation*friction*compliance,
	}
}

func (m *druckerPrager) Continuum(s State, dst *tensor.Tangent) {
	mean, q := spectral.Invariants(s.Stress())
	n := unitDeviator(*s.Stress(), q)
	m.continuumAt(s[eqpsAt], mean, q > 0, 0).write(dst, &n)
}

// continuumAt returns the tangent for continued loading, with a further modulus
// of hardening by backstresses. On the axis, flow has no one direction: the terms
// that depend on it, such as the motion of the apex, are left out.
func (m *druckerPrager) continuumAt(eqps, mean float64, onSide bool, kinematic float64) coaxialTangent {
	var c cone
	m.curves.at(&c, eqps)
	if onSide {
		return m.coneTangent(&c, 0, 2*m.shear, max(m.resistance(&c, mean, 0)+kinematic, 3*m.shear*leastResistance))
	}
	t := coaxialTangent{across: 2 * m.shear * kinematic / (3*m.shear + kinematic)}
	if c.m.value == 0 { // a cylinder has no apex
		t.ii = m.bulk
	}
	return t
}

func (m *druckerPrager) coneAt(eqps float64) cone {
	c := m.start
	if !m.fixed {
		m.curves.at(&c, eqps)
	}
	return c
}

func (m *druckerPrager) yieldStrength(h hardening, p float64, _ *tensor.Sym) float64 {
	c := m.coneAt(h.eqps)
	return c.strength(-p)
}

func (m *druckerPrager) pressures(h hardening) (least, centre float64) {
	c := m.coneAt(h.eqps)
	return apexPressure(c.d.value, c.m.value), math.Inf(1)
}

func (m *druckerPrager) reserve(s State) float64 {
	if m.fixed {
		return 0
	}
	mean := -s.Stress().P()
	return greatestGain(s.Eqps(), m.kinks, func(x float64) float64 {
		var c cone
		m.curves.at(&c, x)
		return c.strength(mean)
	})
}

func (m *druckerPrager) Reduced(r Reduction) (Material, error) { return m.parameters.reduced(r) }

func (p DruckerPrager) reduced(r Reduction) (Material, error) {
	if err := p.reduce(r); err != nil {
		return nil, err
	}
	return NewDruckerPrager(p)
}

func (p *DruckerPrager) reduce(r Reduction) error {
	if p.Friction != nil {
		p.Cohesion, p.Friction, p.Dilation = r.angles(p.Cohesion, p.Friction, p.Dilation)
		return nil
	}
	if associated(Constant(p.Alpha), p.AlphaP) {
		p.AlphaP = nil
	} else if r.Davis {
		return errors.New("davis works on angles: give cohesion, friction and dilation in place of k, alpha and alpha_p")
	}
	p.Alpha, p.K = p.Alpha/r.Factor, divided(p.K, r.Factor)
	if flow, alpha := p.AlphaP, p.Alpha; flow != nil {
		p.AlphaP = derive(func(x float64) sloped { return lesser(slopedAt(flow, x), sloped{value: alpha}) }, flow)
	}
	return nil
}
