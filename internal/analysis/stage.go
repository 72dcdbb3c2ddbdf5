package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/fem/bc"
	"example.com/fem/internal/base/timing"
)

// stageRun is a stage on its way.
type stageRun struct {
	*Model
	ctx             context.Context
	stage           *Stage
	result          *StageResult
	schedule        *bc.Schedule
	loading         *loading
	newton          *newton
	began           float64  // the model's time
	step            Step     // the work since the last recorded step
	stepBegun       bool     // an increment has converged since then
	loadPart        *float64 // where in the stage its conditions stand, if not at its progress
	unwatched       bool     // its states are not the model's, so their stability is of no interest
	postponed       bool     // it leaves its prescribed displacements to the next stage
	watchedMovement float64  // when the strains were last looked at
	launched        []launch // the velocities that were waiting as it began
	leftover        float64  // bounds the residual that the stage before left, which is no load
	pausedAt        int      // its effort at the last checkpoint
}

func (m *Model) runStage(ctx context.Context, stage *Stage) error {
	if err := m.world.Agree(m.proceed()); err != nil {
		return err
	}
	how, planned := stage.Kind.manner(), stage.Steps
	if how.openEnded {
		planned = 0
	}
	m.stages = append(m.stages, StageResult{Name: stage.Name, Kind: how.name, Planned: planned})
	r := &stageRun{Model: m, ctx: ctx, stage: stage, result: &m.stages[len(m.stages)-1], began: m.now.time, launched: m.launches}
	m.observer.StageStarted(*r.result)
	err := m.world.Agree(r.begin())
	if err == nil {
		m.enter(stage)
		err = stage.Kind.run(r)
		if r.postponed {
			r.schedule.Postpone()
		}
		var endErr error
		m.lasting, endErr = r.schedule.End(*cmp.Or(r.loadPart, &r.result.Progress) * stage.Duration)
		if err == nil {
			err = endErr
		}
	}
	if err = m.world.Agree(err); m.world.Broken() != nil {
		return err
	}
	m.linear.closeSolver()
	r.result.Converged = err == nil
	if endErr := m.world.Agree(m.observer.StageEnded(m.state(), *r.result)); endErr != nil {
		return endErr
	}
	return r.saveEnd(err)
}

func (r *stageRun) begin() (err error) {
	if len(r.stages) > 1 {
		r.leftover = 2 * r.lastResidual()
	}
	if r.stage.ResetDisplacement {
		r.resetDisplacement()
	}
	if !r.stage.Kind.manner().inertial {
		if err := r.halt(); err != nil {
			return err
		}
	}
	handover, err := r.construct(r.stage)
	if err != nil {
		return r.stage.blame(err)
	}
	schedule, err := r.Model.schedule(r.stage, &r.plan, r.lasting, r.wholeDisplacement())
	if err != nil {
		return err
	}
	r.schedule = schedule.Within(r.part)
	excess, err := r.newExcessLoad()
	if err != nil {
		return err
	}
	if r.loading, err = r.newLoading(r.stage, r.schedule, excess, handover); err != nil {
		return err
	}
	if r.newton, err = newNewton(r); err != nil {
		return r.stage.blame(err)
	}
	return r.loading.findJump(r.newton.reached, r.now.internal)
}

// reach notes that the committed state is at this part of the stage.
func (r *stageRun) reach(progress float64) {
	r.result.Progress, r.stepBegun = progress, true
	r.now.time = r.began + progress*r.stage.Duration
	if r.loadPart == nil {
		r.wetTo(progress)
	}
}

// wetTo notes the pore pressure that the stage gives at a part of it.
func (r *stageRun) wetTo(progress float64) {
	r.now.water = r.loading.water(progress)
	if r.loading.excess != nil && r.newton.seepage == nil {
		copy(r.now.excess, r.loading.excess.latest)
	}
}

// count adds one try's work to the step and the stage.
func (r *stageRun) count(iterations, linearIterations, cutbacks int) {
	r.step.Iterations += iterations
	r.step.LinearIterations += linearIterations
	r.step.Cutbacks += cutbacks
	r.result.Iterations += iterations
	r.result.LinearIterations += linearIterations
	r.result.Cutbacks += cutbacks
}

// record makes the present state a step of the history.
func (r *stageRun) record(partial bool) error {
	defer timing.Output.Since(time.Now())
	r.watchStrain(partial || r.result.Progress == 1)
	step := r.step
	step.Stage, step.Number, step.Of, step.Partial = r.stage.Name, r.result.Steps+1, r.result.Planned, partial
	r.step, r.stepBegun = Step{}, false
	if !partial {
		r.result.Steps++
	}
	if err := r.addRow(); err != nil {
		r.result.Steps = step.Number - 1 // a step with no row is not finished
		return err
	}
	return r.world.Agree(r.observer.Stepped(r.state(), step))
}

// stopped turns the failure of the last try into the stage's, and passes on other errors.
func (r *stageRun) stopped(err error) error {
	if r.stage.Kind.manner().inertial {
		return r.stoppedAt(err, fmt.Sprintf("it reached t = %.4g of %.4g", r.result.Progress*r.stage.Duration, r.stage.Duration))
	}
	return r.stoppedAt(err, fmt.Sprintf("it reached %.4g%% of its load", 100*r.result.Progress))
}

func (r *stageRun) stoppedAt(err error, reached string) error {
	last, ok := asFailure(err)
	if !ok {
		return err
	}
	return &NotConverged{
		Origin: r.stage.Origin, Stage: r.stage.Name, Step: r.result.Steps + 1, Steps: r.result.Planned,
		Progress: r.result.Progress, Reached: reached, Cause: last.cause, Where: last.where, Advice: r.advise(last),
	}
}

func (r *stageRun) advise(last *failure) (advice []string) {
	traits := r.newton.traits
	if last.rounding {
		return []string{
			"Make a very stiff part only 1e4 times as stiff as its neighbours, or put bc.rigid in its place.",
			"If supports carry the body far, prescribe only their motion relative to one another.",
		}
	}
	if last.linear {
		if r.stage.Solver.chosen() {
			advice = append(advice, `Leave solver.method and solver.preconditioner at "auto".`)
		}
		advice = append(advice, "Look for a part that is barely held, or for very flat elements.")
	}
	if r.newton.inertia != nil {
		advice = append(advice, "Take shorter steps, in which inertia counts for more.")
	} else if traits.Plastic && r.loadPart == nil {
		advice = append(advice, "The load may be more than the body can carry. Look at eqps in the last state for a mechanism; "+
			"model:collapse and model:safety find the limit.")
	}
	if traits.Softens {
		advice = append(advice, "A material softens, so the body may snap back, and the answer then depends on the mesh.")
	}
	if traits.Plastic {
		advice = append(advice, "If the residual sits at a loaded node or at soil with no confinement, spread the load, or add a little cohesion there.")
	}
	if r.stage.Solver.Tolerance < defaultTolerance {
		advice = append(advice, "The tolerance is tighter than the default, and rounding may not allow it.")
	}
	if advice == nil {
		advice = append(advice, "Check the units of the materials and the loads.")
	}
	return advice
}

// asFailure separates a try that found no equilibrium from an error that ends the run.
func asFailure(err error) (*failure, bool) { return errors.AsType[*failure](err) }
