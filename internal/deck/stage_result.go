package deck

import (
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/deck/schema"
)

// stageMembers are the members of s.stages.NAME.
var stageMembers = []struct {
	name, doc string
	value     func(analysis.StageResult) any
}{
	{"steps", "Steps finished.", func(s analysis.StageResult) any { return s.Steps }},
	{"converged", "Whether the stage reached its end.", func(s analysis.StageResult) any { return s.Converged }},
	{"iterations", "Newton iterations.", func(s analysis.StageResult) any { return s.Iterations }},
	{"cutbacks", "Increments tried again at a smaller size.", func(s analysis.StageResult) any { return s.Cutbacks }},
	{"increments", "Increments that were kept; a step may take many.", func(s analysis.StageResult) any { return s.Increments }},
	{"linear_iterations", "Krylov iterations.", func(s analysis.StageResult) any { return s.LinearIterations }},
	{"method", "The Krylov method last used.", func(s analysis.StageResult) any { return s.Method }},
	{"preconditioner", "The preconditioner last used.", func(s analysis.StageResult) any { return s.Preconditioner }},
	{"load_factor", "The peak of a `collapse` stage.", func(s analysis.StageResult) any { return known(s.LoadFactor) }},
	{"safety_factor", "Of a `safety` stage in which a mechanism formed.", func(s analysis.StageResult) any { return known(s.SafetyFactor) }},
	{"bracket", "Of a `collapse` or `safety` stage: two factors [between which](../how-to/limits.md#the-bracket) the limit of this mesh is thought to lie.", func(s analysis.StageResult) any {
		if s.Bracket[1] == 0 {
			return nil
		}
		return s.Bracket[:]
	}},
	{"caveats", "Of such a stage: the booleans `creeps`, `hardens` and `path_dependent`, each a [reason to doubt](../how-to/limits.md#caveats) the factor.", caveatsMember},
	{"factors", "The factor at each converged point of such a stage.", curveMember(func(p analysis.PathPoint) float64 { return p.Factor })},
	{"movements", "The largest movement of a node at each of those points.", curveMember(func(p analysis.PathPoint) float64 { return p.Movement })},
}

func caveatsMember(s analysis.StageResult) any {
	if s.Kind != "collapse" && s.Kind != "safety" {
		return nil
	}
	caveats := &schema.Record{Name: "caveats"}
	caveats.Add("creeps", s.Caveats.Creeps)
	caveats.Add("hardens", s.Caveats.Hardens)
	caveats.Add("path_dependent", s.Caveats.PathDependent)
	return caveats
}

// known returns a factor, or nil for the zero that stands for none.
func known(factor float64) any {
	if factor == 0 {
		return nil
	}
	return factor
}

func curveMember(of func(analysis.PathPoint) float64) func(analysis.StageResult) any {
	return func(s analysis.StageResult) any {
		if s.Curve == nil {
			return nil
		}
		values := make([]float64, len(s.Curve))
		for i, point := range s.Curve {
			values[i] = of(point)
		}
		return values
	}
}
