package analysis

import (
	"slices"

	"example.com/fem/bc"
)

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
	postpones    bool // it may put the state back, and leave its conditions to the next stage
	smallStrain  bool // it is not built for finite strain
}
