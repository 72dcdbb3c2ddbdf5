// Package stage takes a model through one stage. Each procedure has a file, in which it
// composes the terms of a system and chooses what controls its increments.
package stage

import (
	"cmp"
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/physics/poro"
	"example.com/fem/mesh"
)

// Stage is one part of a model's history.
type Stage struct {
	Procedure  Procedure
	Name       string // "": the procedure's name, numbered when it repeats
	Origin     string
	Steps      int     // 0: one
	Duration   float64 // 0: one
	Ramp       bc.Ramp
	Conditions []bc.Condition
	Solver     Solver

	ResetDisplacement bool
	Remove            []string // regions
	Add               []model.Assignment
	Water             *model.Water // nil: as it was
}

// Resolve fills in what the stage leaves unset, from the model's choices and the defaults.
func (s *Stage) Resolve(solver Solver) {
	s.Steps, s.Duration = max(s.Steps, 1), cmp.Or(s.Duration, 1)
	s.Solver = s.Solver.over(solver).over(defaultSolver)
	s.Ramp = s.Procedure.ramp(s.Ramp)
}

// TimeSteps returns how the stage is divided.
func (s *Stage) TimeSteps() TimeSteps { return s.Procedure.timeSteps(s.Steps) }

// Blame puts the stage's place and name in front of err, if there is one.
func (s *Stage) Blame(err error) error {
	if err == nil {
		return nil
	}
	return model.ErrorAt(s.Origin, "stage %q: %w", s.Name, err)
}

func (s *Stage) label() diagnose.Stage { return diagnose.Stage{Name: s.Name, Origin: s.Origin} }

func (s *Stage) ramps() bool { return s.Ramp.Or(true) }

// Constructs reports whether it has a remove or an add.
func (s *Stage) Constructs() bool { return s.Remove != nil || s.Add != nil }

// HasWater reports whether it sets a water table, or deals with excess pore pressure.
func (s *Stage) HasWater() bool { return s.Water != nil || s.excessFeature() != "" }

// excessFeature names what makes the stage deal with excess pore pressure, or returns "".
func (s *Stage) excessFeature() string {
	switch drainage := s.Procedure.Drainage(); {
	case drainage == poro.Consolidating:
		return "model:" + s.Procedure.Name()
	case drainage == poro.Undrained:
		return "drained = false"
	case slices.ContainsFunc(s.Conditions, func(c bc.Condition) bool { return c.Kind == bc.Drained }):
		return "bc.drained"
	}
	return ""
}

// Schedule returns the stage's conditions on a layout of the whole mesh, over those that last
// from earlier stages. start is the displacement of the whole mesh, or nil for none.
func (s *Stage) Schedule(whole *mesh.Mesh, l *model.Layout, lasting bc.Lasting, start []float64) (*bc.Schedule, error) {
	stage := bc.Stage{Conditions: s.Conditions, Duration: s.Duration, Ramp: s.Ramp, Proportional: s.Procedure.proportional(), Lasting: lasting}
	if !s.ResetDisplacement {
		stage.Displacement = start
	}
	if slices.Contains(l.Of, model.Absent) {
		stage.Active = l.Active()
	}
	return bc.NewSchedule(whole, stage)
}
