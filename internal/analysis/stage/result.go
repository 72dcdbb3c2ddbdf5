package stage

import (
	"example.com/fem/internal/nonlinear/limit"
)

// Observer is told what happens in the stages. An error from it ends the run.
type Observer interface {
	StageStarted(Result)
	Iterated(Iteration)
	// AddRow and then Stepped come when the model's state is to be recorded as a step.
	AddRow() error
	Stepped(Step) error
	// Traced gives each converged point of a safety stage, which is no step.
	Traced(PathPoint)
	// Mechanism comes while the model shows a safety stage's failed state.
	Mechanism(Result) error
	// StageEnded follows every StageStarted.
	StageEnded(Result) error
}

// Iteration is one evaluation of the out-of-balance force inside a step.
type Iteration struct {
	Step             int
	Number           int     // 0 is the first guess of an increment
	Progress         float64 // the part of the stage that this increment ends at, up to 1
	Residual         float64 // relative to the largest forces so far
	LinearIterations int
	StepLength       float64 // from the line search
	Shift            float64 // the multiple of the elastic stiffness that pseudo-transient continuation adds to the tangent
	// The preconditioner of the last linear solve, the nodes that it factorised beside multigrid, and its renewals since the last Iteration.
	Preconditioner string
	Zone, Renewals int
	Patched        int    // the nodes of all the patches that were solved since then
	Waypoint       bool   // the increment has gained one since then
	Discarded      string // why the attempt before this one was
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

// Result is a stage's outcome so far. Checkpoints store it by the names of its fields.
type Result struct {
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

// PathPoint is a converged point of a collapse or safety stage.
type PathPoint struct {
	Factor   float64
	Movement float64 // the largest of any node, since the path began
}
