package dynamics

import (
	"context"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

// Start finds the velocity and the acceleration just after the stage begins. s is
// the system that the term is in, under the load of that instant.
func (in *Inertia) Start(ctx context.Context, s *system.System) error {
	now, space := &in.model.Now, in.model.Space
	step := in.settings.Duration / float64(in.settings.Steps)
	if err := in.support.differentiate(0); err != nil {
		return err
	}
	if err := in.meetSupports(ctx, s); err != nil {
		return err
	}
	if in.dampers.act() {
		in.dampers.force(in.dampingForce, now.Velocity)
	}
	// A body in free flight has no force to measure a residual by. A small part of
	// that which would stop it in one step keeps the tolerance above rounding.
	in.mass.MulVec(in.scratch, now.Velocity)
	now.LargestForce = max(now.LargestForce, 1e-4*space.Norm(in.scratch)/step)

	force := space.NewVector()
	if in.support.moves {
		in.mass.MulVec(force, in.support.acceleration)
	}
	vector.AddScaled(force, 1, in.dampingForce)
	vector.AddScaled(force, 1, now.Internal)
	if err := s.LoadsAtRest(in.scratch); err != nil {
		return err
	}
	// The residual that the last equilibrium left must not start a wave.
	negligible := in.settings.Tolerance * max(now.LargestForce, space.Norm(in.scratch))
	vector.AddScaled(in.scratch, -1, force)
	if err := in.addResponse(ctx, s, in.acceleration, negligible); err != nil {
		return err
	}
	vector.AddScaled(in.acceleration, 1, in.support.acceleration)
	memory.Copy(in.shifted, in.acceleration)
	if last := integrator(now.Integrator); last.AlphaF == in.AlphaF && last.hasStep(step) {
		vector.AddScaled(in.shifted, 1, now.Lead)
	}
	in.mass.MulVec(force, in.acceleration)
	vector.AddScaled(force, 1, in.dampingForce)
	now.Inertial = force
	return nil
}

// meetSupports gives held directions their own velocity, by an impulse that
// leaves the momentum of the free ones as it is.
func (in *Inertia) meetSupports(ctx context.Context, s *system.System) error {
	now := &in.model.Now
	v, change := now.Velocity, in.next.velocity
	// What an initial velocity, construction or another mass matrix changes is work from outside.
	before := in.kinetic()
	now.Work.External += before - now.Kinetic

	memory.Copy(change, v)
	in.constraints.Project(v)
	vector.AddScaled(v, 1, in.support.velocity)
	vector.AddScaled(change, -1, v)
	in.mass.MulVec(in.scratch, change)
	if err := in.addResponse(ctx, s, v, 0); err != nil {
		return err
	}
	if gain := in.kinetic() - before; in.model.Space.Largest(in.support.velocity) > 0 {
		now.Work.External += gain
	} else {
		now.Work.Damping -= gain // an impact on supports that stand still
	}
	return nil
}

// addResponse adds M⁻¹ f to dst, on the unknowns, unless f is negligible there. f is in scratch, which it overwrites.
func (in *Inertia) addResponse(ctx context.Context, s *system.System, dst []float64, negligible float64) error {
	right := s.Unknowns().NewVector()
	s.Reduce(right, in.scratch)
	if s.Unknowns().Norm(right) <= negligible {
		return nil
	}
	// The diagonal that stands for the supports is as large as the stiffness, so the mass is scaled to match.
	scale := 1 / in.slowest
	if err := s.SolveWith(ctx, func(k *linsolve.Matrix) { in.mass.AddTo(k, scale) }, "mass_", right, right); err != nil {
		return err
	}
	s.Expand(in.scratch, right)
	vector.AddScaled(dst, scale, in.scratch)
	return nil
}

// InitialVelocity is that of some nodes, from the start of the next dynamic stage.
type InitialVelocity struct {
	Nodes      []int32 // of the whole mesh
	Velocities []tensor.Vec
	Origin     string
}

// SetInMotion gives a model a velocity if it has none, and some nodes theirs. Where they overlap the later holds.
func SetInMotion(m *model.Model, given []InitialVelocity, lumped bool) {
	m.Now.Lumped = lumped
	if m.Now.Velocity == nil {
		m.Now.Velocity = m.Space.NewVector()
	}
	for _, g := range given {
		for i, node := range g.Nodes {
			if n := m.Part.Node(node); n != partition.None {
				copy(m.Now.Velocity[3*n:], g.Velocities[i][:])
			}
		}
	}
}
