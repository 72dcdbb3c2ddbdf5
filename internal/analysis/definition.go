// Package analysis holds a model's state and takes it through its stages:
// Newton's method, step control, and the queries on the result.
package analysis

import (
	"slices"

	"example.com/fem/bc"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Definition is what a model is made of.
type Definition struct {
	Name      string
	Origin    string     // where it was written, such as "deck.lua:12"; errors begin with it
	Mesh      *mesh.Mesh // validated; the model takes a snapshot of it
	Materials []Assignment
	Gravity   tensor.Vec
	Solver    Solver
	Finite    bool // strain
	Stability bool // find the stability fields at each step
	Cluster   Cluster
}

// Assignment gives a region its material.
type Assignment struct {
	Region   string
	Material *Material
}

// Solver holds the choices for solving. What a stage leaves unset comes from
// the model, and what that leaves unset is the default.
type Solver struct {
	Tolerance      float64 // 0: unset
	Method         *linsolve.Method
	Preconditioner *linsolve.Preconditioner
}

const defaultTolerance = 1e-8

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

// Stage is one part of a model's history.
type Stage struct {
	Kind       Kind
	Name       string // "": the kind's name, numbered when it repeats
	Origin     string
	Steps      int     // 0: one
	Duration   float64 // 0: one
	Ramp       bc.Ramp
	Conditions []bc.Condition
	Solver     Solver

	ResetDisplacement bool
	Remove            []string // regions
	Add               []Assignment
	Water             *Water // nil: as it was
}

// blame puts the stage's place and name in front of err, if there is one.
func (s *Stage) blame(err error) error {
	if err == nil {
		return nil
	}
	return errorAt(s.Origin, "stage %q: %w", s.Name, err)
}

// seepageFeature names what makes the stage deal with excess pore pressure, or returns "".
func (s *Stage) seepageFeature() string {
	switch how := s.Kind.manner(); {
	case how.drainage == flowing:
		return "model:" + how.name
	case how.drainage == sealed:
		return "drained = false"
	case slices.ContainsFunc(s.Conditions, func(c bc.Condition) bool { return c.Kind == bc.Drained }):
		return "bc.drained"
	}
	return ""
}

// Kind is a kind of stage, with the settings of its own. Each has its file.
type Kind interface {
	manner() manner
	// check finds what is wrong with such a stage on a body, before anything is solved.
	check(m *Model, l *layout, first bool) error
	// run takes the model through the stage, recording each step.
	run(r *stageRun) error
}

// manner is how a kind of stage differs from a static one, outside its own run.
type manner struct {
	name         string
	atOnce       bool    // numbers do not ramp, unless the stage says so
	ramp         bc.Ramp // overrides the stage's
	proportional bool    // see bc.Stage
	openEnded    bool    // it takes as many steps as it needs
	drainage     drainage
	growth       float64 // of each step over the last; 0: one
	inertial     bool
	smallStrain  bool // it is not built for finite strain
}

// Size is how large a model is.
type Size struct {
	Elements, Nodes, Unknowns int
	Stages                    int   // pending ones
	Memory                    int64 // an estimate of one rank's peak, in bytes
}
