package fem_test

import (
	"errors"
	"math"
	"path/filepath"
	"testing"

	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

var nan, inf = math.NaN(), math.Inf(1)

type stateless struct{ fibrous }

func (stateless) StateSize() int { return 3 }

func TestBadDefinitionsAreRefusedWithTheirLine(t *testing.T) {
	material := func(change func(*fem.Material)) func(*fem.Definition) {
		return func(d *fem.Definition) { change(d.Materials[0].Material) }
	}
	clay := must(constitutive.NewCamClay(constitutive.CamClay{M: 1, Lambda: 0.2, Kappa: 0.05, E0: 1, Pc: 1, Nu: 0.3}))
	for _, c := range []struct {
		want   string
		change func(*fem.Definition)
	}{
		{"Mesh is nil", func(d *fem.Definition) { *d = fem.Definition{} }},
		{"has no elements", func(d *fem.Definition) { d.Mesh = new(mesh.Mesh) }},
		{"the mesh: ", func(d *fem.Definition) {
			mustDo(d.Mesh.Map(func(x tensor.Vec) (tensor.Vec, error) { return tensor.Vec{x[0], x[1], 0}, nil }))
		}},
		{"Materials is empty", func(d *fem.Definition) { d.Materials = nil }},
		{"Material is nil", func(d *fem.Definition) { d.Materials[0].Material = nil }},
		{`"al"`, func(d *fem.Definition) { d.Materials[0].Region = "al" }},
		{"overlap", func(d *fem.Definition) { d.Materials = append(d.Materials, everywhere(weak())...) }},
		{"Gravity must be finite", func(d *fem.Definition) { d.Gravity[1] = nan }},
		{"Formulations", func(d *fem.Definition) { d.Formulations = []fem.RegionFormulation{{Region: "all", Formulation: 9}} }},
		{"Solver.Tolerance", func(d *fem.Definition) { d.Solver.Tolerance = 1 }},
		{"Solver.Accuracy", func(d *fem.Definition) { d.Solver.Accuracy = &nan }},
		{"Solver.Method", func(d *fem.Definition) { d.Solver.Method = new(linsolve.Method(9)) }},
		{"Solver.Preconditioner", func(d *fem.Definition) { d.Solver.Preconditioner = new(linsolve.Preconditioner(-1)) }},
		{"Law is nil", material(func(m *fem.Material) { m.Law = nil })},
		{"Law is nil", material(func(m *fem.Material) { m.Law = (*fibrous)(nil) })},
		{"a state of 3 numbers", material(func(m *fem.Material) { m.Law = stateless{} })},
		{"Moduli must be", material(func(m *fem.Material) { m.Law = fibrous{} })},
		{"Density must be", material(func(m *fem.Material) { m.Density = -1 })},
		{"Biot must be", material(func(m *fem.Material) { m.Biot = new(1.5) })},
		{"Permeability must be", material(func(m *fem.Material) { m.Permeability = &inf })},
		{"Storage must be", material(func(m *fem.Material) { m.Storage = nan })},
		{"for a law with a cap", material(func(m *fem.Material) { m.OCR = 2 })},
		{"OCR must be", material(func(m *fem.Material) { m.Law, m.OCR = clay, 0.5 })},
	} {
		d := bar(rubber())
		c.change(&d)
		wantError(t, second(fem.New(d)), "mistakes_test.go:", c.want)
	}
}

func TestBadStagesAreRefusedWithTheirLine(t *testing.T) {
	with := func(c bc.Condition) fem.Stage { return fem.Stage{Conditions: rollers(c)} }
	one := bc.Number(1)
	for want, stage := range map[string]fem.Stage{
		"nil pointer":          {Kind: (*fem.Safety)(nil)},
		"Steps must be":        {Steps: -1},
		"Duration must be":     {Duration: nan},
		"Ramp is none":         {Ramp: 7},
		"Solver.Tolerance":     {Solver: fem.Solver{Tolerance: -1}},
		"Material is nil":      {Add: everywhere(nil)},
		"Water.Level":          {Water: &fem.Water{Level: inf}},
		"Water.UnitWeight":     {Water: &fem.Water{UnitWeight: -10}},
		"water needs gravity":  {Water: &fem.Water{UnitWeight: 10}},
		`"pit"`:                {Remove: []string{"pit"}},
		`K0 of "all"`:          {Kind: fem.Geostatic{K0: []fem.RegionK0{{Region: "all", K0: nan}}}},
		"RhoInf must be":       {Kind: fem.Dynamic{RhoInf: new(2.0)}},
		"MassDamping":          {Kind: fem.Dynamic{MassDamping: -1}},
		"StiffnessDamping":     {Kind: fem.Dynamic{StiffnessDamping: inf}},
		"Growth must be":       {Kind: fem.Consolidate{Growth: -2}},
		"no strength":          {Kind: fem.Safety{}},
		"Kind is missing":      with(bc.Condition{Set: "zmax"}),
		`"top"`:                with(bc.Condition{Kind: bc.Fix, Set: "top"}),
		"given no value":       with(bc.Condition{Kind: bc.Pressure, Set: "zmax"}),
		"value must be finite": with(press(nan)),
		"its value is NaN":     with(bc.Condition{Kind: bc.Pressure, Set: "zmax", Value: bc.OfTime(func(float64) float64 { return nan })}),
		"must rise":            with(bc.Condition{Kind: bc.Pressure, Set: "zmax", Value: bc.OfTime(math.Sin).WithCorners([]float64{2, 1})}),
		"Value is only for":    with(bc.Condition{Kind: bc.Fix, Set: "zmax", Value: one}),
		"Vector is only for":   with(bc.Condition{Kind: bc.Fix, Set: "zmax", Vector: [3]bc.Value{one}}),
		"Axes is only for":     with(bc.Condition{Kind: bc.Roller, Set: "zmax", Axes: [3]bool{true}}),
		"Ends is only for":     with(bc.Condition{Kind: bc.Fix, Set: "zmax", Ends: bc.Fix}),
		"Ends is no kind":      with(bc.Condition{Kind: bc.Release, Set: "zmax", Ends: 99}),
	} {
		wantError(t, second(solve(t, must(fem.New(bar(rubber()))), stage)), "fixture_test.go:", want)
	}
}

func TestBadFunctionsAreRefused(t *testing.T) {
	m := must(fem.New(bar(rubber())))
	wantError(t, m.InitialStress("all", nil), "mistakes_test.go:", "function is nil")
	wantError(t, m.InitialVelocity("all", nil), "function is nil")
	wantError(t, m.Record("r", nil), "function is nil")
	wantError(t, m.InitialVelocity("all", func(tensor.Vec) (tensor.Vec, error) { return tensor.Vec{inf}, nil }), "velocity must be finite")
	mustDo(m.InitialStress("all", func(tensor.Vec) (tensor.Sym, error) { return tensor.Sym{nan}, nil }))
	wantError(t, second(solve(t, m, fem.Stage{Conditions: rollers()})), "mistakes_test.go:", "stress must be finite")

	clay := must(constitutive.NewCamClay(constitutive.CamClay{M: 1, Lambda: 0.2, Kappa: 0.05, E0: 1, Pc: 1, Nu: 0.3}))
	m = must(fem.New(bar(&fem.Material{Law: clay, Pc: func(tensor.Vec) (float64, error) { return nan, nil }})))
	wantError(t, second(solve(t, m, fem.Stage{Conditions: rollers()})), "Pc must be")

	m, own := must(fem.New(bar(rubber()))), errors.New("our own")
	mustDo(m.Record("r", func(*fem.State) (float64, error) {
		wantError(t, m.Add(fem.Stage{}), "its own Solve")
		wantError(t, second(m.Solve(t.Context())), "its own Solve")
		return 0, own
	}))
	if s, err := solve(t, m, fem.Stage{Conditions: rollers()}); s != nil || !errors.Is(err, own) {
		t.Errorf("got %v", err)
	}
}

func TestMisuseIsAnError(t *testing.T) {
	for _, m := range []*fem.Model{nil, {}} {
		wantError(t, m.Add(fem.Stage{}), "must come from New")
		wantError(t, second(m.Solve(t.Context())), "must come from New")
	}
	for _, s := range []*fem.State{nil, {}} {
		wantError(t, second(s.Reaction("all")), "there is no state")
	}
	d := bar(rubber())
	m := must(fem.New(d))
	wantError(t, second(m.Solve(t.Context())), "no stage")
	wantError(t, second(m.Solve(nil)), "context is nil") //nolint:staticcheck // the mistake under test
	s := must(solve(t, m, fem.Stage{Conditions: rollers(press(1))}))
	wantError(t, second(s.At("stress", tensor.Vec{nan})), "point must be finite")
	wantError(t, second(s.At("stress", tensor.Vec{9})), "outside the mesh")
	wantError(t, second(s.Mean("stres", "all")), `"stress"`)
	wantError(t, second(s.History("tim")), `"time"`)
	wantError(t, second(s.Grid("q", "q")), "named twice")
	wantError(t, s.WriteVTU(filepath.Join(t.TempDir(), "missing", "a.vtu")), "a.vtu")
	wantError(t, second(fem.ReadMesh(filepath.Join(t.TempDir(), "a.msh"), nil)), "a.msh")

	mustDo(d.Mesh.SelectSurface("zmax", func(x tensor.Vec) (bool, error) { return x[0] > 0.9, nil }))
	wantError(t, second(solve(t, m, fem.Stage{})), `"zmax" has been defined again`)
}
