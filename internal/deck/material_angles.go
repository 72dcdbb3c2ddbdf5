package deck

import (
	"fmt"
	"math"

	"example.com/fem/constitutive"
	"example.com/fem/internal/deck/schema"
)

// greatestOf returns the greatest size that a key of a material takes, if it is a number or a curve, and otherwise 0.
func greatestOf(v schema.Values, name string) float64 {
	switch value := schema.Read[any](v, name).(type) {
	case float64:
		return math.Abs(value)
	case constitutive.Curve:
		least, greatest := value.Range()
		return max(-least, greatest)
	}
	return 0
}

func hasDefaultDilation(v schema.Values) bool {
	return greatestOf(v, "friction") > 0 && !v.Has("dilation") || greatestOf(v, "alpha") > 0 && !v.Has("alpha_p")
}

// inRadians returns the name of a material's angle that looks like radians, or "".
func inRadians(v schema.Values) string {
	// No ground has a friction of under a degree, but a trace of it stands in for none.
	// A dilation can be that small, but is then a round number.
	const trace = 0.06
	if friction := greatestOf(v, "friction"); friction > trace && friction < 1 {
		return "friction"
	}
	if dilation := greatestOf(v, "dilation"); dilation > 0.015 && dilation < 1 && math.Abs(20*dilation-math.Round(20*dilation)) > 1e-9 {
		return "dilation"
	}
	return ""
}

// warningOfRadians has a material's constructor warn of such an angle, once for each place in the deck.
func (r *runner) warningOfRadians(run func(*schema.Call) (any, error)) func(*schema.Call) (any, error) {
	warned := map[string]bool{}
	return func(c *schema.Call) (any, error) {
		if name := inRadians(c.Values); name != "" && !warned[c.Where] {
			warned[c.Where] = true
			angle := greatestOf(c.Values, name)
			r.Host.Warn(fmt.Sprintf("%s: %s = %.4g looks like radians, and angles are in degrees; if %.3g degrees was meant, give that, or use math.deg",
				c.Where, name, angle, angle*180/math.Pi))
		}
		return run(c)
	}
}
