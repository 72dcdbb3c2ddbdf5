// Package report writes a run as one HTML page that needs no script and no network.
// Its size and cost are bounded, however long the run.
package report

import (
	"time"

	"example.com/fem/tensor"
)

// Run is all that a report tells.
type Run struct {
	Program, Deck string
	Status        string // as summary.json spells it
	Failure       string
	Parameters    map[string]string
	Threads       int
	Ranks         int // 0 without MPI
	Started       time.Time
	Seconds       float64
	Resumed       bool // the times then leave out what came from checkpoints
	Timing        []Phase
	Models        []Model
	Files         []string
	Plots         []Plot // of those files
	Printed       string
	Notes         []string
	Warnings      []string
}

// Phase is the time that one kind of work took.
type Phase struct {
	Phase   string
	Seconds float64
}

// Plot is a PNG or SVG file of the deck's own.
type Plot struct {
	Name string
	Data []byte
}

// Model is one model's outcome.
type Model struct {
	Name                      string
	Elements, Nodes, Unknowns int
	Stages                    []Stage
	Findings                  []Finding
	Detail                    *Detail // nil: the model has only a row in the overview
}

// Detail is what a model's own section shows.
type Detail struct {
	Finite     bool
	Watched    bool // for stability
	Materials  []Material
	History    []Column // time first
	Steps      []Step
	Residuals  []float64 // of the last Newton iterations
	Last       *Surface
	Mechanisms []Mechanism
}

// Material is a material and where the model has it.
type Material struct {
	Regions     []string
	Description string
	Elements    int
}

// Column is a column of the history.
type Column struct {
	Name   string
	Values []float64
}

// Step is the work that a row of the history took.
type Step struct{ Row, Iterations, Cutbacks int }

// Stage is a stage's outcome. Its factors are 0 unless it found them.
type Stage struct {
	Name, Kind               string
	Done                     bool
	Progress                 float64
	Planned, Steps           int
	Iterations, Cutbacks     int
	Method, Preconditioner   string
	Seconds                  float64
	LoadFactor, SafetyFactor float64
	Bracket                  [2]float64
	Caveats                  []string  // the reasons to doubt its factor
	Factors, Movements       []float64 // the curve of a collapse or safety stage
}

// Finding is the first failure of a condition of stability.
type Finding struct {
	Condition string
	Stage     string
	Step      int
	Time      float64
	Element   int
	At        tensor.Vec
	Value     float64
	Meaning   string
}

// Mechanism is how a safety stage's body fails. The size of its displacement means nothing.
type Mechanism struct {
	Stage   string
	Surface *Surface
}

// Surface is a body's boundary.
type Surface struct {
	// Faces lists each face's points, anticlockwise seen from outside. With six
	// or eight, every other one lies midway along an edge.
	Faces [][]int32

	Points, Displacement []tensor.Vec
	Material             []int32   // by point
	Field                string    // "eqps" or "q"
	Values               []float64 // of that field, by point
	Gravity              tensor.Vec
}
