package fem

import (
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/tensor"
)

// StageResult is a stage's outcome.
type StageResult struct {
	Name      string
	Kind      string // as in a deck: "static", "safety"
	Converged bool   // it reached its end
	Steps     int    // that were finished

	// The work that it took.
	Increments       int // that were kept; a step may take many
	Cutbacks         int // increments that were tried again at a smaller size
	Iterations       int // of Newton's method
	LinearIterations int
	// The Krylov method and the preconditioner that it last used.
	Method, Preconditioner string

	// LoadFactor is the peak of a Collapse stage. It is a limit only if the stage Converged.
	LoadFactor float64
	// SafetyFactor is that of a Safety stage in which a mechanism formed, and otherwise 0.
	SafetyFactor float64
	// Bracket holds two factors between which the limit of this mesh is thought to lie.
	Bracket [2]float64
	Caveats Caveats
	// Factors holds the factor at each converged point of either kind, and Movements
	// the largest movement of a node there.
	Factors, Movements []float64
}

// Caveats are the reasons to doubt a load factor or a factor of safety.
type Caveats struct {
	Creeps        bool // the mesh is too coarse for the factor to level off
	Hardens       bool // the material that flows is still gaining strength
	PathDependent bool // flow is non-associated, or softens
}

// Finding is the first time that a condition for a well-posed model failed.
type Finding struct {
	Condition string // such as "localization"
	Meaning   string
	Stage     string
	Step      int
	Time      float64
	Element   int // its number in the mesh's file
	At        tensor.Vec
	Value     float64 // the worst in that increment
}

// updateResults brings the stages' outcomes up to date. Only the last known one can have changed.
func (m *Model) updateResults(now *analysis.State) {
	stages := now.Stages()
	first := max(min(len(m.results), len(stages))-1, 0)
	m.results = m.results[:first]
	for i := first; i < len(stages); i++ {
		m.results = append(m.results, convertResult(&stages[i]))
	}
}

func convertResult(s *stage.Result) StageResult {
	out := StageResult{
		Name: s.Name, Kind: s.Kind, Converged: s.Converged, Steps: s.Steps,
		Increments: s.Increments, Cutbacks: s.Cutbacks, Iterations: s.Iterations, LinearIterations: s.LinearIterations,
		Method: s.Method, Preconditioner: s.Preconditioner,
		LoadFactor: s.LoadFactor, SafetyFactor: s.SafetyFactor, Bracket: s.Bracket,
		Caveats: Caveats{Creeps: s.Caveats.Creeps, Hardens: s.Caveats.Hardens, PathDependent: s.Caveats.PathDependent},
	}
	for _, point := range s.Curve {
		out.Factors, out.Movements = append(out.Factors, point.Factor), append(out.Movements, point.Movement)
	}
	return out
}
