package nonlinear

import (
	"math"
	"testing"

	"example.com/fem/internal/nonlinear/limit"
)

// A shift μ turns the elastic response c into c / (1 + μ), so the distance for each unit of the factor is -c μ / (1 + μ).
func TestOnlyAFallThatTheShiftExplainsIsDamped(t *testing.T) {
	const compliance = 2
	for name, c := range map[string]struct {
		properties  Properties
		iterations  int
		rate, shift float64
		want        bool
	}{
		"just within":          {symmetric, 2, -1.49, 3, true},
		"just beyond":          {symmetric, 2, -1.51, 3, false},
		"within a small shift": {symmetric, 5, -0.39, 0.25, true},
		"beyond a small shift": {symmetric, 5, -0.41, 0.25, false},
		"no shift":             {symmetric, 2, -1e-9, 0, false},
		"rising":               {symmetric, 2, 0.1, 3, false},
		"the first correction": {symmetric, 1, -1, 3, false},
		"convex":               {convex, 2, -1, 3, false},
	} {
		p := newPulled(t, newToy(1, nil, c.properties), compliance, 1, 1).path
		p.newton.iterations = c.iterations
		if got := p.isDamped(c.rate, c.shift); got != c.want {
			t.Errorf("%s: damped is %v", name, got)
		}
	}
}

// The toy has the size 100, so the rule ends its path at a movement of 25.
func TestAStepEndsJustBeyondTheFarthestMovement(t *testing.T) {
	none := math.Inf(1)
	for name, c := range map[string]struct {
		distances       []float64
		movement, moved float64
		want            float64
	}{
		"5% beyond, at the last step's rate": {[]float64{6, 4}, 15, 2, 1.05 * 10 * 4 / 2},
		"at least a tenth of the path":       {[]float64{6, 4}, 24.99, 2, 1},
		"at the start":                       {nil, 0, 2, none},
		"beyond it already":                  {[]float64{6, 4}, 26, 2, none},
		"after a step back":                  {[]float64{6, 4}, 15, -2, none},
		"after an elastic step":              {[]float64{1e-9}, 15, 2, none},
	} {
		s := newSought(t, newToy(1, nil, convex), 1, 1, LimitSettings{})
		s.search.Curve = limit.Curve{}
		s.search.Curve.Add(0, 0)
		for _, distance := range c.distances {
			s.search.Curve.Add(distance, 1)
		}
		s.moved, s.search.Point = c.moved, limit.Point{Factor: 1, Movement: c.movement, Elastic: 1, ElasticMovement: 1}
		if got := s.search.stepLimit(); got != c.want && !(math.Abs(got-c.want) < 1e-12) {
			t.Errorf("%s: the limit is %g, not %g", name, got, c.want)
		}
	}
}
