// Package stagetest runs stages on small models, for the tests of the analysis.
package stagetest

import (
	"context"
	"strings"
	"testing"

	"example.com/fem/internal/analysis/restart"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/tensor"
)

// Rig is a model with its runner and its restart log. It is the runner's observer, and
// keeps a history of the displacement along z of the mesh's last node.
type Rig struct {
	*stage.Runner
	Log *restart.Log

	Times, Tip []float64 // the history
	Steps      []stage.Step
	Points     []stage.PathPoint // of safety stages
	Ended      []stage.Result
	Mechanisms [][]float64 // their displacements
	Iterations int
	Compared   int // how often the last row was to be compared with the records

	OnIteration func()       // may be nil
	OnStep      func() error // may be nil
}

// New returns that of a model on one process. store may be nil.
func New(tb testing.TB, d model.Definition, store restart.Store) *Rig {
	tb.Helper()
	m, err := model.New(d, nil, modeltest.Quiet{})
	modeltest.Check(tb, err)
	r := new(Rig)
	r.Runner = stage.NewRunner(m, system.Cluster{}, r)
	r.Log = restart.NewLog(r.Runner, r, store)
	return r
}

// Solve checks the stages, restores those that the store holds, and runs the others.
func (r *Rig) Solve(ctx context.Context, declared ...stage.Stage) error {
	stages := make([]stage.Stage, len(declared))
	for i, s := range declared {
		if s.Name == "" {
			s.Name = s.Procedure.Name()
		}
		s.Resolve(stage.Solver{})
		stages[i] = s
	}
	first := r.Rows() == 0
	if first {
		if err := stage.Start(r.Model, stages); err != nil {
			return err
		}
	}
	if err := r.Check(stages); err != nil {
		return err
	}
	if first {
		r.Times, r.Tip = []float64{0}, []float64{0}
		r.Log.Started()
	}
	stages, err := r.Log.Resume(stages)
	for i := 0; i < len(stages) && err == nil; i++ {
		err = r.Run(ctx, &stages[i], r.Log)
	}
	return err
}

// Must is Solve, and ends the test at an error.
func (r *Rig) Must(tb testing.TB, stages ...stage.Stage) *Rig {
	tb.Helper()
	modeltest.Check(tb, r.Solve(tb.Context(), stages...))
	return r
}

// Last returns the result of the latest stage.
func (r *Rig) Last() stage.Result { return r.Results[len(r.Results)-1] }

// Displacement returns that of the mesh's last node, which in a box is the corner far from the origin.
func (r *Rig) Displacement() tensor.Vec {
	u := r.Model.Now.Displacement
	return tensor.Vec(u[len(u)-3:])
}

// Warnings returns the model's that hold the words.
func (r *Rig) Warnings(words string) (found []string) {
	for _, remark := range r.Model.Log.Remarks() {
		if remark.Warning && strings.Contains(remark.Text, words) {
			found = append(found, remark.Text)
		}
	}
	return found
}

// StageStarted implements stage.Observer.
func (*Rig) StageStarted(stage.Result) {}

// Iterated implements stage.Observer.
func (r *Rig) Iterated(stage.Iteration) {
	r.Iterations++
	if r.OnIteration != nil {
		r.OnIteration()
	}
}

// AddRow implements stage.Observer.
func (r *Rig) AddRow() error {
	r.Times, r.Tip = append(r.Times, r.Model.Now.Time), append(r.Tip, r.Displacement()[2])
	return nil
}

// Stepped implements stage.Observer.
func (r *Rig) Stepped(step stage.Step) error {
	r.Steps = append(r.Steps, step)
	if r.OnStep != nil {
		return r.OnStep()
	}
	return nil
}

// Traced implements stage.Observer.
func (r *Rig) Traced(point stage.PathPoint) { r.Points = append(r.Points, point) }

// Mechanism implements stage.Observer.
func (r *Rig) Mechanism(stage.Result) error {
	r.Mechanisms = append(r.Mechanisms, append([]float64(nil), r.Model.Now.Displacement...))
	return nil
}

// StageEnded implements stage.Observer.
func (r *Rig) StageEnded(result stage.Result) error {
	r.Ended = append(r.Ended, result)
	return nil
}

// Records implements restart.History.
func (*Rig) Records() []string { return []string{"tip"} }

// Rows implements restart.History.
func (r *Rig) Rows() int { return len(r.Times) }

// SerialiseRows implements restart.History.
func (r *Rig) SerialiseRows(a *checkpoint.Archive, since int) {
	times, tip := r.Times[since:], r.Tip[since:]
	a.Array("times", &times)
	a.Array("tip", &tip)
	r.Times, r.Tip = append(r.Times[:since:since], times...), append(r.Tip[:since:since], tip...)
}

// CheckLastRow implements restart.History.
func (r *Rig) CheckLastRow(compare bool) error {
	if compare {
		r.Compared++
	}
	return nil
}
