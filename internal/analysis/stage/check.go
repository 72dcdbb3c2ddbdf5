package stage

import (
	"errors"
	"math"
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/physics/poro"
	"example.com/fem/linsolve"
)

// Check goes through the stages to come without solving, so that a mistake in the last does not wait for the first to finish.
func (r *Runner) Check(stages []Stage) error {
	if err := r.checkVelocities(stages); err != nil {
		return err
	}
	m := r.Model
	c := checker{model: m, layout: m.WholeLayout, lasting: m.Lasting, displacement: m.Space.Gather(m.Now.Displacement)}
	for i := range stages {
		if err := c.checkBody(&stages[i], i == 0 && len(r.Results) == 0); err != nil {
			return stages[i].Blame(err)
		}
		if err := c.checkConditions(&stages[i], i == 0); err != nil {
			return err
		}
	}
	return nil
}

// checker follows the layout and the conditions from stage to stage.
type checker struct {
	model        *model.Model
	layout       model.Layout
	lasting      bc.Lasting
	displacement []float64 // of the whole mesh, before the first of them
}

func (c *checker) checkBody(stage *Stage, first bool) error {
	m := c.model
	l, placed, err := c.layout.After(m.Whole, stage.Remove, stage.Add)
	if err != nil {
		return err
	}
	err = errors.Join(checkFinite(m, stage), checkDrainage(stage, &l),
		l.CheckPlaced(m.Whole, placed), diagnose.CheckWater(m, stage.Water), stage.Procedure.check(m, &l, first))
	if err != nil {
		return err
	}
	c.layout = l
	diagnose.WarnOfUnmonitored(m, &l)
	diagnose.WarnOfWater(m, &l, stage.Water, stage.Origin)
	diagnose.WarnOfDrains(m, &l, stage.Conditions)
	if stage.Procedure.Drainage() == poro.Undrained {
		diagnose.WarnOfDilation(m, &l)
	}
	if stage.Add != nil {
		diagnose.WarnOfElements(m, &l)
	} else if len(stage.Remove) > 0 && placed == nil {
		stage.label().Warn(m, "what it removes is gone already")
	}
	return nil
}

func (c *checker) checkConditions(stage *Stage, next bool) error {
	m := c.model
	schedule, err := stage.Schedule(m.Whole, &c.layout, c.lasting, c.displacement)
	if err != nil {
		return err
	}
	for _, warning := range schedule.Warnings() {
		m.Log.WarnOnce("", warning)
	}
	// Whether two motions conflict can depend on where the stage starts, which is known only for the next.
	if next {
		if err := schedule.Within(m.Part).Motion(m.Space.NewVector(), stage.Duration); err != nil {
			return err
		}
	}
	drained := make([]bool, len(m.Whole.Nodes()))
	if err := schedule.Drains(make([]float64, len(drained)), drained, stage.Duration); err != nil {
		return err
	}
	if stage.Procedure.Drainage() == poro.Consolidating && !slices.Contains(drained, true) {
		m.Log.WarnOnce(stage.Origin, "model:consolidate has no drain, and boundaries are sealed, so water only moves within the ground and "+
			`the excess pore pressure stays; add one, as in bc.drained("top")`)
	}
	c.lasting, err = schedule.End(stage.Duration)
	if err != nil || stage.Procedure.Inertial() {
		return err
	}
	return stage.Blame(diagnose.CheckSupported(m.Whole, &c.layout, schedule))
}

// checkFinite refuses by name what is not built for finite strain.
func checkFinite(m *model.Model, stage *Stage) error {
	if !m.Definition.Finite {
		return nil
	}
	switch err := stage.Procedure.refuseFinite(); {
	case err != nil:
		return err
	case stage.excessFeature() != "":
		return notAtFiniteStrain(stage.excessFeature())
	case stage.Water != nil:
		return notAtFiniteStrain("water")
	case len(stage.Remove) > 0:
		return notAtFiniteStrain("remove")
	case len(stage.Add) > 0:
		return notAtFiniteStrain("add")
	}
	return nil
}

func checkDrainage(stage *Stage, l *model.Layout) error {
	switch steps := stage.TimeSteps(); {
	case !stage.Procedure.Drainage().Coupled():
		return nil
	case !l.Any((*model.Material).Porous):
		return errors.New("no material has a permeability, so none can carry excess pore pressure")
	case stage.Solver.Method != nil && *stage.Solver.Method == linsolve.CG:
		return errors.New(`the coupled equations are indefinite, so method = "cg" cannot solve them; leave it at "auto"`)
	case !steps.even() && math.Abs(float64(steps.Count-1)*math.Log10(steps.Growth)) > 14:
		return errors.New("with this growth and so many steps, the shortest step is lost in rounding beside the longest")
	}
	return nil
}
