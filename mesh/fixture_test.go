package mesh_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

var surfaces = []string{"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}

// eachCube runs a check on a unit cube of each type, and of each mixture.
func eachCube(t *testing.T, check func(t *testing.T, m *mesh.Mesh)) {
	t.Helper()
	for _, kind := range meshtest.Types {
		t.Run(kind.String(), func(t *testing.T) { check(t, meshtest.Cube(kind, 3)) })
	}
	t.Run("mixed", func(t *testing.T) { check(t, meshtest.Mixed(3)) })
	t.Run("mixed quadratic", func(t *testing.T) { check(t, meshtest.MixedQuadratic(3)) })
	t.Run("layered", func(t *testing.T) { check(t, meshtest.Layered(3)) })
}

func succeed(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	succeed(err)
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error is %v, want one with %q", err, part)
		}
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.16g, want %.16g", what, got, want)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func move(m *mesh.Mesh, f func(tensor.Vec) tensor.Vec) {
	succeed(m.Map(func(x tensor.Vec) (tensor.Vec, error) { return f(x), nil }))
}

func where(f func(tensor.Vec) bool) func(tensor.Vec) (bool, error) {
	return func(x tensor.Vec) (bool, error) { return f(x), nil }
}

// tube bends the unit cube into a quarter of a tube with radii 1 and 2.
func tube(x tensor.Vec) tensor.Vec {
	sin, cos := math.Sincos(x[1] * math.Pi / 2)
	return tensor.Vec{(1 + x[0]) * cos, (1 + x[0]) * sin, x[2]}
}

func randomVec(rng *rand.Rand) tensor.Vec {
	return tensor.Vec{2*rng.Float64() - 1, 2*rng.Float64() - 1, 2*rng.Float64() - 1}
}

func position(m *mesh.Mesh, e int32, natural tensor.Vec) (x tensor.Vec) {
	kind, nodes := m.Element(e)
	weights := make([]float64, len(nodes))
	kind.Shape().Eval(natural, weights, nil)
	for a, n := range nodes {
		x = x.Add(m.Nodes()[n].Scale(weights[a]))
	}
	return x
}

// areaVector sums the outward normals of flat faces, each times its area.
func areaVector(m *mesh.Mesh, name string) (sum tensor.Vec) {
	for _, f := range must(m.Faces(name)) {
		kind, nodes := m.Element(f.Element)
		side := kind.Shape().Sides[f.Side]
		corners := side.Nodes[:side.Facet.Corners]
		for k, a := range corners {
			next := corners[(k+1)%len(corners)]
			sum = sum.Add(m.Nodes()[nodes[a]].Cross(m.Nodes()[nodes[next]]).Scale(0.5))
		}
	}
	return sum
}

// checkBlock checks that a mesh fills a block, with no crack and the six surfaces.
func checkBlock(t *testing.T, m *mesh.Mesh, lo, hi tensor.Vec) {
	t.Helper()
	equal(t, "the number turned", must(m.Validate()), 0)
	least, most := m.Bounds()
	equal(t, "the bounds", [2]tensor.Vec{least, most}, [2]tensor.Vec{lo, hi})
	size := hi.Sub(lo)
	volume := size[0] * size[1] * size[2]
	near(t, "the volume", m.Volume(), volume, 1e-12)
	var named []mesh.Face
	for k, name := range surfaces {
		var want tensor.Vec
		want[k/2] = float64(2*(k%2)-1) * volume / size[k/2]
		near(t, "the error in the area of "+name, areaVector(m, name).Sub(want).Norm(), 0, 1e-12)
		for _, n := range must(m.NodeSet(name)) {
			equal(t, "a coordinate on "+name, m.Nodes()[n][k/2], [2]tensor.Vec{lo, hi}[k%2][k/2])
		}
		named = append(named, must(m.Faces(name))...)
	}
	for _, f := range must(m.Faces("all")) {
		equal(t, "whether a face is exposed", m.Neighbour(f) < 0, slices.Contains(named, f))
	}
}

// row returns a builder holding unit hex8 elements along x, with IDs 10, 20 and so on.
func row(count int, reorder func(id int, nodes []int)) *mesh.Builder {
	var b mesh.Builder
	for i := range count {
		var ids []int
		for _, xi := range mesh.Hex8.Shape().Natural {
			x := xi.Add(tensor.Vec{float64(2*i + 1), 1, 1}).Scale(0.5)
			ids = append(ids, rowNode(int(x[0]), int(x[1]), int(x[2])))
			succeed(b.AddNode(ids[len(ids)-1], x))
		}
		if reorder != nil {
			reorder(10*(i+1), ids)
		}
		succeed(b.AddElement(10*(i+1), mesh.Hex8, ids))
	}
	return &b
}

func rowNode(x, y, z int) int { return 100*x + 10*y + z }

// rowSection returns the nodes of a row at x, in no winding order.
func rowSection(x int) []int {
	return []int{rowNode(x, 0, 0), rowNode(x, 1, 1), rowNode(x, 0, 1), rowNode(x, 1, 0)}
}
