package constitutive

import (
	"fmt"
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// MohrCoulomb holds the parameters of the law
// f = (s1 - s3) + (s1 + s3) sin(phi) - 2 c cos(phi), for principal stresses
// s1 >= s2 >= s3, whose potential has the dilation in place of phi. No friction
// gives Tresca's law. Cohesion and Friction count as zero where their curves are negative.
type MohrCoulomb struct {
	Elasticity

	Cohesion Curve
	Friction Curve // degrees
	Dilation Curve // degrees; nil for associated flow

	CutOff  bool    // s1 is limited to Tension, with associated flow
	Tension float64 // has no effect while it is beyond the apex
}

// After the header, a state has the active set of the last step that flowed and,
// if the surface moves, that step's plastic strain.
const (
	activeSetAt = headerSize
	lastFlowAt  = activeSetAt + 1
)

type mohrCoulomb struct {
	hooke
	parameters MohrCoulomb
	traits     Traits
	kinks      []float64

	start       pyramid // at no plastic strain
	twoCos      float64 // 2 cos(phi) there
	fixedAngles bool
	fixed       bool // the surface is always start

	halfCompliance, volumeCompliance float64 // 1 / 2G and nu / E
}

// NewMohrCoulomb returns a Mohr-Coulomb material with sharp edges and corners.
// A trial stress that no return along the flow directions brings to the surface
// returns to its apex.
func NewMohrCoulomb(p MohrCoulomb) (Material, error) {
	h, err := newHooke(p.Elasticity)
	if err != nil {
		return nil, err
	}
	if err := p.check(); err != nil {
		return nil, err
	}
	m := &mohrCoulomb{hooke: h, parameters: p, kinks: kinksOf(p.Cohesion, p.Friction, p.Dilation)}
	m.halfCompliance, m.volumeCompliance = 1/(2*h.shear), h.lame/(6*h.bulk*h.shear)
	m.surfaceAt(&m.start, 0)
	friction, _ := p.Friction.At(0)
	m.twoCos = 2 * math.Cos(friction*degree)
	m.fixedAngles = isConstant(p.Friction) && isConstant(p.flowCurve())
	m.fixed = m.fixedAngles && isConstant(p.Cohesion)
	if err := m.checkAlong(); err != nil {
		return nil, err
	}
	m.traits = m.findTraits()
	return m, nil
}

func (m *mohrCoulomb) StateSize() int {
	if m.fixed {
		return lastFlowAt
	}
	return lastFlowAt + 6
}

func (m *mohrCoulomb) Traits() Traits { return m.traits }

func (m *mohrCoulomb) Start(s State, stress tensor.Sym) error {
	mean, q := spectral.Invariants(&stress)
	if !finite(mean + q) {
		return ErrNotFinite
	}
	var e spectral.Spectrum
	if y := m.start; y.excludes(&e, &stress, mean, q) {
		if err := y.checkStart(&e.Values); err != nil {
			return err
		}
		// Associated flow finds the nearest stress on the surface.
		y.setAngles(&m.hooke, y.friction, y.friction)
		var r pyramidReturn
		var f principalFrame
		y.project(&r, &m.hooke, &e.Values)
		f.set(&e.Axes)
		f.compose(&stress, r.stress[0], r.stress[1], r.stress[2])
	}
	s.reset(stress)
	return nil
}

// checkStart accepts principal stresses that are outside by no more than
// rounding to four digits explains.
func (y *pyramid) checkStart(s *tensor.Vec) error {
	diameter, sum := s[0]-s[2], s[0]+s[2]
	strength := y.strength.value - sum*y.friction.value
	size := max(y.strength.value, strength)
	switch {
	case s[0]-y.tension > fourDigits*(math.Abs(s[0])+math.Abs(s[2])):
		return fmt.Errorf("%w: the largest principal stress is %.6g, above the tension cut-off %.6g", ErrOutsideSurface, s[0], y.tension)
	case diameter-strength <= fourDigits*min(size+math.Abs(sum), 10*size):
		return nil
	case strength < 0:
		return fmt.Errorf("%w: principal stresses of %.6g and %.6g are more tension than the apex carries", ErrOutsideSurface, s[0], s[2])
	}
	return fmt.Errorf("%w: the principal stresses %.6g and %.6g differ by %.6g, where the strength is %.6g",
		ErrOutsideSurface, s[0], s[2], diameter, strength)
}

// excludes reports whether a finite stress is outside by more than round-off,
// and if so leaves its spectrum in e. The axes are computed only at or beyond the surface.
func (y *pyramid) excludes(e *spectral.Spectrum, s *tensor.Sym, mean, q float64) bool {
	e.Estimate(s, mean, q)
	if y.holds(&e.Values, -spectral.EstimatePrecision*q) {
		return false
	}
	e.Complete()
	return !y.holds(&e.Values, yieldPrecision*(q+math.Abs(mean)))
}

func (m *mohrCoulomb) Update(next, prev State, strain *tensor.Sym, _ float64, tangent *tensor.Tangent) (bool, error) {
	m.predict(next.Stress(), prev.Stress(), strain)
	next.copyHistory(prev)
	next[activeSetAt] = prev[activeSetAt]
	y := &m.start
	if !m.fixed {
		*(*tensor.Sym)(next[lastFlowAt:]) = tensor.Sym(prev[lastFlowAt:])
		if eqps := next[eqpsAt]; eqps != 0 {
			y = new(pyramid)
			m.surfaceAt(y, eqps)
		}
	}
	mean, q := spectral.Invariants(next.Stress())
	if !finite(mean + q) {
		return false, ErrNotFinite
	}
	if !y.holdsAnyLode(mean, q) {
		var trial spectral.Spectrum
		if y.excludes(&trial, next.Stress(), mean, q) {
			err := m.flow(next, &trial, y, tangent)
			return err == nil, err
		}
	}
	m.elasticTangent(tangent)
	return false, nil
}

// flow returns s from its trial stress, which is outside the surface y.
func (m *mohrCoulomb) flow(s State, trial *spectral.Spectrum, y *pyramid, tangent *tensor.Tangent) error {
	var r pyramidReturn
	t := &trial.Values
	y.project(&r, &m.hooke, t)
	var increment float64
	if !m.fixed {
		moved := *y
		y = &moved
		var err error
		increment, err = m.follow(y, &r, t, s[eqpsAt])
		if err != nil {
			return err
		}
	}
	a, b, c := t[0]-r.stress[0], t[1]-r.stress[1], t[2]-r.stress[2]
	if m.fixed {
		increment = principalQ(a, b, c) * (2.0 / 3 * m.halfCompliance)
	}
	lateral := m.volumeCompliance * (a + b + c)
	p0, p1, p2 := a*m.halfCompliance-lateral, b*m.halfCompliance-lateral, c*m.halfCompliance-lateral

	var f principalFrame
	var flow tensor.Sym
	f.set(&trial.Axes)
	f.compose(s.Stress(), r.stress[0], r.stress[1], r.stress[2])
	f.compose(&flow, p0, p1, p2)
	plastic := (*tensor.Sym)(s[plasticStrainAt:])
	for i := range plastic {
		plastic[i] += flow[i]
	}
	s[eqpsAt] += increment
	s[plasticWorkAt] += r.stress[0]*p0 + r.stress[1]*p1 + r.stress[2]*p2
	s[activeSetAt] = float64(r.active)
	if !m.fixed {
		*(*tensor.Sym)(s[lastFlowAt:]) = flow
	}
	if tangent == nil {
		return nil
	}

	var local principalTangent
	y.normalTangent(&local.normal, &m.hooke, r.active)
	if !m.fixed && !m.addHardening(&local.normal, y.drift(&m.hooke, &r), eqpsGradient(a, b, c)) {
		return ErrNotFinite
	}
	m.spin(&local.shear, &r, t)
	local.write(tangent, &f, &trial.Axes)
	return nil
}

// principalQ returns sqrt(3 J2) from principal values.
func principalQ(a, b, c float64) float64 {
	return math.Sqrt(0.5 * ((a-b)*(a-b) + (b-c)*(b-c) + (c-a)*(c-a)))
}

// spin writes the shear stiffnesses. The stress turns with the trial's axes, so
// each is 2 G times the share of a principal difference that the return keeps.
func (m *mohrCoulomb) spin(dst *tensor.Vec, r *pyramidReturn, t *tensor.Vec) {
	s, twoG := &r.stress, 2*m.shear
	dst[0] = twoG * remainingShare(s[0]-s[1], t[0]-t[1])
	dst[1] = twoG * remainingShare(s[1]-s[2], t[1]-t[2])
	dst[2] = twoG * remainingShare(s[0]-s[2], t[0]-t[2])
	if r.active == onCutOff { // the only return that leaves a pair alone, equal or not
		dst[1] = twoG
	}
}

func remainingShare(kept, trial float64) float64 {
	switch {
	case kept <= 0:
		return 0
	case kept >= trial:
		return 1
	}
	return kept / trial
}

// Continuum is the tangent of a vanishing step that flows as the last one did.
// A tied pair of axes has no shear stiffness.
func (m *mohrCoulomb) Continuum(s State, dst *tensor.Tangent) {
	r := pyramidReturn{active: activeSet(s[activeSetAt])}
	if r.active == 0 {
		m.elasticTangent(dst)
		return
	}
	y, guide := m.start, *s.Stress()
	var flow tensor.Sym
	if !m.fixed {
		m.surfaceAt(&y, s[eqpsAt])
		// The flow has the stress's axes, in the same order, and tells tied ones apart.
		flow = tensor.Sym(s[lastFlowAt:])
		if guide.Norm() > 0 && flow.Norm() > 0 {
			guide = guide.Add(flow.Scale(guide.Norm() / flow.Norm()))
		} else {
			guide = guide.Add(flow)
		}
	}
	var e spectral.Spectrum
	var f principalFrame
	e.Decompose(&guide)
	f.set(&e.Axes)

	var local principalTangent
	y.normalTangent(&local.normal, &m.hooke, r.active)
	if !m.fixed {
		r.stress = f.resolve(s.Stress())
		p := f.resolve(&flow)
		m.addHardening(&local.normal, y.drift(&m.hooke, &r), eqpsGradient(p[0], p[1], p[2]))
	}
	if !y.fluid() && r.active&tiedAll != tiedAll {
		local.shear = tensor.Vec{2 * m.shear, 2 * m.shear, 2 * m.shear}
		if r.active&tiedUpper != 0 {
			local.shear[0] = 0
		}
		if r.active&tiedLower != 0 {
			local.shear[1] = 0
		}
	}
	local.write(dst, &f, &e.Axes)
}

func (m *mohrCoulomb) pyramidAt(eqps float64) pyramid {
	y := m.start
	if !m.fixed {
		m.surfaceAt(&y, eqps)
	}
	return y
}

func (m *mohrCoulomb) yieldStrength(h hardening, p float64, direction *tensor.Sym) float64 {
	var e spectral.Spectrum
	e.Decompose(direction)
	y, major, minor := m.pyramidAt(h.eqps), e.Values[0], e.Values[2]
	sin := y.friction.value
	return min((y.strength.value+2*p*sin)/(major-minor+(major+minor)*sin), (y.tension+p)/major)
}

func (m *mohrCoulomb) pressures(h hardening) (least, centre float64) {
	y := m.pyramidAt(h.eqps)
	return max(apexPressure(y.strength.value, 2*y.friction.value), -y.tension), math.Inf(1)
}

// reserve is that of s1 - s3, with the pressure in place of -(s1 + s3) / 2.
func (m *mohrCoulomb) reserve(s State) float64 {
	p := s.Stress().P()
	return greatestGain(s.Eqps(), m.kinks, func(x float64) float64 {
		sin, cos := math.Sincos(max(slopedAt(m.parameters.Friction, x).value, 0) * degree)
		return 2 * (max(slopedAt(m.parameters.Cohesion, x).value, 0)*cos + p*sin)
	})
}

func (m *mohrCoulomb) Reduced(r Reduction) (Material, error) { return m.parameters.reduced(r) }

func (p MohrCoulomb) reduced(r Reduction) (Material, error) {
	p.Cohesion, p.Friction, p.Dilation = r.angles(p.Cohesion, p.Friction, p.Dilation)
	p.Tension /= r.Factor
	return NewMohrCoulomb(p)
}
