package constitutive

import (
	"errors"
	"fmt"
	"math"
)

func (p *MohrCoulomb) check() error {
	if err := checkFrictional(angleNames, p.Cohesion, p.Friction, p.Dilation); err != nil {
		return err
	}
	switch {
	case p.Tension < 0 || !finite(p.Tension):
		return fmt.Errorf("tension must be finite and not negative, got %g", p.Tension)
	case p.Tension != 0 && !p.CutOff:
		return errors.New("tension is given, but CutOff is not set")
	}
	return nil
}

func (p *MohrCoulomb) flowCurve() Curve { return flowCurve(p.Friction, p.Dilation) }

// possible reports whether every trial has one return to the surface.
func (y *pyramid) possible() bool {
	return y.friction.value < 1 && math.Abs(y.dilation.value) < 1 &&
		y.stiffness[0] > 0 && y.stiffness[tiedUpper] > 0 && y.stiffness[tiedLower] > 0
}

// checkAt returns an error unless the surface at eqps is possible.
func (m *mohrCoulomb) checkAt(eqps float64) error {
	var y pyramid
	m.surfaceAt(&y, eqps)
	friction, _ := m.parameters.Friction.At(eqps)
	dilation, _ := m.parameters.flowCurve().At(eqps)
	switch {
	case y.possible():
		return nil
	case y.friction.value >= 1:
		return errFriction(friction, eqps)
	case math.Abs(y.dilation.value) >= 1:
		return errDilation(dilation, eqps)
	}
	// An edge always turns singular before a face does.
	edge, sign, stiffness := "compression", -1.0, y.stiffness[tiedUpper]
	if y.stiffness[tiedLower] < stiffness {
		edge, sign, stiffness = "extension", 1, y.stiffness[tiedLower]
	}
	stiffness *= 3 / ((3 + sign*y.friction.value) * (3 + sign*y.dilation.value))
	return fmt.Errorf("dilation is too negative for a unique response: the two planes of the %s edge have a singular interaction; "+
		"G + 9 K alpha alpha_p must be positive there, but is %.6g%s", edge, stiffness, where(eqps))
}

// sampleEqps returns the start, each kink, and where the curves have levelled off.
func (m *mohrCoulomb) sampleEqps() []float64 {
	return append(append([]float64{0}, m.kinks...), farEqps)
}

// checkAlong is checkAt at the sampleEqps. A curve that grows without bound is
// impossible only if a return gets that far.
func (m *mohrCoulomb) checkAlong() error {
	p := &m.parameters
	if !bounded(p.Friction) || !bounded(p.flowCurve()) {
		return m.checkAt(0)
	}
	for _, eqps := range m.sampleEqps() {
		if err := m.checkAt(eqps); err != nil {
			return err
		}
	}
	return nil
}

func (m *mohrCoulomb) findTraits() Traits {
	p, y := &m.parameters, &m.start
	return Traits{
		Name:    "mohr_coulomb",
		Plastic: true,
		// On an edge, eqps depends on how the two planes share the flow and the
		// stress does not. So any curve breaks symmetry, even Tresca's.
		Symmetric: m.fixed && y.friction.value == y.dilation.value,
		Softens:   p.Cohesion.Falls() || p.Friction.Falls(),
		Evolves:   !isConstant(p.Cohesion) || !isConstant(p.Friction),
		Dilatant:  !vanishes(p.flowCurve()) || p.CutOff && (!m.fixed || y.cutsOff()),
		Doubtful:  !isConstant(p.Friction) || m.mayDissipateNegatively() || m.maySnapBack(),
	}
}

// cutsOff reports whether the cut-off comes before the apex.
func (y *pyramid) cutsOff() bool { return finite(y.tension) && y.shear(y.tension, y.tension) < 0 }

// mayDissipateNegatively reports, for constant friction, whether a face's dissipation
// 2 c cos(phi) + (sin(psi) - sin(phi)) (s1 + s3) can be negative.
func (m *mohrCoulomb) mayDissipateNegatively() bool {
	p, y := &m.parameters, &m.start
	friction, _ := p.Friction.At(0)
	least, greatest := p.flowCurve().Range()
	switch {
	case greatest > friction: // under pressure
		return true
	case least >= 0 || vanishes(p.Cohesion):
		return false
	case m.fixed && y.cutsOff(): // s1 + s3 is largest where the face meets the cut-off
		sum := 2*y.tension + y.shear(y.tension, y.tension)/(1-y.friction.value)
		return y.strength.value+(y.dilation.value-y.friction.value)*sum < 0
	}
	return true
}

// maySnapBack reports, for constant friction, whether the cohesion falls steeply
// enough for some direction of flow to make some active set singular.
func (m *mohrCoulomb) maySnapBack() bool {
	p := &m.parameters
	if !p.Cohesion.Falls() {
		return false
	}
	// The least dilation leaves the planes least stiff.
	y := m.start
	least, _ := p.flowCurve().Range()
	dilation, _ := slopedSincos(least, 0)
	y.setAngles(&m.hooke, y.friction, dilation)
	if !y.possible() {
		return true
	}
	for _, eqps := range m.sampleEqps() {
		_, slope := p.Cohesion.At(eqps)
		y.strength.slope = min(y.strength.slope, slope*m.twoCos)
	}
	for tie := range tiedAll {
		for _, active := range []activeSet{onShear | tie, onShear | onCutOff | tie} {
			d := y.drift(&m.hooke, &pyramidReturn{active: active})
			if (p.CutOff || active&onCutOff == 0) && principalQ(d[0], d[1], d[2]) >= 3*m.shear*(1-singularResistance) {
				return true
			}
		}
	}
	return false
}
