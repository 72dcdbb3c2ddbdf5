package stage

import (
	"example.com/fem/internal/discrete/dof"
)

// Serialise covers what every stage carries from one step to the next.
func (r *run) Serialise(a dof.Archive) {
	a.Value("step", &r.step)
	a.Value("step_begun", &r.stepBegun)
	if r.loadPart != nil {
		a.Numbers("load_part", r.loadPart)
	}
	r.strain.Serialise(a)
	r.system.Serialise(a)
	r.newton.Serialise(a)
	r.extrapolation.Serialise(a)
}

// rejoin takes a stage that has begun as usual to its checkpoint, if it has one. own is the procedure's part of that.
func (r *run) rejoin(own dof.Serialiser) error {
	if r.checkpoints.Partway() == nil {
		return nil
	}
	if err := r.checkpoints.Rejoin([]dof.Serialiser{r, own}, !r.trial); err != nil {
		return err
	}
	return r.renew()
}

// pause comes between two steps or points, and makes a checkpoint if one is due.
func (r *run) pause(own dof.Serialiser) error {
	if !r.checkpoints.Due(r.effort() - r.pausedAt) {
		return nil
	}
	if err := r.renew(); err != nil {
		return err
	}
	return r.checkpoints.SavePartway(r.position(), []dof.Serialiser{r, own})
}

// effort counts the stage's work in linear iterations. The clock must not
// decide: a checkpoint renews the preconditioner, and so changes the last bits.
func (r *run) effort() int {
	const perNewtonIteration = 20
	return r.result.LinearIterations + perNewtonIteration*(r.result.Iterations+r.result.Steps)
}

// renew makes the solvers as a resumed run would find them.
func (r *run) renew() error {
	r.pausedAt = r.effort()
	return r.system.Renew()
}
