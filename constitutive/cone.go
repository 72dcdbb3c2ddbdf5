package constitutive

import (
	"errors"
	"fmt"
	"math"
)

// Match says in which test a Drucker-Prager cone has Mohr-Coulomb's strength.
type Match uint8

// The matches. The zero value is triaxial compression.
const (
	MatchCompression Match = iota
	MatchExtension
	MatchPlaneStrain
)

// String returns the match's name in a deck.
func (m Match) String() string {
	switch m {
	case MatchCompression:
		return "compression"
	case MatchExtension:
		return "extension"
	case MatchPlaneStrain:
		return "plane_strain"
	}
	return fmt.Sprintf("Match(%d)", uint8(m))
}

// factors returns 3 sqrt(3) alpha and sqrt(3) k / c for an angle that changes
// at the given rate, both in degrees.
func (m Match) factors(angle, rate float64) (friction, cohesion sloped) {
	if math.Abs(angle) > rightAngle { // a root search may pass beyond 90 degrees, though no return may end there
		angle, rate = math.Copysign(rightAngle, angle), 0
	}
	sin, cos := math.Sincos(angle * degree)
	// The factors are sin / d and cos / d; turn is d's derivative by the angle.
	var d, turn float64
	switch m {
	case MatchCompression:
		d, turn = (3-sin)/6, -cos/6
	case MatchExtension:
		d, turn = (3+sin)/6, cos/6
	case MatchPlaneStrain:
		d = math.Sqrt(3+sin*sin) / 3
		turn = sin * cos / (9 * d)
	}
	rate *= degree / (d * d)
	return sloped{sin / d, (cos*d - sin*turn) * rate}, sloped{cos / d, -(sin*d + cos*turn) * rate}
}

// cone is a Drucker-Prager surface q = d + m p at one value of eqps, with the
// slope mg of its potential: d = sqrt(3) k, m = 3 sqrt(3) alpha.
type cone struct{ d, m, mg sloped }

// strength returns q on the cone at a mean stress: negative beyond the apex.
func (c *cone) strength(mean float64) float64 { return c.d.value - c.m.value*mean }

// coneCurves gives the cone over eqps, from either set of parameters.
type coneCurves struct {
	cohesion, friction, dilation Curve // or k, alpha and alpha_p
	angles                       bool
	match                        Match

	// Angles that never change need their sines only once.
	fixedSlopes bool
	unit        cone // the cone of unit cohesion, if fixedSlopes
}

func newConeCurves(p *DruckerPrager) (coneCurves, error) {
	direct := p.Alpha != 0 || p.K != nil || p.AlphaP != nil
	angles := p.Cohesion != nil || p.Friction != nil || p.Dilation != nil
	switch {
	case direct == angles:
		return coneCurves{}, errors.New("give either alpha, k and alpha_p, or cohesion, friction and dilation")
	case p.Match > MatchPlaneStrain:
		return coneCurves{}, errors.New(`match must be "compression", "extension" or "plane_strain"`)
	case direct && p.Match != MatchCompression:
		return coneCurves{}, errors.New("match goes with cohesion and friction, not with alpha and k")
	}
	c := coneCurves{cohesion: p.K, friction: Constant(p.Alpha), dilation: p.AlphaP}
	if angles {
		c = coneCurves{cohesion: p.Cohesion, friction: p.Friction, dilation: p.Dilation, angles: true, match: p.Match}
	}
	if err := checkFrictional(c.names(), c.cohesion, c.friction, c.dilation); err != nil {
		return coneCurves{}, err
	}
	c.unitAt(&c.unit, 0)
	c.fixedSlopes = isConstant(c.friction) && isConstant(c.flowCurve())
	return c, nil
}

// cylinderCurves gives von Mises's surface q = yield as a cone.
func cylinderCurves(yield Curve) coneCurves {
	return coneCurves{cohesion: yield, friction: Constant(0), fixedSlopes: true, unit: cone{d: sloped{value: 1}}}
}

func (c *coneCurves) names() frictionalNames {
	if c.angles {
		return angleNames
	}
	return frictionalNames{"k", "alpha", "alpha_p"}
}

func (c *coneCurves) flowCurve() Curve { return flowCurve(c.friction, c.dilation) }

// mayDissipateNegatively reports whether stress : dep = x (d + (m - mg) p) can
// be negative: in tension if the flow contracts, and under pressure if mg > m.
func (c *coneCurves) mayDissipateNegatively() bool {
	if c.dilation == nil {
		return false
	}
	leastDilation, _ := c.dilation.Range()
	leastFriction, _ := c.friction.Range()
	carriesTension := !vanishes(c.cohesion) || leastFriction <= 0
	return leastDilation < 0 && carriesTension || mayExceed(c.dilation, c.friction)
}

// at writes the cone at eqps.
func (c *coneCurves) at(dst *cone, eqps float64) {
	if c.fixedSlopes {
		*dst = c.unit
	} else {
		c.unitAt(dst, eqps)
	}
	strength, hardening := strengthAt(c.cohesion, eqps)
	dst.d = sloped{strength * dst.d.value, hardening*dst.d.value + strength*dst.d.slope}
}

// unitAt writes the cone of unit cohesion. With no dilation curve the flow is associated.
func (c *coneCurves) unitAt(dst *cone, eqps float64) {
	dst.m, dst.d = c.factors(strengthAt(c.friction, eqps))
	dst.mg = dst.m
	if c.dilation != nil {
		dst.mg, _ = c.factors(c.dilation.At(eqps))
	}
}

func (c *coneCurves) factors(value, slope float64) (friction, cohesion sloped) {
	if c.angles {
		return c.match.factors(value, slope)
	}
	return sloped{3 * sqrt3 * value, 3 * sqrt3 * slope}, sloped{value: sqrt3}
}

// checkAt returns an error if the parameters are impossible at eqps, where the cone is at.
func (c *coneCurves) checkAt(eqps float64, at *cone, h *hooke) error {
	if c.angles {
		if angle, _ := c.friction.At(eqps); angle >= rightAngle {
			return errFriction(angle, eqps)
		}
		if c.dilation != nil {
			if angle, _ := c.dilation.At(eqps); math.Abs(angle) >= rightAngle {
				return errDilation(angle, eqps)
			}
		}
	}
	if stiffness := h.shear + h.bulk*at.m.value*at.mg.value/3; stiffness <= 0 {
		return fmt.Errorf("%s is too negative for a unique response: G + 9 K alpha alpha_p must be positive, but is %.6g%s",
			c.names().dilation, stiffness, where(eqps))
	}
	return nil
}

// checkAlong is checkAt at the start, at each kink and where the curves level
// off. A curve that grows without bound is impossible only if a return gets that far.
func (c *coneCurves) checkAlong(h *hooke) error {
	places := []float64{0}
	if bounded(c.friction) && bounded(c.flowCurve()) {
		places = append(append(places, kinksOf(c.friction, c.dilation)...), farEqps)
	}
	for _, eqps := range places {
		var at cone
		c.at(&at, eqps)
		if err := c.checkAt(eqps, &at, h); err != nil {
			return err
		}
	}
	return nil
}
