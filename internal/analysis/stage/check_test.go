package stage_test

import (
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/physics/geostatic"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/stagetest"
	"example.com/fem/linsolve"
)

func refuse(t *testing.T, r *stagetest.Rig, words string, stages ...stage.Stage) {
	t.Helper()
	if err := r.Solve(t.Context(), stages...); err == nil || !strings.Contains(err.Error(), words) || r.Iterations > 0 {
		t.Errorf("want a refusal with %q, got %v after %d iterations", words, err, r.Iterations)
	}
}

func TestAMistakeInALaterStageIsRefusedBeforeTheFirstIsSolved(t *testing.T) {
	elastic, wet, weightless := stagetest.Elastic(t), porous(t, 0), &model.Material{Law: stagetest.Elastic(t).Law}
	for words, c := range map[string]struct {
		material *model.Material
		stage    stage.Stage
	}{
		"every material is elastic, so the body cannot collapse": {elastic, collapse(press(2))},
		"every material is elastic, so there is no strength":     {elastic, safety()},
		`the material of region "all" has no density`:            {weightless, stage.Stage{Procedure: stage.Dynamic{}}},
		"no material has a permeability":                         {elastic, stage.Stage{Procedure: stage.Consolidate{}}},
		"the coupled equations are indefinite":                   {wet, stage.Stage{Procedure: stage.Consolidate{}, Solver: stage.Solver{Method: new(linsolve.CG)}}},
		"with this growth":                                       {wet, stage.Stage{Procedure: stage.Consolidate{Growth: 10}, Steps: 16}},
		"K0 sets the initial stress":                             {elastic, stage.Stage{Procedure: stage.Geostatic{K0: []geostatic.Ratio{{Region: "all", K0: 1}}}}},
		"water needs gravity":                                    {elastic, stage.Stage{Procedure: stage.Static{}, Water: &model.Water{UnitWeight: 1}}},
		"the body is not held":                                   {elastic, static(1, bc.Condition{Kind: bc.Release, Set: "zmin"})},
	} {
		c.stage.Name, c.stage.Origin = "late", "deck:9"
		refuse(t, cube(t, c.material), `deck:9: stage "late": `+words, static(1, unconfined(press(1))...), c.stage)
	}
	refuse(t, cube(t, stagetest.Metal(t, 0)), "it changes no load", collapse(unconfined(modeltest.Pressure("zmin", 1))...))
}

func TestWhatIsNotBuiltForFiniteStrainIsRefusedByName(t *testing.T) {
	d := stagetest.Column(t, 2, porous(t, 0))
	d.Finite = true
	for name, s := range map[string]stage.Stage{
		"model:geostatic":    {Procedure: stage.Geostatic{}},
		"model:safety":       {Procedure: stage.Safety{}},
		"model:consolidate":  {Procedure: stage.Consolidate{}},
		"drained = false":    {Procedure: stage.Static{Undrained: true}},
		"bc.drained":         static(1, bc.Condition{Kind: bc.Drained, Set: "zmax", Value: bc.Number(0)}),
		"rayleigh.stiffness": {Procedure: stage.Dynamic{StiffnessDamping: 1}},
		"water":              {Procedure: stage.Static{}, Water: &model.Water{}},
		"remove":             {Procedure: stage.Static{}, Remove: []string{"top"}},
	} {
		refuse(t, stagetest.New(t, d, nil), name+` does not go with strain = "finite"`, static(1, confined()...), s)
	}
}

func TestAStageThatCanDoNothingWarns(t *testing.T) {
	dig := stage.Stage{Procedure: stage.Static{}, Remove: []string{"top"}, Conditions: confined()}
	r := stagetest.New(t, stagetest.Column(t, 2, porous(t, 0)), nil)
	if said := r.Must(t, dig).Warnings(""); said != nil {
		t.Errorf("%q", said)
	}
	r.Must(t, dig, stage.Stage{Procedure: stage.Consolidate{}})
	if r.Warnings("gone already") == nil || r.Warnings("has no drain") == nil {
		t.Errorf("%q", r.Warnings(""))
	}
}

func TestAStagesChoicesHoldOverTheModels(t *testing.T) {
	s := stage.Stage{Procedure: stage.Static{}, Solver: stage.Solver{Accuracy: new(0.0)}}
	s.Resolve(stage.Solver{Accuracy: new(0.5), Tolerance: 1e-5, Method: new(linsolve.GMRES)})
	if got := s.Solver; *got.Accuracy != 0 || got.Tolerance != 1e-5 || *got.Method != linsolve.GMRES || got.Preconditioner != nil || s.Steps != 1 || s.Duration != 1 {
		t.Errorf("%+v", s)
	}
}
