package stage

import (
	"slices"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/patch"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/nonlinear/convergence"
	"example.com/fem/internal/physics/poro"
	"example.com/fem/internal/physics/solids"
)

// compose makes the stage's system, and Newton's method for it. laws are those that the
// solids will follow, by material, and own are the terms that the procedure adds.
func (r *run) compose(laws []constitutive.Material, own ...system.Term) error {
	return r.model.World.Agree(r.stage.Blame(r.composeOnRank(laws, own)))
}

func (r *run) composeOnRank(laws []constitutive.Material, own []system.Term) (err error) {
	m := r.model
	r.traits = m.WholeLayout.TraitsOf(laws)
	r.solids = &waypoints{Term: solids.New(r.ctx, m, r.traits), body: m.Body}
	// The order of this list is that of the sums, and so fixes the last bits of a result.
	r.terms = append([]system.Term{r.solids}, r.loading.DeadTerms()...)
	if r.stage.Procedure.Drainage().Coupled() {
		biot, err := poro.NewBiot(r.water, r.matrix, r.constraints, r.loading)
		if err != nil {
			return err
		}
		r.terms = append(r.terms, biot)
	}
	r.terms = slices.Concat(r.terms, own, r.loading.FollowerTerms())

	settings := system.Settings{Linear: r.stage.linearSettings(r.traits, m.Definition.Finite), Cluster: r.runner.cluster, Leftover: r.leftover}
	r.system, err = system.New(r.ctx, m, r.matrix, r.constraints, r.loading, r.terms, settings)
	if err != nil {
		return err
	}
	r.result.Method = r.system.FirstMethod()
	method := nonlinear.Settings{Tolerance: convergence.Tolerance(r.stage.Solver.Tolerance), Size: m.Extent()}
	if r.mayHaveWaypoints() {
		method.Hysteresis = r.solids
	}
	method.Patch = r.newPatch()
	r.newton = nonlinear.NewNewton(r.ctx, r.system, method, tally{r})
	r.extrapolation = nonlinear.NewExtrapolation(r.newton, r.loading)
	return nil
}

// newPatch returns nil unless the stage's corrections may be improved locally. That needs one process, and no
// tangent but the solids'. A body that can lose its stability is left to choose its branch as a whole, and
// a metal's iterations are too cheap to gain.
func (r *run) newPatch() nonlinear.Patch {
	m := r.model
	othersResist := slices.ContainsFunc(r.terms[1:], func(t system.Term) bool { return !t.Properties().NoTangent })
	if !r.traits.Plastic || r.traits.WellConditioned || othersResist || !m.Part.IsWhole() || solids.MayLocalize(m) {
		return nil
	}
	elements := r.matrix.NewPatch()
	if elements == nil {
		return nil
	}
	return patch.New(r.ctx, m.Mesh, elements, r.system.Properties().Symmetric)
}

// tally is a stage's nonlinear.Monitor. It adds the work to the step and the stage.
type tally struct{ run *run }

func (t tally) Iterated(i nonlinear.Iteration) {
	r := t.run
	r.runner.observer.Iterated(Iteration{
		Step: r.result.Steps + 1, Number: i.Number, Progress: r.system.Increment().Progress,
		Residual: i.Residual, LinearIterations: i.LinearIterations, StepLength: i.StepLength, Shift: i.Shift,
		Preconditioner: r.result.Preconditioner, Zone: r.zone, Renewals: r.renewals, Patched: r.patched, Waypoint: r.turned, Discarded: r.discarded,
	})
	r.renewals, r.patched, r.turned, r.discarded = 0, 0, false, ""
}

func (t tally) Correcting() {
	t.run.step.Iterations++
	t.run.result.Iterations++
}

func (t tally) Solved(solve nonlinear.LinearResult) {
	result := t.run.result
	t.run.step.LinearIterations += solve.Iterations
	result.LinearIterations += solve.Iterations
	t.run.zone, t.run.renewals = solve.Zone, t.run.renewals+solve.Renewals
	result.Method, result.Preconditioner = solve.Method, solve.Preconditioner
}

func (t tally) Patched(unknowns int) { t.run.patched += unknowns / 3 }

func (t tally) Turned() { t.run.turned = true }

func (t tally) CutBack() {
	t.run.step.Cutbacks++
	t.run.result.Cutbacks++
}

func (t tally) Excused(residual nonlinear.Residual) {
	r := t.run
	if residual.Norm > convergence.MostExcused*residual.Reference || residual.Norm <= max(defaultTolerance, r.stage.Solver.Tolerance)*residual.Reference {
		return
	}
	cause := "the model is very slender, or its stiffnesses differ widely"
	if r.stage.Procedure.Inertial() {
		cause = "the body moves far more than it deforms in a step"
	}
	r.warn("rounding keeps the residual above the tolerance (below %g); %s", convergence.MostExcused, cause)
}
