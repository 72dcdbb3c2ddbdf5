package constitutive

import (
	"errors"
	"fmt"
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// Junction says how a cap meets its shear line.
type Junction uint8

// The junctions.
const (
	JunctionSmooth Junction = iota // the ellipse is tangent to the line
	JunctionCorner                 // the top of the ellipse is on the line
)

// String returns the junction's name in a deck.
func (j Junction) String() string {
	switch j {
	case JunctionSmooth:
		return "smooth"
	case JunctionCorner:
		return "corner"
	}
	return fmt.Sprintf("Junction(%d)", uint8(j))
}

// Cap holds the parameters of a Drucker-Prager shear line q = d + m p, closed by
// the ellipse (q / M)² + ((p - pc) / (R pc))² = 1, which hardens as
// pc = Pc exp(evp / (Lambda - Kappa)).
type Cap struct {
	// Cone is the elasticity and the shear line. Its curves are constant, and it has no backstress.
	Cone DruckerPrager

	Pc            float64 // the initial centre of the ellipse
	R             float64
	Lambda, Kappa float64
	Junction      Junction

	// Hexagonal gives the whole surface Mohr-Coulomb's deviatoric section, with
	// q unchanged in triaxial compression: a deck's shear = "mohr_coulomb".
	Hexagonal bool
}

type capped struct {
	hooke
	capMeridian
	parameters Cap
	index      float64 // lambda - kappa
	hexagon    hexagon // zero for a round section
	// overInscribed is the strength in triaxial compression over the least in any direction.
	overInscribed float64
}

// NewCap returns a cap material.
func NewCap(p Cap) (Material, error) {
	h, err := newHooke(p.Cone.Elasticity)
	if err != nil {
		return nil, err
	}
	line, err := newShearLine(&p.Cone, &h)
	if err != nil {
		return nil, err
	}
	if err := p.check(line.m.value); err != nil {
		return nil, err
	}
	m := &capped{hooke: h, parameters: p, index: p.Lambda - p.Kappa, overInscribed: 1}
	m.capMeridian = capMeridian{d: line.d.value, m: line.m.value, mg: line.mg.value, ratio: p.R}
	m.smooth = p.Junction == JunctionSmooth && m.m > 0 // a level line touches the top
	if p.Hexagonal {
		sin := 3 * m.m / (6 + m.m) // the friction that alpha matches in compression
		if p.Cone.Friction != nil {
			angle, _ := p.Cone.Friction.At(0)
			sin = math.Sin(angle * degree)
		}
		if sin >= 1 {
			return nil, fmt.Errorf(`shear = "mohr_coulomb" needs alpha below 1 / sqrt(3), a friction of 90 degrees, got %g`, p.Cone.Alpha)
		}
		a := (3 + sin) / (3 - sin)
		m.hexagon, m.overInscribed = hexagon(a), math.Sqrt(4*(a*a-a+1)/3)
	}
	return m, nil
}

func newShearLine(p *DruckerPrager, h *hooke) (line cone, err error) {
	curves, err := newConeCurves(p)
	if err != nil {
		return line, err
	}
	if !curves.fixedSlopes || !isConstant(curves.cohesion) {
		names := curves.names()
		return line, fmt.Errorf("a cap's %s, %s and %s must be constant", names.cohesion, names.friction, names.dilation)
	}
	if len(p.Kinematic) > 0 {
		return line, errors.New("a cap takes no kinematic hardening")
	}
	curves.at(&line, 0)
	return line, curves.checkAt(0, &line, h)
}

func (p *Cap) check(slope float64) error {
	switch {
	case p.Junction > JunctionCorner:
		return errors.New(`junction must be "smooth" or "corner"`)
	case !positive(p.R):
		return fmt.Errorf("the ratio R must be positive and finite, got %g", p.R)
	case p.Junction == JunctionSmooth && slope > 0 && p.R >= 1:
		return fmt.Errorf(`a smooth cap with friction needs R below 1 for a unique response, got %g; junction = "corner" takes any R`, p.R)
	case !(p.Kappa >= 0) || !positive(p.Lambda-p.Kappa):
		return fmt.Errorf("kappa must not be negative and lambda must be above it, got lambda = %g, kappa = %g", p.Lambda, p.Kappa)
	}
	return checkPc(p.Pc)
}

func (*capped) StateSize() int { return compactingSize }

func (m *capped) Traits() Traits {
	return Traits{
		Name: "cap", Plastic: true, Dilatant: true, Compacts: true,
		Softens:  m.m > 0 || m.mg > 0, // dilation, if only at the apex, shrinks the cap
		Doubtful: m.mg < 0 || m.mg > m.m,
	}
}

func (m *capped) pc(s State) float64 {
	hardening := compactionOf(s, m.index)
	return hardening.after(0)
}

// measure returns p, and the q in triaxial compression that is as near to yield as the stress.
func (m *capped) measure(stress *tensor.Sym) (p, q float64) {
	mean, q := spectral.Invariants(stress)
	if m.hexagon != 0 && finite(mean+q) {
		_, deviator := splitStress(stress)
		var principal sextant
		principal.set(m.hexagon, &deviator)
		q = principal.q()
	}
	return -mean, q
}

// underLine returns measure, moved onto the shear line if it is above it by no more than rounding.
func (m *capped) underLine(stress *tensor.Sym) (p, q float64, err error) {
	p, q = m.measure(stress)
	line := m.line(p)
	if err := checkStart(-p, q, line, max(m.d, line)); err != nil {
		return 0, 0, err
	}
	if line < 0 {
		return -m.d / m.m, 0, nil
	}
	return p, min(q, line), nil
}

func (m *capped) leastPc(stress tensor.Sym) (float64, error) {
	p, q, err := m.underLine(&stress)
	if err != nil {
		return 0, err
	}
	return m.pcThrough(p, q), nil
}

func (m *capped) Start(s State, stress tensor.Sym) error {
	return m.startWithPc(s, stress, m.parameters.Pc)
}

func (m *capped) startWithPc(s State, stress tensor.Sym, pc float64) error {
	p, q, err := m.underLine(&stress)
	if err != nil {
		return err
	}
	if err := checkPc(pc); err != nil {
		return err
	}
	if givenP, givenQ := m.measure(&stress); !m.admits(givenP, givenQ, pc, yieldPrecision) {
		// Both the stress and pc may have been rounded.
		if !m.admits(p, q, pc, 2*fourDigits) {
			return errBeyondPc(p, stress.Q(), pc, m.pcThrough(p, q))
		}
		p, q = m.nearby(p, q, pc)
		_, deviator := splitStress(&stress)
		scale := 0.0
		if givenQ > 0 {
			scale = q / givenQ
		}
		joinStress(&stress, p, scale, &deviator)
	}
	s.reset(stress)
	s[initialPcAt] = pc
	return nil
}

func (m *capped) Update(next, prev State, strain *tensor.Sym, _ float64, tangent *tensor.Tangent) (bool, error) {
	m.predict(next.Stress(), prev.Stress(), strain)
	next.copyHistory(prev)
	next[initialPcAt] = prev[initialPcAt]
	mean, q := spectral.Invariants(next.Stress())
	if !finite(mean + q) {
		return false, ErrNotFinite
	}
	pc, precision := m.pc(next), pcPrecision(next, m.index)
	// Most elastic steps lie within the hexagon's inscribed circle, and so need no principal stresses.
	if !m.admits(-mean, q*m.overInscribed, pc, precision) {
		var r capReturn
		r.begin(m, next.Stress(), compactionOf(next, m.index), pc)
		if m.hexagon == 0 || !m.admits(r.trialP, r.face.q, pc, precision) {
			r.solve()
			err := r.flow(next, tangent)
			return err == nil, err
		}
	}
	m.elasticTangent(tangent)
	return false, nil
}

func (m *capped) Continuum(s State, dst *tensor.Tangent) {
	var r capReturn
	r.begin(m, s.Stress(), compactionOf(s, m.index), m.pc(s))
	r.locateOnSurface(pcPrecision(s, m.index))
	r.writeTangent(dst, r.rates())
}

// ambiguous reports a trial that returned to the cap, but that contracting flow
// could as well have taken to the shear line.
func (m *capped) ambiguous(next, prev State) bool {
	if m.mg >= 0 {
		return false
	}
	var trial tensor.Sym
	flow := next.PlasticStrain().Sub(prev.PlasticStrain())
	m.predict(&trial, next.Stress(), &flow)
	var r capReturn
	r.begin(m, &trial, compactionOf(prev, m.index), m.pc(prev))
	return r.trialP >= r.pc && r.toLine()
}

func (m *capped) yieldStrength(h hardening, p float64, direction *tensor.Sym) float64 {
	_, inCompression := m.measure(direction)
	if h.pc == 0 && p > 0 {
		return math.Inf(-1)
	}
	return m.strength(p, max(h.pc, math.SmallestNonzeroFloat64)) / inCompression
}

func (m *capped) pressures(h hardening) (least, centre float64) { return apexPressure(m.d, m.m), h.pc }

func (m *capped) Reduced(r Reduction) (Material, error) { return m.parameters.reduced(r) }

func (p Cap) reduced(r Reduction) (Material, error) {
	if err := p.Cone.reduce(r); err != nil {
		return nil, err
	}
	return NewCap(p)
}
