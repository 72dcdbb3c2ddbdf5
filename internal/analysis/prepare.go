package analysis

import (
	"errors"
	"fmt"
	"time"

	"example.com/fem/bc"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/timing"
	"example.com/fem/tensor"
)

// prepare builds the initial state if there is none, and finds the mistakes in
// the pending stages.
func (m *Model) prepare() error {
	defer timing.Setup.Since(time.Now())
	if !m.started() {
		if err := m.world.Agree(m.checkRoom()); err != nil {
			return err
		}
		if err := m.startBody(); err != nil {
			return err
		}
		m.startWatch()
		m.warnOfElements(&m.plan)
		m.warnOfGravity()
	}
	if err := m.prepareLaunch(); err != nil {
		return err
	}
	return m.rehearse()
}

func (m *Model) newVector() []float64 { return memory.Make[float64](3 * len(m.mesh.Nodes())) }

// rehearse goes through the pending stages' conditions without solving, so that
// a mistake in the last stage does not wait for the first to finish.
func (m *Model) rehearse() error {
	lasting, l := m.lasting, m.plan
	displacement := m.wholeDisplacement()
	for i := range m.pending {
		stage, first := &m.pending[i], i == 0 && len(m.stages) == 0
		next, placed, err := l.after(m.whole, stage)
		if err == nil {
			err = errors.Join(m.checkSpread(stage), m.checkFinite(stage), checkDrainage(stage, &next),
				next.checkPlaced(m.whole, placed), m.checkWater(stage.Water), stage.Kind.check(m, &next, first))
		}
		if err != nil {
			return stage.blame(err)
		}
		m.warnOfWater(stage, &next)
		m.warnOfDrains(stage, &next)
		m.warnOfDilation(stage, &next)
		if l = next; stage.Add != nil {
			m.warnOfElements(&l)
		} else if len(stage.Remove) > 0 && placed == nil {
			m.warnOnce(stage.Origin, fmt.Sprintf("stage %q: what it removes is gone already", stage.Name))
		}
		if lasting, err = m.rehearseConditions(stage, &l, lasting, displacement, i == 0); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) rehearseConditions(stage *Stage, l *layout, lasting bc.Lasting, displacement []float64, next bool) (bc.Lasting, error) {
	schedule, err := m.schedule(stage, l, lasting, displacement)
	if err != nil {
		return lasting, err
	}
	for _, warning := range schedule.Warnings() {
		m.warnOnce("", warning)
	}
	// Whether two motions conflict can depend on where the stage starts, which is known only for the next.
	if next {
		if err := schedule.Within(m.part).Motion(m.newVector(), stage.Duration); err != nil {
			return lasting, err
		}
	}
	drained := make([]bool, len(m.mesh.Nodes()))
	if err := schedule.Drains(make([]float64, len(drained)), drained, stage.Duration); err != nil {
		return lasting, err
	}
	m.warnIfSealed(stage, drained)
	if lasting, err = schedule.End(stage.Duration); err != nil || stage.Kind.manner().inertial {
		return lasting, err
	}
	return lasting, stage.blame(checkSupported(m.whole, l, schedule))
}

// schedule returns a stage's conditions on the whole mesh, from a displacement of the whole mesh.
func (m *Model) schedule(stage *Stage, l *layout, lasting bc.Lasting, start []float64) (*bc.Schedule, error) {
	if stage.ResetDisplacement {
		start = nil
	}
	return bc.NewSchedule(m.whole, bc.Stage{
		Conditions: stage.Conditions, Duration: stage.Duration, Ramp: stage.Ramp, Proportional: stage.Kind.manner().proportional,
		Lasting: lasting, Active: l.active(), Displacement: start,
	})
}

func (m *Model) warnOfGravity() {
	if m.definition.Gravity != (tensor.Vec{}) && !m.layout.any(func(material *Material) bool { return material.Density > 0 }) {
		m.warnOnce(m.definition.Origin, "the model has gravity but no material has a density, so it weighs nothing")
	}
}
