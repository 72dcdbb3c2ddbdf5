package nonlinear

import (
	"math"
	"testing"
)

// worn is a spring that carries no more than 1 until its path has a waypoint.
type worn struct{ waypoints, drops int }

func (w *worn) AddWaypoint()   { w.waypoints++ }
func (w *worn) DropWaypoints() { w.drops++ }

func (w *worn) law(e float64) (force, stiffness float64) {
	if w.waypoints > 0 {
		return e, 1
	}
	return math.Sin(e), math.Cos(e)
}

func (w *worn) solve(t *testing.T, y *toy) error {
	t.Helper()
	n := y.newton(t.Context())
	n.settings.Hysteresis = w
	return n.Solve(y)
}

func TestAWaypointBreaksACycle(t *testing.T) {
	var w worn
	y := springs(Properties{}, w.law).pull(1.2)
	if err := y.newton(t.Context()).Solve(y); !IsFailure(err) {
		t.Fatalf("the straight path gave %v", err)
	}
	check(t, w.solve(t, y))
	near(t, "the solution", 1e-9, y.trial, 1.2)
	if w.waypoints == 0 || w.drops != 1 || y.turns != w.waypoints {
		t.Errorf("%+v", w)
	}
}

func TestAnIncrementThatConvergesHasNoWaypoint(t *testing.T) {
	var w worn
	y := springs(Properties{}, w.law).pull(0.9)
	check(t, w.solve(t, y))
	near(t, "the solution", 1e-9, y.trial, math.Asin(0.9))
}

func TestNoWaypointIsFurtherFromBalanceThanTheLoadOfItsIncrement(t *testing.T) {
	var w worn
	y := springs(Properties{}, w.law).pull(1.2)
	y.lastLoad[0] = 1.1
	if err := w.solve(t, y); !IsFailure(err) || w != (worn{drops: 1}) {
		t.Errorf("%v, with %+v", err, w)
	}
}
