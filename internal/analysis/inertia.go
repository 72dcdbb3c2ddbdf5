package analysis

import (
	"math"

	"example.com/fem/assembly"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/linsolve"
)

// method is Chung and Hulbert's as Arnold and Brüls write it, with equilibrium
// at each step's end:
//
//	(1 - αm) a' + αm a = (1 - αf) ü' + αf ü,
//
// and Newmark's formulas on a, which is the acceleration a little earlier.
type method struct {
	alphaM, alphaF, beta, gamma float64
	timeStep                    float64
}

func newMethod(rhoInf float64) method {
	m := method{alphaM: (2*rhoInf - 1) / (rhoInf + 1), alphaF: rhoInf / (rhoInf + 1)}
	m.gamma = 0.5 - m.alphaM + m.alphaF
	m.beta = (m.gamma + 0.5) * (m.gamma + 0.5) / 4
	return m
}

// hasStep allows for the rounding in a stage's times.
func (m method) hasStep(dt float64) bool { return math.Abs(dt-m.timeStep) <= 1e-9*dt }

// inertia adds M ü + C v to the balance of forces.
type inertia struct {
	*stageRun
	method
	mass    *assembly.Mass
	dampers dampers
	support prescribed
	slowest float64 // the least mass of a node over its stiffness

	acceleration, shifted []float64 // ü and a
	jerk                  []float64 // the rate of ü over the last increment
	dampingForce          []float64

	// In the increment under way, ü = perMotion Δu + restAcceleration, and v likewise.
	perMotion, velocityPerMotion   float64
	restAcceleration, restVelocity []float64
	next                           struct{ acceleration, velocity, force, dampingForce []float64 }
}

// newInertia joins the stage's Newton iteration, until finish.
func newInertia(r *stageRun, d Dynamic) (in *inertia, err error) {
	in = &inertia{stageRun: r, method: newMethod(d.RhoInf), support: newPrescribed(r), slowest: math.Inf(1)}
	for _, v := range []*[]float64{&in.acceleration, &in.shifted, &in.jerk, &in.dampingForce, &in.restAcceleration, &in.restVelocity,
		&in.next.acceleration, &in.next.velocity, &in.next.force, &in.next.dampingForce} {
		*v = r.newVector()
	}
	if in.mass, err = r.massNow(); err != nil {
		return nil, err
	}
	if in.dampers, err = newDampers(r, d, in.mass); err != nil {
		return nil, err
	}
	linear := r.newton.linear
	for n, stiffness := range linear.system.Scale()[:r.part.Owned] {
		if mass := in.mass.Diagonal(int32(n)); mass > 0 {
			in.slowest = min(in.slowest, mass/stiffness)
		}
	}
	in.slowest = -r.world.Max(-in.slowest)
	if linear.narrow, err = newNarrowSystem(linear, r.mesh); err != nil {
		return nil, err
	}
	r.newton.inertia, linear.extra = in, in.addTo
	return in, nil
}

// finish leaves what the next stage needs.
func (in *inertia) finish() {
	linear := in.newton.linear
	linear.extra, linear.narrow, linear.elastic = nil, nil, false
	addScaled(in.shifted, -1, in.acceleration)
	in.now.lead, in.now.method, in.now.kinetic = in.shifted, in.method, in.kinetic()
}

func (in *inertia) kinetic() float64 {
	in.mass.MulVec(in.newton.work, in.now.velocity)
	return in.dot(in.newton.work, in.now.velocity) / 2
}

// guess sets up an increment that ends at time t. It sets the balance's increment,
// and lag to the motion of the supports that this leaves out.
func (in *inertia) guess(b *balance, lag []float64, t float64) error {
	if !in.hasStep(b.timeStep) {
		in.timeStep, b.linear.elastic, b.linear.holding = b.timeStep, false, false
	}
	if err := in.support.differentiate(t); err != nil {
		return err
	}
	in.predict(b.increment)
	in.loading.keepUnsupported(in.restVelocity)
	in.loading.keepUnsupported(in.restAcceleration)
	in.loading.keepUnsupported(b.increment)
	if !in.support.moves {
		return nil // lag stays zero
	}
	setSum(lag, b.target.motion, -1, b.reached.motion)
	addScaled(in.restVelocity, 1, in.support.velocity)
	addScaled(in.restVelocity, -in.velocityPerMotion, lag)
	addScaled(in.restAcceleration, 1, in.support.acceleration)
	addScaled(in.restAcceleration, -in.perMotion, lag)
	if in.resolvesAll() {
		addScaled(b.increment, 1, lag)
		memory.Clear(lag)
		return nil
	}
	// The supports coast with the rest, so that the guess strains nothing beside them.
	addScaled(lag, 1, b.increment)
	memory.Clear(b.increment)
	addScaled(b.increment, in.timeStep, in.now.velocity)
	addScaled(lag, -1, b.increment)
	return nil
}

// predict applies Newmark's formulas as if nothing were held.
func (in *inertia) predict(increment []float64) {
	dt, beta, gamma := in.timeStep, in.beta, in.gamma
	share := (1 - in.alphaM) / (1 - in.alphaF)
	in.perMotion, in.velocityPerMotion = share/(beta*dt*dt), gamma/(beta*dt)
	perVelocity, perShifted, motion := -1/(beta*dt), 1-0.5/beta, 1/in.perMotion
	fromShifted, fromLast := in.alphaM/(1-in.alphaF), in.alphaF/(1-in.alphaF)
	// Modes too fast for the step have wild accelerations, which make a poor guess.
	smooth := in.resolvesAll()
	parallel.Range(len(increment), entriesPerTask, func(lo, hi int) {
		shifted, last, jerk := in.shifted[lo:hi], in.acceleration[lo:hi], in.jerk[lo:hi]
		restVelocity, restAcceleration, increment := in.restVelocity[lo:hi], in.restAcceleration[lo:hi], increment[lo:hi]
		for i, v := range in.now.velocity[lo:hi] {
			a := shifted[i]
			rest := perVelocity*v + perShifted*a
			restVelocity[i] = v + dt*((1-gamma)*a+gamma*rest)
			restAcceleration[i] = share*rest + fromShifted*a - fromLast*last[i]
			if increment[i] = dt * v; smooth {
				increment[i] = motion * (last[i] + dt*jerk[i] - restAcceleration[i])
			}
		}
	})
}

// resolvesAll reports whether mass outweighs stiffness at every node, over one step.
func (in *inertia) resolvesAll() bool { return in.perMotion*in.slowest > 1 }

// evaluate returns the forces of inertia and damping after an increment.
func (in *inertia) evaluate(increment []float64) []float64 {
	next := &in.next
	setSum(next.acceleration, in.restAcceleration, in.perMotion, increment)
	in.mass.MulVec(next.force, next.acceleration)
	if in.dampers.act() {
		setSum(next.velocity, in.restVelocity, in.velocityPerMotion, increment)
		in.dampers.force(next.dampingForce, next.velocity)
		addScaled(next.force, 1, next.dampingForce)
	}
	return next.force
}

// addTo adds their derivative to a tangent.
func (in *inertia) addTo(tangent *linsolve.Matrix) {
	in.mass.AddTo(tangent, in.perMotion)
	in.dampers.addTo(tangent, in.velocityPerMotion)
}

// commit makes the evaluated motion the model's.
func (in *inertia) commit(increment []float64) {
	next, rate, scale := &in.next, 1/in.timeStep, 1/(1-in.alphaM)
	fromNext, fromLast, fromShifted := scale*(1-in.alphaF), scale*in.alphaF, scale*in.alphaM
	parallel.Range(len(increment), entriesPerTask, func(lo, hi int) {
		shifted, last, jerk := in.shifted[lo:hi], in.acceleration[lo:hi], in.jerk[lo:hi]
		for i, a := range next.acceleration[lo:hi] {
			shifted[i] = fromNext*a + fromLast*last[i] - fromShifted*shifted[i]
			jerk[i] = rate * (a - last[i])
		}
	})
	setSum(next.velocity, in.restVelocity, in.velocityPerMotion, increment)
	if in.support.moves {
		in.now.work.external += in.slipWork(increment)
	}
	in.now.velocity, next.velocity = next.velocity, in.now.velocity
	in.acceleration, next.acceleration = next.acceleration, in.acceleration
	in.now.inertial, next.force = next.force, in.now.inertial
	if in.dampers.act() {
		in.now.work.damping += (in.dot(in.dampingForce, increment) + in.dot(next.dampingForce, increment)) / 2
		in.dampingForce, next.dampingForce = next.dampingForce, in.dampingForce
	}
}

// slipWork corrects the supports' work against inertia, which is done at their
// mean velocity. At a kink or a jump that is not the increment over the time.
func (in *inertia) slipWork(increment []float64) float64 {
	next, slip, free := &in.next, in.newton.work, in.newton.from
	setSum(slip, in.now.velocity, 1, next.velocity)
	setSum(slip, increment, -in.timeStep/2, slip)
	memory.Copy(free, slip)
	in.loading.keepUnsupported(free)
	addScaled(slip, -1, free)
	return (in.dot(slip, in.dampingForce) + in.dot(slip, next.dampingForce) - in.dot(slip, in.now.inertial) - in.dot(slip, next.force)) / 2
}
