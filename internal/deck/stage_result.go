package deck

import (
	"example.com/fem/internal/analysis"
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
	{"linear_iterations", "Krylov iterations.", func(s analysis.StageResult) any { return s.LinearIterations }},
	{"method", "The Krylov method last used.", func(s analysis.StageResult) any { return s.Method }},
	{"preconditioner", "The preconditioner last used.", func(s analysis.StageResult) any { return s.Preconditioner }},
	{"load_factor", "The peak of a `collapse` stage.", func(s analysis.StageResult) any { return known(s.LoadFactor) }},
	{"safety_factor", "Of a `safety` stage in which a mechanism formed.", func(s analysis.StageResult) any { return known(s.SafetyFactor) }},
	{"bracket", "Two factors: the highest at which the body stood, and that to which its curve tends.", func(s analysis.StageResult) any {
		if s.SafetyFactor == 0 {
			return nil
		}
		return s.Bracket[:]
	}},
	{"factors", "The factor at each converged point of either.", curveMember(func(p analysis.PathPoint) float64 { return p.Factor })},
	{"movements", "The largest movement of a node at each.", curveMember(func(p analysis.PathPoint) float64 { return p.Movement })},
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
