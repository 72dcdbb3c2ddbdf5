package stage

import (
	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/physics/solids"
)

// waypoints is the term of the solids, with a path of strain that can bend within an
// increment. Every other term sees the whole increment. It implements nonlinear.Hysteresis.
type waypoints struct {
	*solids.Term
	body *assembly.Body

	whole []float64 // the last increment evaluated, as a view
	bent  bool      // the last attempt had a waypoint
	// These are nil until the attempt has a waypoint:
	start        []float64 // the states that the increment began with
	passed, rest []float64 // the displacement up to the last waypoint, and from it
}

const foldWarning = "the path has folds, where the flow leaves more than one equilibrium; " +
	"the result may change by several percent with the steps, the mesh or the threads, so vary them to see how much"

// Force implements system.Term.
func (w *waypoints) Force(at system.Increment) ([]float64, error) {
	w.whole = at.Displacement
	if w.passed != nil {
		vector.SetSum(w.rest, at.Displacement, -1, w.passed)
		at.Displacement = w.rest
	}
	return w.Term.Force(at)
}

// AddWaypoint implements nonlinear.Hysteresis.
func (w *waypoints) AddWaypoint() {
	if w.passed == nil {
		w.start = append(w.start, w.body.States()...)
		w.passed, w.rest = make([]float64, len(w.whole)), make([]float64, len(w.whole))
	}
	copy(w.passed, w.whole)
	w.body.Commit()
}

// DropWaypoints puts back the committed states, so that a failure leaves no trace, and a success is one increment.
func (w *waypoints) DropWaypoints() {
	copy(w.body.States(), w.start)
	w.bent = w.passed != nil
	w.start, w.passed, w.rest = nil, nil, nil
}

// mayHaveWaypoints reports whether the stage's increments may. A convex problem needs none, and inertia passes a fold by itself.
// A law with a rate would take the time step anew from each, and a body that can snap is watched for that instead.
func (r *run) mayHaveWaypoints() bool {
	return r.traits.Plastic && !r.traits.Symmetric && !r.traits.RateDependent && !solids.MayLocalize(r.model) && !r.stage.Procedure.Inertial()
}
