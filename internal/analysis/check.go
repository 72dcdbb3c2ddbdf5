package analysis

import (
	"time"

	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/timing"
	"example.com/fem/linsolve"
)

// Check does all that Solve does before it solves, and returns the model's size.
// The observer hears only notes and warnings.
func (a *Model) Check() (diagnose.Size, error) {
	world := a.model.World
	if err := world.Agree(a.prepare()); err != nil {
		return diagnose.Size{}, err
	}
	if _, err := a.history.row(); err != nil {
		return diagnose.Size{}, err
	}
	size, err := a.measureSize()
	if err != nil {
		return size, err
	}
	return size, world.Agree(diagnose.CheckFits(a.model, size))
}

// prepare builds the initial state if there is none, and finds the mistakes in the pending stages.
func (a *Model) prepare() error {
	defer timing.Setup.Since(time.Now())
	if m := a.model; !a.started() {
		if err := m.World.Agree(diagnose.CheckFits(m, diagnose.EstimateSize(m))); err != nil {
			return err
		}
		if err := m.World.Agree(a.log.AdoptFormulations()); err != nil {
			return err
		}
		if err := stage.Start(m, a.pending); err != nil {
			return err
		}
		diagnose.WarnOfElements(m, &m.WholeLayout)
		diagnose.WarnOfGravity(m)
	}
	return a.runner.Check(a.pending)
}

func (a *Model) measureSize() (diagnose.Size, error) {
	size, err := diagnose.MeasureSize(a.model, func(yield func(linsolve.Settings) bool) {
		for i := range a.pending {
			if !yield(a.pending[i].LinearSolver(a.model)) {
				return
			}
		}
	})
	size.Stages = len(a.pending)
	return size, err
}

// checkMemoryClosely refuses what Check would, but spares a model far from the limit the cost of measuring.
func (a *Model) checkMemoryClosely() error {
	m := a.model
	if a.started() || !m.Part.IsWhole() || memory.Fits(2*diagnose.EstimateSize(m).Memory, 1) {
		return nil
	}
	size, err := a.measureSize()
	if err != nil {
		return err
	}
	return diagnose.CheckFits(m, size)
}
