package analysis

import (
	"fmt"
	"math"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

// start finds the velocity and the acceleration just after the stage begins.
func (in *inertia) start() error {
	n, step := in.newton, in.stage.Duration/float64(in.stage.Steps)
	if err := in.loading.at(n.target, 0, 0); err != nil {
		return err
	}
	if err := in.support.differentiate(0); err != nil {
		return err
	}
	if err := in.meetSupports(); err != nil {
		return in.stage.blame(err)
	}
	in.warnOfDroppedSupport()
	if in.dampers.act() {
		in.dampers.force(in.dampingForce, in.now.velocity)
	}
	// A body in free flight has no force to measure a residual by. A small part of
	// that which would stop it in one step keeps the tolerance above rounding.
	in.mass.MulVec(n.work, in.now.velocity)
	in.now.largestForce = max(in.now.largestForce, 1e-4*in.norm(n.work)/step)

	force := in.newVector()
	if in.support.moves {
		in.mass.MulVec(force, in.support.acceleration)
	}
	addScaled(force, 1, in.dampingForce)
	addScaled(force, 1, in.now.internal)
	setSum(n.work, n.target.external, 1, n.target.released)
	if n.follower != nil {
		addScaled(n.work, 1, n.follower.evaluate(n.target.pressures, n.increment))
	}
	negligible := in.stage.Solver.Tolerance * max(in.now.largestForce, in.norm(n.work))
	addScaled(n.work, -1, force)
	// What the last equilibrium left over must not start a wave.
	if err := in.addResponse(in.acceleration, n.work, negligible); err != nil {
		return in.stage.blame(err)
	}
	addScaled(in.acceleration, 1, in.support.acceleration)
	memory.Copy(in.shifted, in.acceleration)
	if last := in.now.method; last.alphaF == in.alphaF && last.hasStep(step) {
		addScaled(in.shifted, 1, in.now.lead)
	}
	in.mass.MulVec(force, in.acceleration)
	addScaled(force, 1, in.dampingForce)
	in.now.inertial = force
	return nil
}

// meetSupports gives held directions their own velocity, by an impulse that
// leaves the momentum of the free ones as it is.
func (in *inertia) meetSupports() error {
	v, change, work := in.now.velocity, in.next.velocity, &in.now.work
	// What initial_velocity, remove, add or another mass matrix changes comes from outside.
	before := in.kinetic()
	work.external += before - in.now.kinetic

	memory.Copy(change, v)
	in.loading.keepUnsupported(v)
	addScaled(v, 1, in.support.velocity)
	addScaled(change, -1, v)
	in.mass.MulVec(in.newton.work, change)
	if err := in.addResponse(v, in.newton.work, 0); err != nil {
		return err
	}
	if gain := in.kinetic() - before; in.largest(in.support.velocity) > 0 {
		work.external += gain
	} else {
		work.damping -= gain // an impact on supports that stand still
	}
	return nil
}

// addResponse adds M⁻¹ force to dst, on the unknowns, unless its part on them is
// negligible. It spoils the tangent.
func (in *inertia) addResponse(dst, force []float64, negligible float64) error {
	n, l := in.newton, in.newton.linear
	if l.reduce(n.residual, force); in.norm(n.residual) <= negligible {
		return nil
	}
	matrix := l.system.Matrix()
	l.elastic, l.holding = false, false
	// The supports' own diagonal is that of the stiffness, and must not swamp this.
	scale := 1 / in.slowest
	memory.Clear(matrix.Values())
	in.mass.AddTo(matrix, scale)
	solver, err := l.newSolver(linsolve.Settings{Symmetric: true, Preconditioner: linsolve.Jacobi}, "mass_")
	if err != nil {
		return err
	}
	defer solver.Close()
	solver.SetBorder(l.system.Hold(l.schedule))
	if _, err = solver.Solve(in.ctx, n.unknowns, n.residual, 1e-11); err != nil {
		return err
	}
	l.expand(n.direction, n.unknowns)
	addScaled(dst, scale, n.direction)
	return nil
}

// warnOfDroppedSupport finds an absorbing boundary that has taken the place of a loaded support.
func (in *inertia) warnOfDroppedSupport() {
	var walker geometry.Walker
	dropped := 0.0
	for _, f := range in.part.Faces(in.schedule.Absorbing()) {
		walker.Face(in.mesh, f, func(p *geometry.Point) {
			for _, n := range p.Nodes {
				if int(n) < in.part.Owned {
					dropped = max(dropped, -tensor.Vec(in.now.reaction[3*n:]).Dot(tensor.Vec(in.loading.jumpForce[3*n:])))
				}
			}
		})
	}
	if in.now.inertial == nil && math.Sqrt(in.world.Max(dropped)) > 0.01*in.largest(in.now.reaction) {
		in.warnOnce(in.stage.Origin, fmt.Sprintf("stage %q: an absorbing boundary carries no static load, so the support released there "+
			"starts a wave; put its reaction back with bc.pressure or bc.traction", in.stage.Name))
	}
}
