package deck

import (
	"example.com/fem"
	"example.com/fem/internal/deck/schema"
)

// stageMembers are the members of s.stages.NAME.
var stageMembers = []struct {
	name, doc string
	value     func(fem.StageResult) any
}{
	{"steps", "Steps finished.", func(s fem.StageResult) any { return s.Steps }},
	{"converged", "Whether the stage reached its end.", func(s fem.StageResult) any { return s.Converged }},
	{"iterations", "Newton iterations.", func(s fem.StageResult) any { return s.Iterations }},
	{"cutbacks", "Increments tried again at a smaller size.", func(s fem.StageResult) any { return s.Cutbacks }},
	{"increments", "Increments that were kept; a step may take many.", func(s fem.StageResult) any { return s.Increments }},
	{"linear_iterations", "Krylov iterations.", func(s fem.StageResult) any { return s.LinearIterations }},
	{"method", "The Krylov method last used.", func(s fem.StageResult) any { return s.Method }},
	{"preconditioner", "The preconditioner last used.", func(s fem.StageResult) any { return s.Preconditioner }},
	{"load_factor", "The peak of a `collapse` stage.", func(s fem.StageResult) any { return known(s.LoadFactor) }},
	{"safety_factor", "Of a `safety` stage in which a mechanism formed.", func(s fem.StageResult) any { return known(s.SafetyFactor) }},
	{"bracket", "Of a `collapse` or `safety` stage: two factors [between which](../how-to/limits.md#the-bracket) the limit of this mesh is thought to lie.", func(s fem.StageResult) any {
		if s.Bracket[1] == 0 {
			return nil
		}
		return s.Bracket[:]
	}},
	{"caveats", "Of such a stage: the booleans `creeps`, `hardens` and `path_dependent`, each a [reason to doubt](../how-to/limits.md#caveats) the factor.", caveatsMember},
	{"factors", "The factor at each converged point of such a stage.", func(s fem.StageResult) any { return knownList(s.Factors) }},
	{"movements", "The largest movement of a node at each of those points.", func(s fem.StageResult) any { return knownList(s.Movements) }},
}

func caveatsMember(s fem.StageResult) any {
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

func knownList(values []float64) any {
	if values == nil {
		return nil
	}
	return values
}
