package analysis

import (
	"example.com/fem/linsolve"
)

// Solver holds the choices for solving. What a stage leaves unset comes from
// the model, and what that leaves unset is the default.
type Solver struct {
	Tolerance      float64  // 0: unset
	Accuracy       *float64 // of integrating in time; 0 takes the steps as they come
	Method         *linsolve.Method
	Preconditioner *linsolve.Preconditioner
}

const defaultTolerance, defaultAccuracy = 1e-8, 0.01

var defaultSolver = Solver{Tolerance: defaultTolerance, Accuracy: new(defaultAccuracy)}

// chosen reports whether the deck has taken a choice away from the linear solver.
func (s Solver) chosen() bool {
	return s.Method != nil && *s.Method != linsolve.Auto || s.Preconditioner != nil && *s.Preconditioner != linsolve.AutoPreconditioner
}

// over fills what s leaves unset from base.
func (s Solver) over(base Solver) Solver {
	if s.Tolerance == 0 {
		s.Tolerance = base.Tolerance
	}
	if s.Accuracy == nil {
		s.Accuracy = base.Accuracy
	}
	if s.Method == nil {
		s.Method = base.Method
	}
	if s.Preconditioner == nil {
		s.Preconditioner = base.Preconditioner
	}
	return s
}
