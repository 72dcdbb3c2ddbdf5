package mesh_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func checkFound(t *testing.T, m *mesh.Mesh, p tensor.Vec, tolerance float64) {
	t.Helper()
	e, natural, ok := m.Locate(p, nil)
	if !ok {
		t.Fatalf("%v is not found", p)
	}
	kind, _ := m.Element(e)
	if miss := position(m, e, natural).Sub(p).Norm(); !(miss <= tolerance) || kind.Shape().Clamp(natural).Sub(natural).Norm() > 1e-14 {
		t.Fatalf("%v is found at %v in a %v, which is %g away", p, natural, kind, miss)
	}
}

func checkMissed(t *testing.T, m *mesh.Mesh, p tensor.Vec) {
	t.Helper()
	if e, _, ok := m.Locate(p, nil); ok {
		t.Errorf("%v is found, in element %d", p, e)
	}
}

func TestLocateFindsEveryPointOfACurvedDistortedMesh(t *testing.T) {
	eachCube(t, func(t *testing.T, cube *mesh.Mesh) {
		rng := rand.New(rand.NewPCG(1, 1))
		for _, offset := range []float64{0, 5e6} { // as in map coordinates
			m := cube.Snapshot()
			move(m, func(x tensor.Vec) tensor.Vec {
				return tube(x.Add(randomVec(rng).Scale(0.01))).Add(tensor.Vec{offset, offset, 0})
			})
			must(m.Validate())
			for _, x := range m.Nodes() {
				checkFound(t, m, x, 1e-8)
			}
			for range 500 {
				e := rng.Int32N(int32(m.NumElements()))
				kind, _ := m.Element(e)
				checkFound(t, m, position(m, e, kind.Shape().Clamp(randomVec(rng).Scale(1.2))), 1e-8)
			}
		}
	})
}

func TestLocateForgivesOnlyRoundingAtAFlatBoundary(t *testing.T) {
	eachCube(t, func(t *testing.T, m *mesh.Mesh) {
		for _, p := range []tensor.Vec{{0.3, 0.6, 1.00001}, {-1e-5, 0.5, -1e-5}, {1.00001, 1.00001, 1.00001}} {
			checkFound(t, m, p, 1e-4)
		}
		for _, p := range []tensor.Vec{{0.3, 0.6, 1.002}, {-0.002, 0, 0}, {9, 9, 9}, {math.NaN()}, {math.Inf(1)}} {
			checkMissed(t, m, p)
		}
	})
}

func TestLocateReachesTheTrueSurfaceOfATube(t *testing.T) {
	eachCube(t, func(t *testing.T, m *mesh.Mesh) {
		move(m, tube)
		rng := rand.New(rand.NewPCG(2, 2))
		sag := 2 * (1 - math.Cos(math.Pi/12)) // of a chord of the outer wall
		for range 30 {
			turn, z := rng.Float64(), rng.Float64()
			checkFound(t, m, tube(tensor.Vec{0, turn, z}), 1.01*sag)
			checkFound(t, m, tube(tensor.Vec{1, turn, z}), 1.01*sag)
			checkFound(t, m, tube(tensor.Vec{1, turn, 1}), 1.01*sag)
			checkMissed(t, m, tube(tensor.Vec{1.3, turn, z}))
			checkMissed(t, m, tube(tensor.Vec{0.5, turn, 1.02}))
		}
	})
}

func TestLocateForgivesRoundingAtAnExposedApex(t *testing.T) {
	var b mesh.Builder
	for a, x := range mesh.Pyramid5.Shape().Natural {
		succeed(b.AddNode(a, x))
	}
	succeed(b.AddElement(1, mesh.Pyramid5, []int{0, 1, 2, 3, 4}))
	m, rng := must(b.Build()), rand.New(rand.NewPCG(3, 3))
	for range 100 {
		checkFound(t, m, tensor.Vec{0, 0, 1}.Add(randomVec(rng).Scale(1e-5)), 1e-4)
	}
	checkMissed(t, m, tensor.Vec{0, 0, 1.01})
}

func TestLocateTriesOnlyTheGivenElements(t *testing.T) {
	m := must(row(3, nil).Build())
	for id, want := range map[int]float64{10: 1, 20: -1} {
		e, natural, ok := m.Locate(tensor.Vec{1, 0.5, 0.5}, func(e int32) bool { return m.ElementID(e) == id })
		if !ok || m.ElementID(e) != id {
			t.Fatalf("element %d does not hold its face", id)
		}
		near(t, "the natural coordinate", natural[0], want, 1e-12)
	}
	_, _, ok := m.Locate(tensor.Vec{0.9, 0.5, 0.5}, func(e int32) bool { return m.ElementID(e) != 10 })
	equal(t, "whether a point of an excluded element is found", ok, false)
}

func TestLocateFollowsAMap(t *testing.T) {
	m := meshtest.Cube(mesh.Tet4, 6)
	checkFound(t, m, tensor.Vec{0.5, 0.5, 0.5}, 1e-12)
	move(m, func(x tensor.Vec) tensor.Vec { return tensor.Vec{math.Pow(1000, x[0]), x[1], x[2]} })
	checkMissed(t, m, tensor.Vec{0.5, 0.5, 0.5})
	checkFound(t, m, tensor.Vec{700, 0.1, 0.9}, 1e-9)
}
