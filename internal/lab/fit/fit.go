// Package fit finds the parameters that minimise a sum of squares within bounds,
// by the Levenberg-Marquardt method, and says how well the data fixes each.
package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	mostIterations = 500
	// leastGain is the relative fall in the sum of squares that is worth a step.
	leastGain = 1e-10
	leastStep = 1e-11
)

// Parameter is one unknown. Its bounds may be infinite, and hold the guess.
type Parameter struct {
	Name            string
	Guess, Min, Max float64
}

// Residuals returns the finite misfits at x, always as many.
type Residuals func(x []float64) ([]float64, error)

// Refused is the error of Residuals for values that cannot be tried, such as
// those of an impossible material. The fit steps back from them. Any other error ends it.
type Refused struct{ Cause error }

func (e *Refused) Error() string { return e.Cause.Error() }

// NotConverged says that the fit found no minimum.
type NotConverged struct{ Reason, Reached string }

func (e *NotConverged) Error() string {
	return fmt.Sprintf("no best fit was found; it stopped at %s. %s", e.Reached, e.Reason)
}

// Result is a best fit.
type Result struct {
	Estimates               []Estimate
	RMS                     float64
	Spare                   int // the residuals, less the combinations of parameters that they fix
	Iterations, Evaluations int
}

// search is a fit under way. Steps are measured in each parameter's size, so that units do not matter.
type search struct {
	parameters  []Parameter
	residuals   Residuals
	typical     []float64
	x, r        []float64
	damping     float64 // over the largest squared singular value
	refusal     error   // the latest in this iteration
	evaluations int
}

// Solve fits the parameters, of which there is at least one.
func Solve(parameters []Parameter, residuals Residuals) (Result, error) {
	s := &search{parameters: parameters, residuals: residuals, damping: 1e-2, evaluations: 1}
	for _, p := range parameters {
		s.x = append(s.x, p.Guess)
	}
	var err error
	s.r, err = residuals(s.x)
	if err != nil {
		return Result{}, err
	}
	if err := s.findSizes(); err != nil {
		return Result{}, err
	}
	for iteration := 1; iteration <= mostIterations; iteration++ {
		done, err := s.improve()
		if err != nil {
			return Result{}, err
		}
		if done {
			return s.result(iteration)
		}
	}
	return Result{}, s.notConverged(fmt.Sprintf("It had not converged after %d iterations: try other guesses, bounds, or fewer parameters", mostIterations))
}

func (s *search) notConverged(reason string) error {
	parts := make([]string, len(s.x))
	for i, p := range s.parameters {
		parts[i] = fmt.Sprintf("%s = %.6g", p.Name, s.x[i])
	}
	return &NotConverged{Reason: reason, Reached: strings.Join(parts, ", ")}
}

func (s *search) blocked() error {
	return s.notConverged("The values beyond are refused, so give min and max, or control strain in place of stress: " + s.refusal.Error())
}

// try returns the residuals at x, or nil if x is refused.
func (s *search) try(x []float64) ([]float64, error) {
	s.evaluations++
	r, err := s.residuals(x)
	if _, refused := errors.AsType[*Refused](err); refused {
		s.refusal = err
		return nil, nil
	}
	if err == nil && len(r) != len(s.r) {
		return nil, fmt.Errorf("residuals returned %d numbers at first, and then %d; it must always return as many", len(s.r), len(r))
	}
	return r, err
}

// improve takes one step, and reports whether the minimum is reached.
func (s *search) improve() (done bool, err error) {
	jacobian, err := s.jacobian(false)
	if err != nil {
		return false, err
	}
	s.refusal = nil
	held := s.activeBounds(jacobian)
	modes, norm := decompose(jacobian, held), floats.Norm(s.r, 2)
	if modes.projectedNorm(s.r) <= math.Sqrt(leastGain)*norm {
		return true, nil
	}
	for growth := 2.0; ; s.damping, growth = s.damping*growth, 2*growth {
		x, step := s.boundedStep(jacobian, modes, held)
		if floats.Norm(step, math.Inf(1)) <= leastStep {
			break // a kink, or the floor of rounding
		}
		r, err := s.try(x)
		if err != nil {
			return false, err
		}
		if r == nil || floats.Norm(r, 2) >= norm {
			continue
		}
		gain := 1 - square(floats.Norm(r, 2)/norm)
		expected := 1 - square(floats.Norm(predict(jacobian, s.r, step), 2)/norm)
		s.x, s.r = x, r
		// Nielsen's rule: the better the linear model held, the less damping.
		s.damping *= min(2, max(0.1, 1-math.Pow(2*gain/max(expected, leastGain*gain)-1, 3)))
		if gain > leastGain || growth == 2 {
			return false, nil
		}
		break
	}
	if s.refusal != nil {
		return false, s.blocked()
	}
	return true, nil
}

func square(x float64) float64 { return x * x }

// predict returns r + jacobian step.
func predict(jacobian *mat.Dense, r, step []float64) []float64 {
	after := slices.Clone(r)
	for i := range after {
		after[i] += floats.Dot(jacobian.RawRowView(i), step)
	}
	return after
}

// activeBounds marks the parameters that are at a bound which the descent would cross.
func (s *search) activeBounds(jacobian *mat.Dense) []bool {
	held := make([]bool, len(s.x))
	for j, p := range s.parameters {
		slope := floats.Dot(mat.Col(nil, j, jacobian), s.r)
		held[j] = s.x[j] == p.Min && slope >= 0 || s.x[j] == p.Max && slope <= 0
	}
	return held
}

// boundedStep returns the damped step and its end. A parameter that would cross
// a bound stops there, and the others are found again.
func (s *search) boundedStep(jacobian *mat.Dense, modes modes, held []bool) (x, step []float64) {
	x, step, held = slices.Clone(s.x), make([]float64, len(s.x)), slices.Clone(held)
	damping := s.damping * square(modes.largest)
	for {
		free, crossed := modes.step(predict(jacobian, s.r, step), damping), false
		for j, p := range s.parameters {
			if held[j] {
				continue
			}
			wanted := s.x[j] + free[j]*s.size(j)
			x[j] = min(max(wanted, p.Min), p.Max)
			if x[j] != wanted {
				held[j], crossed, step[j] = true, true, (x[j]-s.x[j])/s.size(j)
			}
		}
		if !crossed {
			break
		}
		modes = decompose(jacobian, held)
	}
	for j := range step {
		step[j] = (x[j] - s.x[j]) / s.size(j)
	}
	return x, step
}
