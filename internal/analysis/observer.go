package analysis

import "example.com/fem/internal/nonlinear/limit"

// Observer is told what happens to one model. Its methods are called from the
// goroutine that called Solve, and a *State is theirs only until they return.
// An error from one ends the run, and Solve returns it as it is. On a Cluster each
// rank has an observer, and all must ask a State the same things in the same order.
type Observer interface {
	// Started gives the initial state, once, with the history's first row made.
	Started(s *State) error
	StageStarted(stage StageResult)
	Iterated(i Iteration)
	// Stepped gives the state after a recorded step, with its row of the history made.
	Stepped(s *State, step Step) error
	// Traced gives each converged point of a safety stage, which is no step.
	Traced(point PathPoint)
	// Mechanism gives a safety stage's failed state, before the model is put back.
	// Its displacement is the mechanism's alone.
	Mechanism(s *State, stage StageResult) error
	// StageEnded follows every StageStarted. Unless stage.Converged, the stage
	// failed or was interrupted, and s is the last converged state. If that lies
	// inside a step, Stepped has just been given it with Partial set.
	StageEnded(s *State, stage StageResult) error
	Note(message string)
	Warn(message string)
	// Keeper returns the store of the model's checkpoints, or nil for none.
	Keeper() Keeper
}

// Iteration is one evaluation of the out-of-balance force inside a step.
type Iteration struct {
	Step             int
	Number           int     // 0 is the first guess of an increment
	Progress         float64 // the part of the stage that this increment ends at, up to 1
	Residual         float64 // relative to the largest forces so far
	LinearIterations int
	StepLength       float64 // from the line search
	Stiffening       float64 // the multiple of the elastic stiffness added to the tangent
}

// Step is a recorded step, with the work that it took.
type Step struct {
	Stage            string
	Number, Of       int
	Partial          bool // the stage stopped inside this step
	Residual         float64
	Iterations       int
	Cutbacks         int
	LinearIterations int
}

// StageResult is a stage's outcome so far.
type StageResult struct {
	Name, Kind       string
	Planned          int // steps asked for; 0 for as many as it takes
	Steps            int // steps finished
	Converged        bool
	Progress         float64 // the part of the stage reached, up to 1
	Iterations       int
	Cutbacks         int
	LinearIterations int
	Increments       int    // that converged and were kept
	Method           string // the Krylov method last used
	Preconditioner   string

	Curve        []PathPoint // of a collapse or safety stage
	LoadFactor   float64     // the peak of a collapse stage
	SafetyFactor float64     // 0 unless a mechanism has formed
	Bracket      [2]float64  // between which the limit of this mesh is thought to lie
	Caveats      limit.Caveats
}
