package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Verdict says how well the data fixes a parameter.
type Verdict int

// The verdicts.
const (
	Fixed     Verdict = iota
	AtBound           // the best value lies at a bound, or beyond it
	Loose             // its standard error is over half of both its value and its guess
	Entangled         // other parameters can undo its effect
	Idle              // it has no effect
)

// Estimate is a fitted parameter.
type Estimate struct {
	Value         float64
	StandardError float64 // infinite if it is Entangled or Idle, or no residual is spare
	Verdict       Verdict
}

// result takes standard errors from the diagonal of variance (J'J)^-1.
func (s *search) result(iterations int) (Result, error) {
	jacobian, err := s.jacobian(true)
	if err != nil {
		return Result{}, err
	}
	modes, norm := decompose(jacobian, make([]bool, len(s.x))), floats.Norm(s.r, 2)
	result := Result{
		RMS: norm / math.Sqrt(float64(len(s.r))), Spare: len(s.r) - len(modes.values),
		Iterations: iterations, Evaluations: s.evaluations,
	}
	for j, p := range s.parameters {
		var spread, resolved float64
		for k, value := range modes.values {
			spread, resolved = math.Hypot(spread, modes.right[k][j]/value), resolved+square(modes.right[k][j])
		}
		e := Estimate{Value: s.x[j], StandardError: math.Inf(1)}
		switch {
		case p.Min == p.Max:
			e.StandardError = 0
		case mat.Norm(jacobian.ColView(j), 2) <= resolution*modes.largest:
			e.Verdict = Idle
		case resolved < 1-1e-6:
			e.Verdict = Entangled
		default:
			if e.Value == p.Min || e.Value == p.Max {
				e.Verdict = AtBound
			}
			if result.Spare > 0 {
				e.StandardError = norm / math.Sqrt(float64(result.Spare)) * spread * s.size(j)
				if e.StandardError > max(math.Abs(e.Value), s.typical[j])/2 {
					e.Verdict = Loose
				}
			}
		}
		result.Estimates = append(result.Estimates, e)
	}
	return result, nil
}
