package constitutive

import (
	"errors"
	"fmt"
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// ErrNoPressure is the error of Cam Clay with no pressure, where it has neither stiffness nor strength.
var ErrNoPressure = errors.New("material.cam_clay needs a pressure p above zero")

// CamClay holds the parameters of Modified Cam Clay: f = q² + M² p (p - pc), with
// K = (1 + E0) p / Kappa and pc = Pc exp((1 + E0) evp / (Lambda - Kappa)).
type CamClay struct {
	M             float64 // q / p at the critical state
	Lambda, Kappa float64 // the slopes of void ratio over ln p, in compression and in swelling
	E0            float64 // the void ratio, held constant
	Pc            float64 // the initial preconsolidation pressure

	// Give one of these. With no Shear, G follows K at Poisson's ratio Nu.
	Nu, Shear float64
}

type camClay struct {
	slope           float64 // M
	swelling, index float64 // kappa and lambda - kappa, over 1 + e0
	pc0             float64
	// G = fixedShear + shearPerP p, where one of the two is zero.
	fixedShear, shearPerP float64
}

// NewCamClay returns a Modified Cam Clay material.
func NewCamClay(p CamClay) (Material, error) {
	switch {
	case !positive(p.M):
		return nil, fmt.Errorf("the slope M must be positive and finite, got %g", p.M)
	case !positive(p.Kappa) || !positive(p.Lambda-p.Kappa):
		return nil, fmt.Errorf("kappa must be positive and lambda above it, got lambda = %g, kappa = %g", p.Lambda, p.Kappa)
	case !positive(p.E0):
		return nil, fmt.Errorf("e0 must be positive and finite, got %g", p.E0)
	case p.Shear != 0 && p.Nu != 0:
		return nil, errors.New("give either nu or G")
	case p.Shear != 0 && !positive(p.Shear):
		return nil, fmt.Errorf("the modulus G must be positive and finite, got %g", p.Shear)
	case !(p.Nu > -1 && p.Nu < 0.5):
		return nil, fmt.Errorf("nu must be between -1 and 0.5, got %g", p.Nu)
	}
	if err := checkPc(p.Pc); err != nil {
		return nil, err
	}
	m := &camClay{slope: p.M, swelling: p.Kappa / (1 + p.E0), index: (p.Lambda - p.Kappa) / (1 + p.E0), pc0: p.Pc, fixedShear: p.Shear}
	if p.Shear == 0 {
		m.shearPerP = 1.5 * (1 - 2*p.Nu) / (1 + p.Nu) / m.swelling
	}
	return m, nil
}

func (*camClay) StateSize() int { return compactingSize }

func (*camClay) Traits() Traits {
	return Traits{Name: "cam_clay", Plastic: true, Softens: true, Dilatant: true, VariableModuli: true, Compacts: true}
}

func (m *camClay) Moduli(s State) (bulk, shear float64) {
	p := s.Stress().P()
	return p / m.swelling, m.fixedShear + m.shearPerP*p
}

func (m *camClay) pc(s State) float64 {
	hardening := compactionOf(s, m.index)
	return hardening.after(0)
}

func (m *camClay) leastPc(stress tensor.Sym) (float64, error) {
	mean, q := spectral.Invariants(&stress)
	p := 0 - mean // never prints as -0
	if !finite(p + q) {
		return 0, ErrNotFinite
	}
	if p <= yieldPrecision*q {
		return 0, fmt.Errorf("%w, but the initial stress has p = %.6g", ErrNoPressure, p)
	}
	t := q / (m.slope * p)
	return p * (1 + t*t), nil
}

func (m *camClay) Start(s State, stress tensor.Sym) error { return m.startWithPc(s, stress, m.pc0) }

func (m *camClay) startWithPc(s State, stress tensor.Sym, pc float64) error {
	least, err := m.leastPc(stress)
	if err != nil {
		return err
	}
	if err := checkPc(pc); err != nil {
		return err
	}
	if least > pc*(1+2*fourDigits) { // both the stress and pc may have been rounded
		return errBeyondPc(stress.P(), stress.Q(), pc, least)
	}
	if !m.admits(stress.P(), stress.Q(), pc, yieldPrecision) {
		stress = stress.Scale(pc / least)
	}
	s.reset(stress)
	s[initialPcAt] = pc
	return nil
}

// admits reports whether (p, q) is in the ellipse, to a relative precision. It
// is false if any of them is infinite or not a number.
func (m *camClay) admits(p, q, pc, precision float64) bool {
	give := precision * (p + q)
	width := q / m.slope
	return width*(width/(p+give))+(p-give) <= pc && finite(give)
}

func (m *camClay) Update(next, prev State, strain *tensor.Sym, _ float64, tangent *tensor.Tangent) (bool, error) {
	var r clayReturn
	r.begin(m, prev.Stress(), strain)
	if !finite(r.p + r.trialQ + r.shearing.Dot(r.shearing)) {
		return false, ErrNotFinite
	}
	pc := m.pc(prev)
	flowed := r.p > 0 && !m.admits(r.p, r.trialQ, pc, pcPrecision(prev, m.index))
	q := r.trialQ
	if flowed {
		r.solve(pc)
		q = r.q
	}
	// A pressure that is lost in the round-off of the deviator is none.
	if r.p <= max(yieldPrecision*q, leastPressure*pc) {
		return false, errPressureLost
	}
	if !finite(r.p + q) {
		return false, ErrNotFinite
	}
	copy(next, prev)
	switch {
	case flowed:
		return true, r.flow(next, tangent)
	case *strain != tensor.Sym{}:
		joinStress(next.Stress(), r.p, 1, &r.trial)
	}
	if tangent != nil {
		// The secant G grows with the step's compression.
		coaxialTangent{across: 2 * r.shear, ni: -2 * r.shearZ / m.swelling, ii: r.p / m.swelling}.write(tangent, &r.shearing)
	}
	return false, nil
}

// leastPressure, relative to pc, is where the squares of stresses near underflow.
const leastPressure = 1e-100

var errPressureLost = fmt.Errorf("%w, but the step takes it to zero", ErrNoPressure)

func (m *camClay) Continuum(s State, dst *tensor.Tangent) {
	var r clayReturn
	r.begin(m, s.Stress(), &tensor.Sym{})
	r.q, r.t = r.trialQ, r.trialQ/(m.slope*r.p)
	c, n, _ := r.linearise()
	c.write(dst, &n)
}

func (m *camClay) elasticStep(stress, strain tensor.Sym) (response elasticResponse) {
	var r clayReturn
	r.begin(m, &stress, &strain)
	joinStress(&response.stress, r.p, 1, &r.trial)
	joinStress(&response.byVolume, -r.p/m.swelling, -2*r.shearZ/m.swelling, &r.shearing)
	response.twoG = 2 * r.shear
	return response
}

func (m *camClay) yieldStrength(h hardening, p float64, _ *tensor.Sym) float64 {
	if p < 0 || p > h.pc {
		return math.Inf(-1)
	}
	return m.slope * math.Sqrt(p*(h.pc-p))
}

func (*camClay) pressures(h hardening) (least, centre float64) { return 0, h.pc / 2 }

func (*camClay) isotropic() bool { return true }

// StoredEnergy has twice the volumetric energy of fixed moduli, as K grows in proportion to p.
func (m *camClay) StoredEnergy(s State) float64 {
	bulk, shear := m.Moduli(s)
	return isotropicEnergy(s.Stress(), 2/(18*bulk), 1/(4*shear))
}

func (*camClay) Reduced(Reduction) (Material, error) {
	return nil, errors.New("cam_clay has no cohesion and friction to reduce")
}
