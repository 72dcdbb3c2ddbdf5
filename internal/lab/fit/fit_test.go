package fit

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func free(guesses ...float64) (parameters []Parameter) {
	for i, guess := range guesses {
		parameters = append(parameters, Parameter{string(rune('a' + i)), guess, math.Inf(-1), math.Inf(1)})
	}
	return parameters
}

func solve(t *testing.T, parameters []Parameter, f func(x []float64) []float64) Result {
	t.Helper()
	result, err := Solve(parameters, func(x []float64) ([]float64, error) {
		for j, p := range parameters {
			if !(x[j] >= p.Min && x[j] <= p.Max) {
				t.Fatalf("%s = %g is out of bounds", p.Name, x[j])
			}
		}
		return f(x), nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-5*math.Abs(want)) {
		t.Errorf("%s = %.10g, want %.10g", what, got, want)
	}
}

func wantVerdicts(t *testing.T, result Result, want ...Verdict) {
	t.Helper()
	for j, e := range result.Estimates {
		if e.Verdict != want[j] {
			t.Errorf("parameter %d: %+v, want verdict %d", j, e, want[j])
		}
	}
}

func line(x []float64) (r []float64) {
	for i, y := range []float64{1, 3, 4, 8} {
		r = append(r, x[0]+x[1]*float64(i+3)-y)
	}
	return r
}

func TestStraightLineMatchesTheRegressionFormulae(t *testing.T) {
	// Sxx = 5 about a mean of 4.5, Sxy = 11, and the squared misfits sum to 1.8.
	result := solve(t, free(0, 0), line)
	near(t, "intercept", result.Estimates[0].Value, 4-2.2*4.5)
	near(t, "slope", result.Estimates[1].Value, 2.2)
	near(t, "rms", result.RMS, math.Sqrt(1.8/4))
	near(t, "error of the intercept", result.Estimates[0].StandardError, math.Sqrt(0.9*(0.25+4.5*4.5/5)))
	near(t, "error of the slope", result.Estimates[1].StandardError, math.Sqrt(0.9/5))
	wantVerdicts(t, result, Fixed, Fixed)
}

func TestRosenbrockValley(t *testing.T) {
	result := solve(t, free(-1.2, 1), func(x []float64) []float64 { return []float64{10 * (x[1] - x[0]*x[0]), 1 - x[0]} })
	near(t, "a", result.Estimates[0].Value, 1)
	near(t, "b", result.Estimates[1].Value, 1)
	if result.Spare != 0 || !math.IsInf(result.Estimates[0].StandardError, 1) {
		t.Errorf("two residuals gave errors for two parameters: %+v", result)
	}
}

func TestUnitsAndPoorGuessesDoNotMatter(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 200 {
		height, rate := math.Pow(10, 24*random.Float64()-12), math.Pow(10, 12*random.Float64()-6)
		parameters := free(height*math.Pow(10, 2*random.Float64()-1), rate*math.Pow(10, 1.5*random.Float64()-1), 0)
		parameters[1].Min = 0
		result := solve(t, parameters, func(x []float64) (r []float64) {
			for i := range 20 {
				at := 0.2 * float64(i) / rate
				r = append(r, x[0]*math.Exp(-x[1]*at)+x[2]-height*(math.Exp(-rate*at)+0.5))
			}
			return r
		})
		near(t, "height", result.Estimates[0].Value, height)
		near(t, "rate", result.Estimates[1].Value, rate)
		near(t, "offset", result.Estimates[2].Value, height/2)
		if t.Failed() {
			t.Fatalf("trial %d: %+v", trial, parameters)
		}
	}
}

func TestBounds(t *testing.T) {
	for _, slope := range []Parameter{{"b", 1, 0, 2}, {"b", 2, 2, 2}} {
		result := solve(t, append(free(1), slope), line)
		near(t, "intercept", result.Estimates[0].Value, 4-2*4.5)
		near(t, "slope", result.Estimates[1].Value, 2)
		if bounded := result.Estimates[1].Verdict == AtBound; bounded != (slope.Min < slope.Max) {
			t.Errorf("%+v: %+v", slope, result)
		}
	}
	near(t, "slope, from a bound", solve(t, append(free(1), Parameter{"b", 0, 0, 9}), line).Estimates[1].Value, 2.2)
}

func TestParametersThatTheDataDoesNotFix(t *testing.T) {
	result := solve(t, free(-1, 1, 2, 7), func(x []float64) []float64 { return line([]float64{x[0], x[1] * x[2]}) })
	wantVerdicts(t, result, Fixed, Entangled, Entangled, Idle)
	near(t, "product", result.Estimates[1].Value*result.Estimates[2].Value, 2.2)
	near(t, "idle parameter", result.Estimates[3].Value, 7)
	wantVerdicts(t, solve(t, free(1), func(x []float64) []float64 { return []float64{x[0] - 30, x[0] + 28} }), Loose)
}

func TestRefusals(t *testing.T) {
	refusals := 0
	towards := func(goal float64) Residuals {
		return func(x []float64) ([]float64, error) {
			if x[0] < 1 {
				refusals++
				return nil, &Refused{errors.New("too small")}
			}
			return []float64{math.Log(x[0] / goal)}, nil
		}
	}
	result, err := Solve(free(100), towards(2))
	if err != nil || refusals == 0 {
		t.Fatalf("%d refusals: %v", refusals, err)
	}
	near(t, "a", result.Estimates[0].Value, 2)
	_, err = Solve(free(100), towards(0.5))
	if _, ok := errors.AsType[*NotConverged](err); !ok || !strings.Contains(err.Error(), "too small") {
		t.Errorf("a fit that ends against a refusal gave %v", err)
	}
}

func TestTheCountOfResidualsMayNotChange(t *testing.T) {
	var r []float64
	_, err := Solve(free(1), func([]float64) ([]float64, error) { r = append(r, 1); return r, nil })
	if err == nil || !strings.Contains(err.Error(), "as many") {
		t.Error(err)
	}
}
