// Package dynamics is the term of inertia and damping, integrated in time by the generalised-alpha method.
package dynamics

import (
	"math"

	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/mesh"
)

// Settings are those of a dynamic stage.
type Settings struct {
	RhoInf float64 // what is left each step of a mode too fast for it
	// Rayleigh damping is these multiples of the mass and the elastic stiffness.
	MassDamping, StiffnessDamping float64

	Duration  float64
	Steps     int
	Tolerance float64
	Absorbing []mesh.Face // of the whole mesh
}

// Inertia is the term M ü + C v. It is also the predictor of its stage.
type Inertia struct {
	integrator
	model       *model.Model
	constraints *constraint.Set
	loading     nonlinear.Loading
	settings    Settings
	mass        *assembly.Mass
	dampers     dampers
	support     prescribed
	slowest     float64 // the least mass of a node over its stiffness
	revision    int     // counts the changes of time step

	acceleration, shifted []float64 // ü and a
	jerk                  []float64 // the rate of ü over the last increment
	dampingForce          []float64
	scratch               []float64

	// In the increment under way, ü = perMotion Δu + restAcceleration, and v likewise.
	perMotion, velocityPerMotion   float64
	restAcceleration, restVelocity []float64
	next                           struct{ acceleration, velocity, force, dampingForce []float64 }
}

// New returns the term of a model that has a velocity. Start must come before its first increment, and Finish after its last.
func New(m *model.Model, k *system.Matrix, constraints *constraint.Set, loading nonlinear.Loading, settings Settings) (in *Inertia, err error) {
	in = &Inertia{
		integrator: newIntegrator(settings.RhoInf), model: m, constraints: constraints, loading: loading, settings: settings,
		support: newPrescribed(m.Space, constraints, settings), slowest: math.Inf(1),
	}
	for _, v := range []*[]float64{&in.acceleration, &in.shifted, &in.jerk, &in.dampingForce, &in.scratch, &in.restAcceleration, &in.restVelocity,
		&in.next.acceleration, &in.next.velocity, &in.next.force, &in.next.dampingForce} {
		*v = m.Space.NewVector()
	}
	in.mass, err = m.Mass()
	if err != nil {
		return nil, err
	}
	in.dampers, err = newDampers(m, settings, in.mass)
	if err != nil {
		return nil, err
	}
	for n, stiffness := range k.Scale()[:m.Part.Owned] {
		if mass := in.mass.Diagonal(int32(n)); mass > 0 {
			in.slowest = min(in.slowest, mass/stiffness)
		}
	}
	in.slowest = -m.World.Max(-in.slowest)
	return in, nil
}

// Finish leaves in the model what the next stage needs.
func (in *Inertia) Finish() {
	now := &in.model.Now
	vector.AddScaled(in.shifted, -1, in.acceleration)
	now.Lead, now.Integrator, now.Kinetic = in.shifted, model.Integrator(in.integrator), in.kinetic()
}

func (in *Inertia) kinetic() float64 {
	in.mass.MulVec(in.scratch, in.model.Now.Velocity)
	return in.model.Space.Dot(in.scratch, in.model.Now.Velocity) / 2
}

// Properties implements system.Term.
func (in *Inertia) Properties() system.Properties {
	return system.Properties{Kind: system.Inertial, Linear: true, Symmetric: true, Convex: true, Dominant: in.isDominant(), Revision: in.revision}
}

// Begin implements system.Term.
func (in *Inertia) Begin(at system.Increment) error {
	if !in.hasStep(at.TimeStep) {
		in.TimeStep = at.TimeStep
		in.revision++
	}
	dt := in.TimeStep
	in.perMotion, in.velocityPerMotion = in.share()/(in.Beta*dt*dt), in.Gamma/(in.Beta*dt)
	return in.support.differentiate(at.Progress * in.settings.Duration)
}

// Guess implements nonlinear.Predictor. It must come between Begin and Force.
func (in *Inertia) Guess(increment, pending []float64) error {
	in.predict(increment)
	in.constraints.Project(in.restVelocity)
	in.constraints.Project(in.restAcceleration)
	in.constraints.Project(increment)
	if !in.support.moves {
		return nil // pending is zero throughout the stage
	}
	in.loading.PrescribedIncrement(pending)
	vector.AddScaled(in.restVelocity, 1, in.support.velocity)
	vector.AddScaled(in.restVelocity, -in.velocityPerMotion, pending)
	vector.AddScaled(in.restAcceleration, 1, in.support.acceleration)
	vector.AddScaled(in.restAcceleration, -in.perMotion, pending)
	if in.isDominant() {
		vector.AddScaled(increment, 1, pending)
		memory.Clear(pending)
		return nil
	}
	// Every node keeps its velocity in the guess, held ones too, so that it does not strain the elements beside a support.
	vector.AddScaled(pending, 1, increment)
	memory.Clear(increment)
	vector.AddScaled(increment, in.TimeStep, in.model.Now.Velocity)
	vector.AddScaled(pending, -1, increment)
	return nil
}

// predict applies Newmark's formulas as if nothing were held.
func (in *Inertia) predict(increment []float64) {
	dt, beta, gamma := in.TimeStep, in.Beta, in.Gamma
	share := in.share()
	perVelocity, perShifted, motion := -1/(beta*dt), 1-0.5/beta, 1/in.perMotion
	fromShifted, fromLast := in.AlphaM/(1-in.AlphaF), in.AlphaF/(1-in.AlphaF)
	// Modes too fast for the step have large, alternating accelerations, which make a poor guess.
	smooth := in.isDominant()
	parallel.Range(len(increment), vector.EntriesPerTask, func(lo, hi int) {
		shifted, last, jerk := in.shifted[lo:hi], in.acceleration[lo:hi], in.jerk[lo:hi]
		restVelocity, restAcceleration, increment := in.restVelocity[lo:hi], in.restAcceleration[lo:hi], increment[lo:hi]
		for i, v := range in.model.Now.Velocity[lo:hi] {
			a := shifted[i]
			rest := perVelocity*v + perShifted*a
			restVelocity[i] = v + dt*((1-gamma)*a+gamma*rest)
			restAcceleration[i] = share*rest + fromShifted*a - fromLast*last[i]
			increment[i] = dt * v
			if smooth {
				increment[i] = motion * (last[i] + dt*jerk[i] - restAcceleration[i])
			}
		}
	})
}

// isDominant reports whether mass outweighs stiffness at every node, over one step.
func (in *Inertia) isDominant() bool { return in.perMotion*in.slowest > 1 }

// Force implements system.Term.
func (in *Inertia) Force(at system.Increment) ([]float64, error) {
	next, increment := &in.next, at.Displacement
	vector.SetSum(next.acceleration, in.restAcceleration, in.perMotion, increment)
	in.mass.MulVec(next.force, next.acceleration)
	if in.dampers.act() {
		vector.SetSum(next.velocity, in.restVelocity, in.velocityPerMotion, increment)
		in.dampers.force(next.dampingForce, next.velocity)
		vector.AddScaled(next.force, 1, next.dampingForce)
	}
	return next.force, nil
}

// AddTangent implements system.Term.
func (in *Inertia) AddTangent(k *system.Matrix, _ system.Increment, _ float64) error {
	in.mass.AddTo(k.Matrix(), in.perMotion)
	in.dampers.addTo(k.Matrix(), in.velocityPerMotion)
	return nil
}

// Commit implements system.Term.
func (in *Inertia) Commit(at system.Increment) {
	now, space, increment := &in.model.Now, in.model.Space, at.Displacement
	next, rate, scale := &in.next, 1/in.TimeStep, 1/(1-in.AlphaM)
	fromNext, fromLast, fromShifted := scale*(1-in.AlphaF), scale*in.AlphaF, scale*in.AlphaM
	parallel.Range(len(increment), vector.EntriesPerTask, func(lo, hi int) {
		shifted, last, jerk := in.shifted[lo:hi], in.acceleration[lo:hi], in.jerk[lo:hi]
		for i, a := range next.acceleration[lo:hi] {
			shifted[i] = fromNext*a + fromLast*last[i] - fromShifted*shifted[i]
			jerk[i] = rate * (a - last[i])
		}
	})
	vector.SetSum(next.velocity, in.restVelocity, in.velocityPerMotion, increment)
	if in.support.moves {
		now.Work.External += in.slipWork(increment)
	}
	now.Velocity, next.velocity = next.velocity, now.Velocity
	in.acceleration, next.acceleration = next.acceleration, in.acceleration
	if in.dampers.act() {
		now.Work.Damping += (space.Dot(in.dampingForce, increment) + space.Dot(next.dampingForce, increment)) / 2
		in.dampingForce, next.dampingForce = next.dampingForce, in.dampingForce
	}
}

// slipWork corrects the supports' work against inertia, which is done at their
// mean velocity. At a kink or a jump that is not the increment over the time.
func (in *Inertia) slipWork(increment []float64) float64 {
	next, slip, free := &in.next, in.scratch, in.restAcceleration // which the next guess sets anew
	vector.SetSum(slip, in.model.Now.Velocity, 1, next.velocity)
	vector.SetSum(slip, increment, -in.TimeStep/2, slip)
	memory.Copy(free, slip)
	in.constraints.Project(free)
	vector.AddScaled(slip, -1, free)
	dot := in.model.Space.Dot
	return (dot(slip, in.dampingForce) + dot(slip, next.dampingForce) - dot(slip, in.model.Now.Inertial) - dot(slip, next.force)) / 2
}

// Summands implements system.Rounded.
func (in *Inertia) Summands(at system.Increment) system.Summands {
	in.mass.MulVec(in.scratch, at.Displacement)
	return system.Summands{Inertia: in.perMotion * in.model.Space.Norm(in.scratch)}
}

// Serialise implements dof.Serialiser.
func (in *Inertia) Serialise(a dof.Archive) {
	a.Numbers("inertia", &in.TimeStep)
	a.Vector("inertia.acceleration", in.acceleration)
	a.Vector("inertia.shifted", in.shifted)
	a.Vector("inertia.jerk", in.jerk)
	a.Vector("inertia.damping", in.dampingForce)
}
