package stage

import (
	"cmp"
	"context"

	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/physics/dynamics"
	"example.com/fem/internal/physics/poro"
)

// Runner takes one model through its stages, and holds what lasts from one to the next.
type Runner struct {
	Model   *model.Model
	Monitor *diagnose.Monitor
	Results []Result // of the stages so far, the running one last
	// Velocities wait for the next dynamic stage.
	Velocities []dynamics.InitialVelocity

	cluster  system.Cluster
	observer Observer
	matrix   *system.Matrix
	water    poro.Matrices
}

// NewRunner returns one for a model that has had no stage.
func NewRunner(m *model.Model, cluster system.Cluster, observer Observer) *Runner {
	return &Runner{Model: m, Monitor: diagnose.NewMonitor(m), cluster: cluster, observer: observer}
}

// DropCaches frees the matrices that are kept between stages.
func (r *Runner) DropCaches() {
	r.matrix, r.water = nil, poro.Matrices{}
	r.Model.DropCaches()
}

// Position is how far a stage has got, beyond what its Result says.
type Position struct {
	Stage      *Stage
	Velocities []dynamics.InitialVelocity // that were waiting as it began
	Time       float64                    // at which its conditions stand
	Postponed  bool                       // it leaves its prescribed displacements to the next stage
}

// Checkpoints stores stages, and resumes one that was left partway. Its methods are collective.
type Checkpoints interface {
	// Starting comes before anything of a stage is computed, and Entered once its conditions are laid down.
	Starting() error
	Entered(*Stage)
	// Partway returns the checkpoint from which the stage goes on, or nil.
	Partway() *checkpoint.Archive
	// Rejoin loads that into the model and the stage's own parts. recorded says that its state is a row of the history.
	Rejoin(parts []dof.Serialiser, recorded bool) error
	// Due reports whether so many linear iterations, or their worth, call for a checkpoint.
	Due(effort int) bool
	// SavePartway stores the model and the stage's own parts.
	SavePartway(at Position, parts []dof.Serialiser) error
	// Ended stores a stage that ended with err, and returns that, or its own error.
	Ended(at Position, err error) error
}

// Run takes the model through a resolved stage. If that finds no equilibrium, the error is a *diagnose.NotConverged.
func (r *Runner) Run(ctx context.Context, stage *Stage, checkpoints Checkpoints) error {
	m := r.Model
	if err := m.World.Agree(checkpoints.Starting()); err != nil {
		return err
	}
	r.Results = append(r.Results, Result{Name: stage.Name, Kind: stage.Procedure.Name(), Planned: stage.TimeSteps().Count})
	run := &run{
		ctx: ctx, runner: r, model: m, stage: stage, checkpoints: checkpoints, result: &r.Results[len(r.Results)-1],
		first: len(r.Results) == 1, began: m.Now.Time, velocities: r.Velocities,
	}
	r.observer.StageStarted(*run.result)
	err := m.World.Agree(run.begin())
	if err == nil {
		checkpoints.Entered(stage)
		err = stage.Procedure.run(run)
		err = cmp.Or(err, run.endConditions())
	}
	err = m.World.Agree(err)
	if m.World.Broken() != nil {
		return err
	}
	if run.system != nil {
		run.system.Close()
	}
	run.result.Converged = err == nil
	if endErr := m.World.Agree(r.observer.StageEnded(*run.result)); endErr != nil {
		return endErr
	}
	return checkpoints.Ended(run.position(), err)
}
