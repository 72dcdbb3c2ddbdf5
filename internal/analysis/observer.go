package analysis

import (
	"example.com/fem/internal/analysis/restart"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/files/checkpoint"
)

// Observer is told what happens to one model. Its methods are called from the
// goroutine that called Solve, and a *State is theirs only until they return.
// An error from one ends the run, and Solve returns it as it is. On a cluster each
// rank has an observer, and all must ask a State the same things in the same order.
type Observer interface {
	// Started gives the initial state, once, with the history's first row made.
	Started(s *State) error
	StageStarted(result stage.Result)
	Iterated(i stage.Iteration)
	// Stepped gives the state after a recorded step, with its row of the history made.
	Stepped(s *State, step stage.Step) error
	// Traced gives each converged point of a safety stage, which is no step.
	Traced(point stage.PathPoint)
	// Mechanism gives a safety stage's failed state, before the model is put back.
	// Its displacement is the mechanism's alone.
	Mechanism(s *State, result stage.Result) error
	// StageEnded follows every StageStarted. Unless result.Converged, the stage
	// failed or was interrupted, and s is the last converged state. If that lies
	// inside a step, Stepped has just been given it with Partial set.
	StageEnded(s *State, result stage.Result) error
	Note(message string)
	Warn(message string)
	// Checkpoints returns the store of the model's checkpoints, or nil for none.
	Checkpoints() CheckpointStore
}

// CheckpointStore stores one model's checkpoints. On a cluster, every rank's must have the same ones.
type CheckpointStore interface {
	// Work returns the work between checkpoints within a stage, or 0 for the default.
	Work() float64
	// Earlier returns the checkpoints of an earlier run that begin at a stage, the longest first.
	Earlier(from int) []restart.Span
	// WentOn reports whether one of that run's checkpoints begins at the stage or later.
	WentOn(from int) bool
	// Open returns one of them until the next call, or nil if it cannot be used.
	Open(span restart.Span) (*checkpoint.Archive, error)
	// Adopt takes up the results of a checkpoint that has been loaded.
	Adopt(span restart.Span, a *checkpoint.Archive, s *State) error
	// Proceed comes before anything is computed, and drops the earlier checkpoints that are left.
	Proceed(s *State) error
	// Save stores a checkpoint in place of those from the same stage or later.
	Save(span restart.Span, a *checkpoint.Archive) error
}

// relay is the stage.Observer that hands the state on to an Observer.
type relay struct {
	Observer
	analysis *Model
}

func (r relay) AddRow() error { return r.analysis.history.addRow() }

func (r relay) Stepped(step stage.Step) error { return r.Observer.Stepped(r.analysis.state, step) }

func (r relay) Mechanism(result stage.Result) error {
	return r.Observer.Mechanism(r.analysis.state, result)
}

func (r relay) StageEnded(result stage.Result) error {
	return r.Observer.StageEnded(r.analysis.state, result)
}

// storeOf is the restart.Store that does so to a CheckpointStore.
type storeOf struct {
	CheckpointStore
	state *State
}

func (s storeOf) Adopt(span restart.Span, a *checkpoint.Archive) error {
	return s.CheckpointStore.Adopt(span, a, s.state)
}

func (s storeOf) Proceed() error { return s.CheckpointStore.Proceed(s.state) }
