package stage

import (
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/physics/solids"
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

// The choices where neither the stage nor the model makes one.
const (
	defaultTolerance = 1e-8
	DefaultAccuracy  = 0.01
)

var defaultSolver = Solver{Tolerance: defaultTolerance, Accuracy: new(DefaultAccuracy)}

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

// linearSettings returns the stage's, for laws that have these traits between them.
func (s *Stage) linearSettings(traits model.Traits, finite bool) system.LinearSettings {
	coupled, inertial := s.Procedure.Drainage().Coupled(), s.Procedure.Inertial()
	// One factor serves all the steps of a dynamic or coupled stage.
	c := system.LinearSettings{FavoursFactor: !traits.WellConditioned || inertial || coupled, MayReduce: inertial}
	c.Zoned = !traits.WellConditioned && traits.Isotropic && !traits.VariableModuli && !finite && !inertial && !coupled
	if s.Solver.Method != nil {
		c.Method = *s.Solver.Method
	}
	if c.Method == linsolve.Auto && coupled {
		c.Method = linsolve.GMRES
	}
	if s.Solver.Preconditioner != nil {
		c.Preconditioner = *s.Solver.Preconditioner
	}
	return c
}

// LinearSolver returns about the settings that the stage's would have on one process, to estimate its memory.
func (s *Stage) LinearSolver(m *model.Model) linsolve.Settings {
	traits := m.Layout.Traits()
	return s.linearSettings(traits, m.Definition.Finite).On(m.Mesh, solids.Properties(traits, m.Definition.Finite).Symmetric)
}
