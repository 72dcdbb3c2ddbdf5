package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/fem/bc"
	"example.com/fem/linsolve"
)

// Consolidate solves Biot's equations in time, by the backward Euler method.
type Consolidate struct {
	Growth float64 // of each step over the last; 0: one
}

func (c Consolidate) manner() manner {
	return manner{name: "consolidate", atOnce: true, drainage: flowing, growth: c.Growth}
}

func (Consolidate) check(*Model, *layout, bool) error { return nil }

func (Consolidate) run(r *stageRun) error { return Static{}.run(r) }

// drainage is what a stage does with excess pore pressure.
type drainage uint8

const (
	dissipated drainage = iota // it ramps to that of steady seepage
	kept
	sealed
	flowing
)

func drainageOf(undrained bool) drainage {
	if undrained {
		return sealed
	}
	return dissipated
}

// coupled reports whether the pressure is an unknown.
func (d drainage) coupled() bool { return d == sealed || d == flowing }

func checkDrainage(stage *Stage, l *layout) error {
	how := stage.Kind.manner()
	switch {
	case !how.drainage.coupled():
		return nil
	case !l.any((*Material).isPorous):
		return errors.New("no material has a permeability, so none can carry excess pore pressure")
	case stage.Solver.Method != nil && *stage.Solver.Method == linsolve.CG:
		return errors.New(`the coupled equations are indefinite, so method = "cg" cannot solve them; leave it at "auto"`)
	case how.growth != 0 && math.Abs(float64(stage.Steps-1)*math.Log10(how.growth)) > 14:
		return errors.New("with this growth and so many steps, the shortest step is lost in rounding beside the longest")
	}
	return nil
}

// warnOfDrains names the drains that touch no ground with a permeability.
func (m *Model) warnOfDrains(stage *Stage, l *layout) {
	porous := func(e int32) bool { return l.of[e] != absent && l.materials[l.of[e]].isPorous() }
	for _, c := range stage.Conditions {
		if c.Kind != bc.Drained {
			continue
		}
		nodes, err := m.whole.NodeSet(c.Set)
		if err == nil && !slices.ContainsFunc(nodes, func(n int32) bool { return slices.ContainsFunc(m.whole.ElementsAt(n), porous) }) {
			m.warnOnce(c.Origin, fmt.Sprintf("bc.drained(%q) touches no material with a permeability in this stage, so it drains nothing", c.Set))
		}
	}
}

// warnIfSealed tells of a consolidation that no water can leave.
func (m *Model) warnIfSealed(stage *Stage, drained []bool) {
	if stage.Kind.manner().drainage == flowing && !slices.Contains(drained, true) {
		m.warnOnce(stage.Origin, "model:consolidate has no drain, and boundaries are sealed, so water only moves within the ground and "+
			`the excess pore pressure stays; add one, as in bc.drained("top")`)
	}
}

// warnOfDilation tells of soil that would gain strength without end from the suction of its own dilation.
func (m *Model) warnOfDilation(stage *Stage, l *layout) {
	for i, material := range l.materials {
		if stage.Kind.manner().drainage == sealed && l.used[i] && material.isPorous() && material.DefaultDilation {
			m.warnOnce(material.Origin, "this soil is loaded undrained, and its dilation was left at the default, which is its friction; "+
				"dilation draws suction, so that its strength grows without end; give dilation = 0, or the angle that you mean")
		}
	}
}
