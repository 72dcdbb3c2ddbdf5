package constitutive

import (
	"fmt"
	"math"
)

const (
	degree     = math.Pi / 180
	rightAngle = 90
)

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func positive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

// checkCurve checks that the named parameter is given and well formed.
func checkCurve(name string, c Curve) error {
	if c == nil {
		return fmt.Errorf("%s is required", name)
	}
	if err := c.check(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// checkStrength is checkCurve for a parameter that cannot start below zero.
func checkStrength(name string, c Curve) error {
	if err := checkCurve(name, c); err != nil {
		return err
	}
	if start, _ := c.At(0); start < 0 {
		return fmt.Errorf("%s must not be negative, got %g", name, start)
	}
	return nil
}

// checkFrictional checks a cohesion, a friction and a dilation, which may be nil, under the given names.
func checkFrictional(names frictionalNames, cohesion, friction, dilation Curve) error {
	if err := checkStrength(names.cohesion, cohesion); err != nil {
		return err
	}
	if err := checkStrength(names.friction, friction); err != nil {
		return err
	}
	if err := checkCurve(names.dilation, flowCurve(friction, dilation)); err != nil {
		return err
	}
	_, mostCohesion := cohesion.Range()
	_, mostFriction := friction.Range()
	if mostCohesion == 0 && mostFriction == 0 {
		return fmt.Errorf("%s and %s are both zero, which leaves no strength", names.cohesion, names.friction)
	}
	return nil
}

// frictionalNames are what a deck calls the three curves.
type frictionalNames struct{ cohesion, friction, dilation string }

var angleNames = frictionalNames{"cohesion", "friction", "dilation"}

// flowCurve returns the curve that sets the dilatancy.
func flowCurve(friction, dilation Curve) Curve {
	if dilation == nil {
		return friction
	}
	return dilation
}

// farEqps is beyond any strain: a curve that levels off has done so there.
const farEqps = 1e9

// where ends a message about a parameter at eqps.
func where(eqps float64) string {
	switch eqps {
	case 0:
		return ""
	case farEqps:
		return " at large eqps"
	}
	return fmt.Sprintf(" at eqps = %.6g", eqps)
}

func errFriction(angle, eqps float64) error {
	return fmt.Errorf("friction must be below 90 degrees, but is %g%s", angle, where(eqps))
}

func errDilation(angle, eqps float64) error {
	return fmt.Errorf("dilation must be between -90 and 90 degrees, but is %g%s", angle, where(eqps))
}

// strengthAt is c.At for a strength, which cannot soften below zero.
func strengthAt(c Curve, eqps float64) (value, slope float64) {
	value, slope = c.At(eqps)
	if value < 0 || value == 0 && slope < 0 {
		return 0, 0
	}
	return value, slope
}

// isConstant reports whether c has one value for all x >= 0.
func isConstant(c Curve) bool {
	least, greatest := c.Range()
	return least == greatest
}

// vanishes reports whether c is zero for all x >= 0.
func vanishes(c Curve) bool {
	least, greatest := c.Range()
	return least == 0 && greatest == 0
}

// bounded reports whether c stays finite as x grows.
func bounded(c Curve) bool {
	least, greatest := c.Range()
	return finite(least) && finite(greatest)
}
