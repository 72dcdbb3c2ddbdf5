package nonlinear

import "math"

// Hysteresis is the memory of a problem whose equations depend on the path to a state. They
// take that path as straight, from the increment's start or from its last waypoint.
//
// Past a fold the straight path may have no solution nearby, and the corrections then cycle for
// ever. Along the path that they have really taken, each cycle dissipates energy, so it dies out.
type Hysteresis interface {
	// AddWaypoint makes the path go through the evaluated state.
	AddWaypoint()
	// DropWaypoints ends an attempt. The evaluated state stays, and can be committed.
	DropWaypoints()
}

// cycling is the number of iterations without headway that calls for a waypoint.
const cycling = 4

// breakCycle adds a waypoint if the corrections have stopped making headway. The residual there is
// less than the increment's own load, so the detour is no greater than what a straight path neglects.
func (n *Newton) breakCycle(c control) error {
	h := &n.history
	if n.settings.Hysteresis == nil || !c.holdsLoad() || h.leg.sinceLeast < cycling || h.last > n.problem.Load() {
		return nil
	}
	const unmoved = 1e-6 // a body that slides away under a constant excess of load is not cycling
	if math.Abs(h.last-h.before) < unmoved*h.last {
		return nil
	}
	n.settings.Hysteresis.AddWaypoint()
	n.monitor.Turned()
	h.leg, h.sinceLeast = headway{least: h.last}, 0
	return n.evaluate()
}
