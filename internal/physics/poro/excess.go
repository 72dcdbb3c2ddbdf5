package poro

import (
	"slices"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/model"
)

// excess is the excess pore pressure that a stage takes as given. Where it
// dissipates, it goes linearly from its start to that of steady seepage.
type excess struct {
	*operators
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
	if err := l.drains(end, drained, stage.Duration); err != nil {
		return nil, err
	}
	porous := m.Layout.Any((*model.Material).Porous)
	drains := porous && m.World.Any(slices.Contains(drained, true))
	if !porous || !stage.Drainage.Coupled() && m.Now.Excess == nil && !drains {
		m.Now.Excess = nil
		return nil, nil
	}
	if err := matrices.update(m, stage); err != nil {
		return nil, stage.Blame(err)
	}
	if m.Now.Excess == nil {
		m.Now.Excess = make([]float64, len(m.Mesh.Nodes()))
	}
	matrices.operators.Spread(m.Now.Excess)
	x := &excess{operators: matrices.operators, load: l, start: slices.Clone(m.Now.Excess), end: end, latest: slices.Clone(m.Now.Excess)}
	if stage.Drainage != Drained {
		x.end = x.start
		return x, nil
	}
	if drains && !stage.Proportional {
		x.lastDrains, x.endDrains = make([]float64, len(end)), slices.Clone(end)
		if err := l.lastDrains(x.lastDrains); err != nil {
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
	if err := l.drains(departure, drained, progress*l.stage.Duration); err != nil {
		return err
	}
	for n, end := range x.endDrains {
		if drained[n] {
			departure[n] -= end + (1-part)*(x.lastDrains[n]-end)
		}
	}
	if largest(l.model, departure) <= 1e-12*largest(l.model, x.lastDrains, x.endDrains) {
		return nil
	}
	err := x.Steady(l.ctx, departure, drained)
	vector.AddScaled(x.latest, 1, departure)
	return l.stage.Blame(err)
}

// largest returns the largest absolute entry of some arrays by node, on any rank.
func largest(m *model.Model, arrays ...[]float64) (most float64) {
	for _, v := range arrays {
		most = max(most, vector.Largest(v))
	}
	return m.World.Max(most)
}
