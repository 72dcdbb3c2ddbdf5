package constitutive

import (
	"fmt"
	"math"
	"slices"
)

// Reduction says how strength is reduced.
type Reduction struct {
	// Factor divides cohesion, tan(friction), yield, tension, k and alpha. Dilation
	// is capped at the reduced friction, and associated flow stays associated.
	Factor float64
	// Davis stands an associated law in for a non-associated one, by his approach
	// B: with tan(psi) reduced too, the reduced cohesion and tan(friction) are
	// multiplied by cos(phi) cos(psi) / (1 - sin(phi) sin(psi)).
	Davis bool
}

// Reduced returns the law with less strength and no viscosity, or an elastic law
// as it is. It can go on from the states of m. A plastic law must be Reducible.
func Reduced(m Material, r Reduction) (Material, error) {
	if !positive(r.Factor) {
		return nil, fmt.Errorf("the factor on strength must be positive, got %g", r.Factor)
	}
	if law, ok := m.(Reducible); ok {
		return law.Reduced(r)
	}
	if traits := m.Traits(); traits.Plastic {
		return nil, fmt.Errorf("the strength of %s cannot be reduced: the law does not implement constitutive.Reducible", traits.Name)
	}
	return m, nil
}

func associated(friction, dilation Curve) bool {
	if dilation == nil || dilation == friction {
		return true
	}
	return isConstant(friction) && isConstant(dilation) && slopedAt(friction, 0).value == slopedAt(dilation, 0).value
}

// angles returns the reduced cohesion, friction and dilation.
func (r Reduction) angles(cohesion, friction, dilation Curve) (c, phi, psi Curve) {
	over := sloped{value: 1 / r.Factor}
	reducedFriction := func(x float64) sloped {
		value, slope := strengthAt(friction, x)
		return scaledAngle(sloped{value, slope}, over)
	}
	switch {
	case associated(friction, dilation):
		return divided(cohesion, r.Factor), derive(reducedFriction, friction), nil
	case !r.Davis:
		return divided(cohesion, r.Factor), derive(reducedFriction, friction),
			derive(func(x float64) sloped { return lesser(slopedAt(dilation, x), reducedFriction(x)) }, friction, dilation)
	}
	share := func(x float64) sloped {
		phi := reducedFriction(x)
		return davisShare(phi, lesser(scaledAngle(slopedAt(dilation, x), over), phi))
	}
	return derive(func(x float64) sloped { return slopedAt(cohesion, x).times(over).times(share(x)) }, cohesion, friction, dilation),
		derive(func(x float64) sloped { return scaledAngle(reducedFriction(x), share(x)) }, friction, dilation), nil
}

// davisShare returns cos(phi) cos(psi) / (1 - sin(phi) sin(psi)).
func davisShare(phi, psi sloped) sloped {
	sinPhi, cosPhi := math.Sincos(phi.value * degree)
	sinPsi, cosPsi := math.Sincos(psi.value * degree)
	below := 1 - sinPhi*sinPsi
	return sloped{cosPhi * cosPsi / below, (sinPsi - sinPhi) * (cosPsi*phi.slope - cosPhi*psi.slope) * degree / (below * below)}
}

// scaledAngle returns the angle whose tangent is scale times that of the one given.
func scaledAngle(angle, scale sloped) sloped {
	if math.Abs(angle.value) >= rightAngle { // the tangent would wrap, and hide it from the law that refuses it
		return angle
	}
	tan := math.Tan(angle.value * degree)
	t := sloped{tan, (1 + tan*tan) * angle.slope * degree}.times(scale)
	return sloped{math.Atan(t.value) / degree, t.slope / (1 + t.value*t.value) / degree}
}

func lesser(a, b sloped) sloped {
	if b.value < a.value || b.value == a.value && b.slope < a.slope {
		return b
	}
	return a
}

func slopedAt(c Curve, x float64) sloped {
	value, slope := c.At(x)
	return sloped{value, slope}
}

func divided(c Curve, factor float64) Curve {
	return derive(func(x float64) sloped { return slopedAt(c, x).times(sloped{value: 1 / factor}) }, c)
}

// derived is a curve made from others. Its range and whether it falls are sampled.
type derived struct {
	at              func(x float64) sloped
	kinks           []float64
	least, greatest float64
	falls           bool
}

func derive(at func(x float64) sloped, from ...Curve) Curve {
	start := at(0).value
	if !slices.ContainsFunc(from, func(c Curve) bool { return !isConstant(c) }) {
		return Constant(start)
	}
	c := &derived{at: at, kinks: kinksOf(from...), least: start, greatest: start}
	for _, x := range append([]float64{0, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1}, c.kinks...) {
		here := at(x)
		c.least, c.greatest, c.falls = min(c.least, here.value), max(c.greatest, here.value), c.falls || here.slope < 0
	}
	if slices.ContainsFunc(from, func(c Curve) bool { return !bounded(c) }) {
		c.greatest = math.Inf(1)
	}
	return c
}

func (c *derived) At(x float64) (value, slope float64) {
	here := c.at(x)
	return here.value, here.slope
}

func (c *derived) Range() (least, greatest float64) { return c.least, c.greatest }
func (c *derived) Falls() bool                      { return c.falls }
func (*derived) check() error                       { return nil }
