package fem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
)

// Stage is one part of a model's history. The zero value is a static stage of one step.
type Stage struct {
	Kind Kind // nil is Static{}
	// Name is by default that of the kind, numbered when it repeats: "static", "static2".
	Name string
	// Steps are equal, and each is a row of the history. Inside a step the solver chooses
	// its increments. The default is 1.
	Steps int
	// Duration is the time at the stage's end, which runs from 0 in each stage. The default is 1.
	Duration float64

	// Conditions last into later stages. With no Axes, a bc.Fix holds x, y and z, and a
	// bc.Rigid ties z. With no Value, a bc.Drained prescribes 0.
	Conditions []bc.Condition
	// Ramp says how numbers reach their values. By default they ramp, except in Dynamic and Consolidate.
	Ramp bc.Ramp

	// ResetDisplacement zeroes displacement and strain at the start.
	ResetDisplacement bool
	// Remove lists the regions to excavate. Their forces are released over the stage.
	Remove []string
	// Add places regions, free of stress. One that is already there is replaced.
	Add []Assignment
	// Water sets the water table, which lasts. If nil, the table stays as it was.
	Water *Water

	Solver Solver
}

// Water is a water table. Up is opposite to gravity.
type Water struct {
	Level, UnitWeight float64
	Dry               []string // removed regions that free water is kept out of
}

// convertStage checks s, and returns it as the analysis takes it.
func (m *Model) convertStage(s *Stage, origin string) (out stage.Stage, err error) {
	out = stage.Stage{
		Name: s.Name, Origin: origin, Steps: s.Steps, Duration: s.Duration, Ramp: s.Ramp,
		Conditions: slices.Clone(s.Conditions), ResetDisplacement: s.ResetDisplacement, Remove: slices.Clone(s.Remove),
	}
	out.Procedure, err = convertKind(s.Kind)
	if err != nil {
		return out, err
	}
	out.Solver, err = s.Solver.convert()
	if err != nil {
		return out, err
	}
	out.Add, err = m.convertAssignments("the stage's Add", s.Add)
	if err != nil {
		return out, err
	}
	for i := range out.Conditions {
		c := &out.Conditions[i]
		if c.Kind < bc.Fix || c.Kind > bc.Drained {
			return out, fmt.Errorf("the condition on %q: its Kind is missing, or is none of package bc's", c.Set)
		}
		if err := completeCondition(c, origin); err != nil {
			return out, fmt.Errorf("%v: %w", c, err)
		}
	}
	if w := s.Water; w != nil {
		out.Water = &model.Water{Level: w.Level, UnitWeight: w.UnitWeight, Dry: slices.Clone(w.Dry)}
		err = cmp.Or(finite.check("Water.Level", w.Level), notNegative.check("Water.UnitWeight", w.UnitWeight))
	}
	return out, cmp.Or(err, stepCount.check("Steps", float64(s.Steps)), notNegative.check("Duration", s.Duration), checkRamp(s.Ramp))
}

func checkRamp(r bc.Ramp) error {
	if r > bc.AtOnce {
		return errors.New("its Ramp is none of package bc's")
	}
	return nil
}
