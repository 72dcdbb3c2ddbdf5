package verification

import (
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
)

// With a unit load, modulus and permeability, time is Terzaghi's factor and the settlement is the degree of consolidation.
func TestTerzaghiInEveryElement(t *testing.T) {
	const factor, steps = 0.3, 20
	want := 1.0
	for i := range 50 {
		n := (float64(i) + 0.5) * math.Pi
		want -= 2 / (n * n) * math.Pow(1+n*n*factor/steps, -steps) // each mode, by backward Euler
	}
	eachMesh(t, 4, func(t *testing.T, m *mesh.Mesh) {
		clay := &model.Material{Law: elastic(t, 1, 0), Permeability: new(1.0)}
		model, err := analysis.New(analysis.Definition{Definition: modeltest.Uniform(m, clay)}, logger{t})
		check(t, err)
		conditions := append(rollers("xmin", "xmax", "ymin", "ymax", "zmin"),
			modeltest.Pressure("zmax", 1), bc.Condition{Kind: bc.Drained, Set: "zmax", Value: bc.Number(0)})
		check(t, model.Add(stage.Stage{Procedure: stage.Consolidate{}, Duration: factor, Steps: steps, Conditions: conditions}))
		state, err := model.Solve(t.Context())
		check(t, err)
		top, err := state.Mean("displacement", "zmax")
		check(t, err)
		t.Logf("the degree of consolidation is %.4f, against %.4f", -top.At[2], want)
		expectNear(t, "the settlement", -top.At[2], want, 0.01)
	})
}
