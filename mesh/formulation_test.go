package mesh_test

import (
	"testing"

	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestAFormulationStaysWithItsElement(t *testing.T) {
	b := row(3, nil)
	succeed(b.SetFormulation(10, mesh.Incompatible))
	wantError(t, b.SetFormulation(20, mesh.FullIntegration), "element 20 is a hex8", `"full"`)
	wantError(t, b.SetFormulation(21, mesh.Incompatible), "not defined")
	m := must(b.Build())
	var nodes []int32
	for n := range m.Nodes() {
		nodes = append(nodes, int32(n))
	}
	for _, m := range []*mesh.Mesh{m, m.Part(nodes, []int32{2, 0, 1})} {
		for e := range int32(3) {
			equal(t, "being incompatible", m.Formulation(e) == mesh.Incompatible, m.ElementID(e) == 10)
		}
	}
	for e, raised := int32(0), must(m.Quadratic()); e < 3; e++ {
		equal(t, "a raised element's formulation", raised.Formulation(e), mesh.DefaultFormulation)
	}
}

// A mid-side node nearer to a corner than a quarter of its edge turns that corner inside out.
func TestACurvedElementMayFoldOnlyNearACorner(t *testing.T) {
	shifted := func(to, mirror float64) *mesh.Mesh {
		m := meshtest.Cube(mesh.Hex20, 1)
		move(m, func(x tensor.Vec) tensor.Vec {
			if x[0] == 0.5 {
				x[0] = to
			}
			return tensor.Vec{x[0], mirror * x[1], x[2]}
		})
		return m
	}
	for to, overcurved := range map[float64]bool{0.3: false, 0.12: true} {
		for _, mirror := range []float64{1, -1} {
			m := shifted(to, mirror)
			equal(t, "being turned", must(m.Validate()) == 1, mirror < 0)
			equal(t, "being overcurved", m.Overcurved(0), overcurved)
			equal(t, "being warned of", m.Warnings() != nil, overcurved)
		}
	}
	wantError(t, errorOf(shifted(0.03, 1).Validate()), "tangled", "Mesh.HighOrderOptimize")
}
