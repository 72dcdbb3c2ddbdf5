package stage

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/physics/dynamics"
	"example.com/fem/internal/physics/loads"
	"example.com/fem/internal/physics/poro"
)

// run is a stage on its way.
type run struct {
	ctx         context.Context
	runner      *Runner
	model       *model.Model
	stage       *Stage
	checkpoints Checkpoints
	first       bool                       // no stage came before it
	began       float64                    // the model's time at its start
	velocities  []dynamics.InitialVelocity // that were waiting at its start

	// Set by begin:
	schedule    *bc.Schedule
	constraints *constraint.Set
	water       *poro.Load
	loading     *loads.Loading
	matrix      *system.Matrix
	leftover    float64 // bounds the residual that the stage before left, which is no load

	// Set by compose:
	traits        model.Traits // of all the laws together
	solids        *waypoints
	terms         []system.Term
	system        *system.System
	newton        *nonlinear.Newton
	extrapolation *nonlinear.Extrapolation

	// For the next Iteration:
	zone, renewals, patched int
	turned                  bool
	discarded               string

	result    *Result
	step      Step     // the work since the last recorded step
	stepBegun bool     // an increment has converged since then
	loadPart  *float64 // where in the stage its conditions stand, if not at its progress
	trial     bool     // its states will be put back, so they are neither monitored nor recorded
	postponed bool     // it leaves its prescribed displacements to the next stage
	strain    diagnose.StrainCheck
	pausedAt  int // its effort at the last checkpoint
}

// begin gives the model the stage's body, and lays down its conditions and loads.
func (r *run) begin() error {
	m, stage := r.model, r.stage
	if !r.first {
		r.leftover = 2 * m.Residual()
	}
	if stage.ResetDisplacement {
		m.ResetDisplacement()
	}
	if !stage.Procedure.Inertial() {
		if err := m.Halt(); err != nil {
			return err
		}
	}
	construction, err := r.construct()
	if err != nil {
		return stage.Blame(err)
	}
	schedule, err := stage.Schedule(m.Whole, &m.WholeLayout, m.Lasting, m.Space.Gather(m.Now.Displacement))
	if err != nil {
		return err
	}
	r.schedule = schedule.Within(m.Part)
	r.constraints = constraint.New(r.schedule, m.Part)
	if err := r.beginLoads(construction); err != nil {
		return err
	}
	if !r.runner.matrix.Fits(m) {
		r.runner.matrix = nil // so that the two are not in memory at once
		matrix, err := system.NewMatrix(r.ctx, m.Body)
		if err != nil {
			return stage.Blame(err)
		}
		r.runner.matrix = matrix
	}
	r.matrix = r.runner.matrix
	return nil
}

func (r *run) beginLoads(construction []float64) (err error) {
	stage := r.stage
	water := poro.Stage{
		Drainage: stage.Procedure.Drainage(), Table: stage.Water, Duration: stage.Duration,
		Ramps: stage.ramps(), Proportional: stage.Procedure.proportional(), Blame: stage.Blame,
		NewSolver: r.runner.cluster.NewScalarSolver,
	}
	r.water, err = poro.NewLoad(r.ctx, r.model, r.schedule, water, &r.runner.water)
	if err != nil {
		return err
	}
	load := loads.Stage{Duration: stage.Duration, Ramps: stage.ramps(), First: r.first, Construction: construction, Constructs: stage.Constructs()}
	r.loading, err = loads.New(r.model, r.schedule, r.constraints, load, r.water)
	return err
}

// endConditions leaves the stage's conditions in force, at the values that they have reached.
func (r *run) endConditions() (err error) {
	if r.postponed {
		r.schedule.Postpone()
	}
	r.model.Lasting, err = r.schedule.End(r.position().Time)
	return err
}

func (r *run) position() Position {
	return Position{r.stage, r.velocities, *cmp.Or(r.loadPart, &r.result.Progress) * r.stage.Duration, r.postponed}
}

func (r *run) warn(format string, args ...any) { r.stage.label().Warn(r.model, format, args...) }

// commit makes the increment that has converged the model's. It ends at a part of the stage.
func (r *run) commit(progress float64) {
	if !r.trial {
		r.runner.Monitor.Examine(diagnose.Increment{
			Stage: r.stage.Name, Step: r.result.Steps + 1, Time: r.began + progress*r.stage.Duration,
			NewStep: !r.stepBegun, Timed: r.system.Increment().TimeStep < r.relaxed(),
		}, r.traits)
	}
	if r.solids.bent {
		r.warn(foldWarning)
	}
	r.system.Commit()
	r.result.Increments++
	r.step.Residual = r.newton.Residual().Relative()
}

// relaxed returns a time step so long that viscosity plays no part.
func (r *run) relaxed() float64 { return 1e30 * r.stage.Duration }

// reach notes that the committed state is at this part of the stage.
func (r *run) reach(progress float64) {
	r.result.Progress, r.stepBegun = progress, true
	r.model.Now.Time = r.began + progress*r.stage.Duration
	if r.loadPart == nil {
		r.water.Reach(progress)
	}
}

// record makes the present state a step of the history.
func (r *run) record(partial bool) error {
	defer timing.Output.Since(time.Now())
	r.strain.Check(r.model, r.stage.label(), partial || r.result.Progress == 1)
	step := r.step
	step.Stage, step.Number, step.Of, step.Partial = r.stage.Name, r.result.Steps+1, r.result.Planned, partial
	r.step, r.stepBegun = Step{}, false
	if !partial {
		r.result.Steps++
	}
	if err := r.runner.observer.AddRow(); err != nil {
		r.result.Steps = step.Number - 1 // a step with no row is not finished
		return err
	}
	return r.model.World.Agree(r.runner.observer.Stepped(step))
}

// stopped turns the failure of the last attempt into the stage's, and passes on other errors.
func (r *run) stopped(err error) error {
	if !nonlinear.IsFailure(err) { // which may be one rank's alone
		return err
	}
	if r.stage.Procedure.Inertial() {
		return r.stoppedAt(err, fmt.Sprintf("it reached t = %.4g of %.4g", r.result.Progress*r.stage.Duration, r.stage.Duration))
	}
	return r.stoppedAt(err, fmt.Sprintf("it reached %.4g%% of its %s", 100*r.result.Progress, r.driver()))
}

// driver returns what messages call the cause of the last attempt.
func (r *run) driver() string {
	if r.onlyMoves() {
		return "motion"
	}
	return "load"
}

// onlyMoves reports whether the last attempt moved supports, and changed no load.
func (r *run) onlyMoves() bool {
	m := r.model
	change := m.Space.NewVector()
	r.loading.PrescribedIncrement(change)
	if m.Space.Largest(change) == 0 || len(r.loading.FollowerTerms()) > 0 {
		return false
	}
	r.loading.ChangeOfLoad(change)
	return m.Space.Norm(change) <= max(r.leftover, lostLoad*m.Now.LargestForce)
}

// stoppedAfter is stoppedAt for a change of load of which a part is done, and not yet recorded.
func (r *run) stoppedAfter(done float64, err error, reached string) error {
	if done > 0 {
		if recordErr := r.record(true); recordErr != nil {
			return recordErr
		}
	}
	return r.stoppedAt(err, reached)
}

// stoppedAt is stopped, with the words for how far the stage got.
func (r *run) stoppedAt(err error, reached string) error {
	last, failed := nonlinear.AsFailure(err)
	if !failed {
		return err
	}
	stage := r.stage
	return &diagnose.NotConverged{
		Origin: stage.Origin, Stage: stage.Name, Step: r.result.Steps + 1, Steps: r.result.Planned,
		Progress: r.result.Progress, Reached: reached, Cause: diagnose.Cause(last), Where: last.Where,
		Advice: diagnose.Advice(last, diagnose.Circumstances{
			Traits: r.traits, OwnLaw: !r.traits.Isotropic, Inertial: stage.Procedure.Inertial(), SeeksLimit: r.loadPart != nil,
			OnlyMoves: r.onlyMoves(), SolverChosen: stage.Solver.chosen(), TightTolerance: stage.Solver.Tolerance < defaultTolerance,
		}),
	}
}
