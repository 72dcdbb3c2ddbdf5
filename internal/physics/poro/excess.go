package poro

import (
	"slices"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/physics/pore"
)

// excess is the excess pore pressure that a stage takes as given. Where it
// dissipates, it goes linearly from its start to that of steady seepage.
type excess struct {
	*pore.System
	load       *Load
	start, end []float64
	latest     []float64 // at the time that was last asked for
	// The drains' values before the stage and at its end; nil if none has a say.
	lastDrains, endDrains []float64
}

// newExcess returns nil if the stage has no excess pressure to deal with.
func newExcess(l *Load, matrices *Matrices) (*excess, error) {
	m, stage := l.model, l.stage
	end, drained := make([]float64, len(m.Mesh.Nodes())), make([]bool, len(m.Mesh.Nodes()))
	if err := l.schedule.Drains(end, drained, stage.Duration); err != nil {
		return nil, err
	}
	drains := slices.Contains(drained, true)
	if !m.Layout.Any((*model.Material).Porous) || !stage.Drainage.Coupled() && m.Now.Excess == nil && !drains {
		m.Now.Excess = nil
		return nil, nil
	}
	if err := matrices.update(m, stage.Drainage); err != nil {
		return nil, stage.Blame(err)
	}
	if m.Now.Excess == nil {
		m.Now.Excess = make([]float64, len(m.Mesh.Nodes()))
	}
	matrices.system.Spread(m.Now.Excess)
	x := &excess{System: matrices.system, load: l, start: slices.Clone(m.Now.Excess), end: end, latest: slices.Clone(m.Now.Excess)}
	if stage.Drainage != Drained {
		x.end = x.start
		return x, nil
	}
	if drains && !stage.Proportional {
		x.lastDrains, x.endDrains = make([]float64, len(end)), slices.Clone(end)
		if err := l.schedule.LastDrains(x.lastDrains); err != nil {
			return nil, err
		}
	}
	return x, stage.Blame(x.Steady(l.ctx, end, drained))
}

// moveTo sets latest to the pressure at a part of the stage.
func (x *excess) moveTo(progress float64) error {
	l, part := x.load, progress
	if !l.stage.Ramps {
		part = 1
	}
	for n, end := range x.end {
		x.latest[n] = end + (1-part)*(x.start[n]-end)
	}
	if x.endDrains == nil {
		return nil
	}
	// A drain whose pressure is not linear in time, as with a curve, adds the seepage of the difference.
	departure, drained := make([]float64, len(x.end)), make([]bool, len(x.end))
	if err := l.schedule.Drains(departure, drained, progress*l.stage.Duration); err != nil {
		return err
	}
	for n, end := range x.endDrains {
		if drained[n] {
			departure[n] -= end + (1-part)*(x.lastDrains[n]-end)
		}
	}
	if vector.Largest(departure) <= 1e-12*max(vector.Largest(x.lastDrains), vector.Largest(x.endDrains)) {
		return nil
	}
	err := x.Steady(l.ctx, departure, drained)
	vector.AddScaled(x.latest, 1, departure)
	return l.stage.Blame(err)
}
