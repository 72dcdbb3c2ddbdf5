package analysis

import "fmt"

// snapWatch finds an increment in which the body jumps to another branch of equilibrium.
//
// On a stable path that bends one way, the secant lies between the tangents at the two
// ends. An increment that moves further than both of them say has a softer part inside.
// It is cut until that part is resolved, or is left as a jump under next to no change of load.
type snapWatch struct {
	path  float64 // the sum of the norms of the stage's increments
	found bool    // a jump is reported, after which the stage is not watched
}

const (
	// snapRatio is the secant over the tangents from which an increment is cut, and
	// uncutSnapRatio that from which one that may not be cut is reported.
	snapRatio, uncutSnapRatio = 1.5, 3
	// snapShare is the least share of the stage's movement that counts as a jump, and
	// snapIncrement the part of the stage that a jump is located within.
	snapShare, snapIncrement = 0.05, 1.0 / 256
)

// mayLocalize reports whether the body can lose its stability, by a change of shape or by softening.
func (m *Model) mayLocalize() bool {
	return m.definition.Finite || m.layout.any(func(m *Material) bool { return m.Law.Traits().Softens && !m.Law.Traits().Compacts })
}

// maySnap reports whether it can do so with nothing to slow it.
func (r *stageRun) maySnap() bool {
	return r.mayLocalize() && !r.stage.Kind.manner().inertial && !r.isTimeDependent()
}

// secantExcess returns how many times further the increment that has just converged
// has moved than its tangents say, or 0 if that is not worth knowing.
func (w *snapWatch) secantExcess(n *newton) (float64, error) {
	moved := n.run.norm(n.increment)
	if w.found || n.firstMoved == 0 || moved <= snapRatio*n.firstMoved || moved < snapShare*w.path {
		return 0, nil
	}
	if err := n.assemble(0); err != nil {
		return 0, err
	}
	setSum(n.lag, n.target.motion, -1, n.reached.motion)
	n.linear.system.Matrix().MulVec(n.direction, n.lag)
	n.changeOfLoad(n.work)
	addScaled(n.work, -1, n.direction)
	clear(n.unknowns)
	n.linear.reduce(n.unknowns, n.work)
	result, err := n.linear.solve(n.run.ctx, n.unknowns, n.unknowns, 1e-4)
	n.run.count(0, result.Iterations, 0)
	if err != nil { // the tangent is singular, and so softer than any secant
		return 0, n.run.ctx.Err()
	}
	n.linear.expand(n.direction, n.unknowns)
	addScaled(n.direction, 1, n.lag)
	return moved / max(n.firstMoved, n.run.norm(n.direction)), nil
}

func (w *snapWatch) report(r *stageRun, from, to float64) {
	w.found = true
	r.warnOnce(r.stage.Origin, fmt.Sprintf("stage %q: between %.4g%% and %.4g%% of its load the body snapped through, by %.3g, to another equilibrium; "+
		"a static stage leaves out the jump's inertia, so use model:collapse for the load at which it snaps, or model:dynamic for what follows",
		r.stage.Name, 100*from, 100*to, r.largest(r.newton.increment)))
}
