package analysis

import (
	"slices"

	"example.com/fem/internal/physics/pore"
)

// excessLoad is the excess pore pressure that a stage takes as given. Where it
// dissipates, it goes straight from its start to that of steady seepage.
type excessLoad struct {
	*pore.System
	run        *stageRun
	start, end []float64
	latest     []float64 // for the drive that was last asked for
	// The drains' values before the stage and at its end; nil if none has a say.
	lastDrains, endDrains []float64
}

// newExcessLoad returns nil if the stage has no excess pressure to deal with.
func (r *stageRun) newExcessLoad() (*excessLoad, error) {
	end, drained := make([]float64, len(r.mesh.Nodes())), make([]bool, len(r.mesh.Nodes()))
	if err := r.schedule.Drains(end, drained, r.stage.Duration); err != nil {
		return nil, err
	}
	drains := slices.Contains(drained, true)
	system, err := r.poresFor(r.stage, drains)
	if system == nil {
		return nil, r.stage.blame(err)
	}
	l := &excessLoad{System: system, run: r, start: slices.Clone(r.now.excess), end: end, latest: slices.Clone(r.now.excess)}
	if r.stage.Kind.manner().drainage != dissipated {
		l.end = l.start
		return l, nil
	}
	if drains && !r.stage.Kind.manner().proportional {
		l.lastDrains, l.endDrains = make([]float64, len(end)), slices.Clone(end)
		if err := r.schedule.LastDrains(l.lastDrains); err != nil {
			return nil, err
		}
	}
	return l, r.stage.blame(system.Steady(r.ctx, end, drained))
}

// moveTo sets latest to the pressure at a part of the stage.
func (l *excessLoad) moveTo(progress float64) error {
	r, part := l.run, progress
	if !r.stage.Ramp.Or(true) {
		part = 1
	}
	for n, end := range l.end {
		l.latest[n] = end + (1-part)*(l.start[n]-end)
	}
	if l.endDrains == nil {
		return nil
	}
	// A drain that leaves the straight way, as a curve does, adds the seepage of the difference.
	detour, drained := make([]float64, len(l.end)), make([]bool, len(l.end))
	if err := r.schedule.Drains(detour, drained, progress*r.stage.Duration); err != nil {
		return err
	}
	for n, end := range l.endDrains {
		if drained[n] {
			detour[n] -= end + (1-part)*(l.lastDrains[n]-end)
		}
	}
	if largestEntry(detour) <= 1e-12*max(largestEntry(l.lastDrains), largestEntry(l.endDrains)) {
		return nil
	}
	err := l.Steady(r.ctx, detour, drained)
	addScaled(l.latest, 1, detour)
	return r.stage.blame(err)
}
