package assembly_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
)

// pick returns the entries of some nodes.
func pick(v []float64, nodes []int32) (picked []float64) {
	for _, n := range nodes {
		picked = append(picked, v[3*n:3*n+3]...)
	}
	return picked
}

func TestAPatchHasTheForcesAndTheTangentOfTheWholeBody(t *testing.T) {
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		m = warp(t, m)
		body, system := newSystem(t, m, soil(t, 0.3), elastic(t, 0.2), metal(t, 0.3))
		patch := system.NewPatch()
		if incompatible := m.Formulation(0) == mesh.Incompatible; incompatible || patch == nil {
			if !incompatible || patch != nil {
				t.Fatalf("the patch is %v", patch)
			}
			return
		}
		held := schedule(t, m, bc.Condition{Kind: bc.Roller, Set: "xmin"}, bc.Condition{Kind: bc.Fix, Set: "zmin", Axes: [3]bool{2: true}})
		system.Hold(held)
		for _, stride := range []int32{2, 3} { // a second cut must forget the first
			var nodes []int32
			for n := int32(0); int(n) < len(m.Nodes()); n += stride {
				nodes = append(nodes, n)
			}
			comparePatch(t, body, system, held, patch, nodes, shear(m, 0.02, 1e-3))
		}
	})
}

func comparePatch(t *testing.T, body *assembly.Body, system *assembly.System, held *bc.Schedule, patch *assembly.Patch, nodes []int32, u []float64) {
	t.Helper()
	const shift, step = 0.25, 1e-8
	size := 3 * len(nodes)
	spread := func(local []float64) []float64 {
		whole := make([]float64, len(u))
		for i, n := range nodes {
			copy(whole[3*n:3*n+3], local[3*i:])
		}
		return whole
	}
	forces(t, body, u)
	k, motion, x := patch.Cut(nodes), noise(3, size, 1e-3), noise(4, size, 1)
	forceAt := func(along float64) []float64 {
		f := make([]float64, size)
		check(t, patch.Forces(f, floats.AddScaledTo(make([]float64, size), motion, along, x)))
		return f
	}
	times := func(shift float64) []float64 {
		check(t, patch.Assemble(shift))
		kx := make([]float64, size)
		new(block.Multiplier).MulVec(kx, k, x)
		return kx
	}

	force, shifted := forceAt(0), times(shift)
	want := forces(t, body, floats.AddTo(make([]float64, len(u)), u, spread(motion)))
	held.Project(want)
	expectClose(t, "force", force, pick(want, nodes), 1e-15)
	check(t, system.Assemble(shift))
	system.Hold(held)
	expectClose(t, "shifted product", shifted, pick(product(system, spread(x)), nodes), 1e-12)

	forces(t, body, u)
	patch.Project(x)
	slope := floats.SubTo(make([]float64, size), forceAt(step), forceAt(-step))
	floats.Scale(0.5/step, slope)
	forceAt(0)
	expectClose(t, "tangent", times(0), slope, 1e-6)
}

func TestAnElasticBodyHasNoPatch(t *testing.T) {
	if _, system := newSystem(t, meshtest.Cube(mesh.Hex8, 2), elastic(t, 0.3)); system.NewPatch() != nil {
		t.Error("it has one")
	}
}
