package analysis

import (
	"example.com/fem/linsolve"
)

// Solver holds the choices for solving. What a stage leaves unset comes from
// the model, and what that leaves unset is the default.
type Solver struct {
	Tolerance      float64 // 0: unset
	Method         *linsolve.Method
	Preconditioner *linsolve.Preconditioner
}

const defaultTolerance = 1e-8

var defaultSolver = Solver{Tolerance: defaultTolerance}

// chosen reports whether the deck has taken a choice away from the linear solver.
func (s Solver) chosen() bool {
	return s.Method != nil && *s.Method != linsolve.Auto || s.Preconditioner != nil && *s.Preconditioner != linsolve.AutoPreconditioner
}

// over fills what s leaves unset from base.
func (s Solver) over(base Solver) Solver {
	if s.Tolerance == 0 {
		s.Tolerance = base.Tolerance
	}
	if s.Method == nil {
		s.Method = base.Method
	}
	if s.Preconditioner == nil {
		s.Preconditioner = base.Preconditioner
	}
	return s
}
