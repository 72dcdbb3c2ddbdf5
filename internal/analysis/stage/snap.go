package stage

import (
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/physics/solids"
)

// snapDetector finds an increment in which the body jumps to another branch of equilibrium.
//
// On a stable path that bends one way, the secant lies between the tangents at the two
// ends. An increment that moves further than both of them say has a softer part inside.
// It is cut until that part is resolved, or is left as a jump under next to no change of load.
type snapDetector struct {
	run   *run
	path  float64 // the sum of the norms of the stage's increments
	found bool    // a jump is reported, after which no more are sought
}

const (
	// snapRatio is the secant over the tangents from which an increment is cut, and
	// uncutSnapRatio that from which one that may not be cut is reported.
	snapRatio, uncutSnapRatio = 1.5, 3
	// snapShare is the least share of the stage's movement that counts as a jump, and
	// snapIncrement the part of the stage that a jump is located within.
	snapShare, snapIncrement = 0.05, 1.0 / 256
)

// snapDetector returns one if the body can lose its stability, with nothing to slow it.
func (r *run) snapDetector() []judge {
	if !solids.MayLocalize(r.model) || r.isTimeDependent() {
		return nil
	}
	return []judge{&snapDetector{run: r}}
}

func (d *snapDetector) judge(try attempt) (nonlinear.Verdict, error) {
	r := d.run
	excess, err := d.secantExcess()
	mayCut := *r.stage.Solver.Accuracy > 0
	if excess > snapRatio && mayCut && !try.Final && try.Size()/float64(r.stage.Steps) > snapIncrement {
		return nonlinear.Verdict{Rejected: true, Resize: nonlinear.Cutback}, nil
	}
	if excess > uncutSnapRatio || excess > snapRatio && mayCut {
		d.found, try.Final = true, true
		r.warn("between %.4g%% and %.4g%% of its %s the body snapped through, by %.3g, to another equilibrium; "+
			"a static stage leaves out the jump's inertia, so use model:collapse for the load at which it snaps, or model:dynamic for what follows",
			100*r.result.Progress, 100*try.progress, r.driver(), r.model.Space.Largest(r.newton.Increment()))
	}
	return unbounded, err
}

// secantExcess returns how many times further the increment that has just converged
// has moved than its tangents say, or 0 if that is not worth knowing.
func (d *snapDetector) secantExcess() (float64, error) {
	r, space := d.run, d.run.model.Space
	moved, byFirstTangent := space.Norm(r.newton.Increment()), r.newton.FirstNorm()
	if d.found || byFirstTangent == 0 || moved <= snapRatio*byFirstTangent || moved < snapShare*d.path {
		return 0, nil
	}
	if err := r.system.Linearize(0, false); err != nil {
		return 0, err
	}
	prescribed, byLastTangent, x := space.NewVector(), space.NewVector(), r.system.Unknowns().NewVector()
	r.loading.PrescribedIncrement(prescribed)
	r.system.TangentLoad(x, prescribed)
	if _, err := r.newton.SolveLinear(x, x, 1e-4); err != nil { // the tangent is singular, and so softer than any secant
		return 0, r.ctx.Err()
	}
	r.system.Expand(byLastTangent, x)
	vector.AddScaled(byLastTangent, 1, prescribed)
	return moved / max(byFirstTangent, space.Norm(byLastTangent)), nil
}

func (d *snapDetector) accept() { d.path += d.run.model.Space.Norm(d.run.newton.Increment()) }

func (*snapDetector) turn() {}

func (*snapDetector) finish() {}

// Serialise implements dof.Serialiser.
func (d *snapDetector) Serialise(a dof.Archive) {
	a.OptionalNumbers("snap", &d.path)
	a.OptionalFlags("snapped", &d.found)
}
