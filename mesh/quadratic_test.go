package mesh_test

import (
	"slices"
	"testing"

	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestQuadraticMatchesAMeshMadeQuadratic(t *testing.T) {
	left, top := where(func(x tensor.Vec) bool { return x[0] < 0.5 }), where(func(x tensor.Vec) bool { return x[2] == 1 })
	for from, to := range map[mesh.Type]mesh.Type{
		mesh.Tet4: mesh.Tet10, mesh.Hex8: mesh.Hex20, mesh.Wedge6: mesh.Wedge15, mesh.Hex27: mesh.Hex27,
	} {
		t.Run(from.String(), func(t *testing.T) {
			linear, want := meshtest.Cube(from, 2), meshtest.Cube(to, 2)
			for _, m := range []*mesh.Mesh{linear, want} {
				succeed(m.SelectRegion("left", left))
				succeed(m.SelectNodes("top", top))
			}
			got := must(linear.Quadratic())
			checkBlock(t, got, tensor.Vec{}, tensor.Vec{1, 1, 1})
			for _, name := range want.Sets() {
				equal(t, "the number of nodes in "+name, len(must(got.NodeSet(name))), len(must(want.NodeSet(name))))
				for _, n := range must(got.NodeSet(name)) {
					if !slices.ContainsFunc(must(want.NodeSet(name)), func(w int32) bool { return want.Nodes()[w] == got.Nodes()[n] }) {
						t.Errorf("%s has a node at %v", name, got.Nodes()[n])
					}
				}
			}
			kind, _ := got.Element(0)
			equal(t, "the new type", kind, to)
			kind, _ = linear.Element(0)
			equal(t, "the original's type", kind, from)
		})
	}
}

func TestQuadraticSharesANeighboursCurvedEdge(t *testing.T) {
	m := must(hexOnHex20().Quadratic())
	equal(t, "the number turned", must(m.Validate()), 0)
	ids := map[int]bool{}
	for n := range m.Nodes() {
		ids[m.NodeID(int32(n))] = true
	}
	equal(t, "the number of nodes", len(m.Nodes()), 32)
	equal(t, "the number of distinct IDs", len(ids), 32)
	// Each cube gains a parabolic segment, 2/3 x 2 x 0.25, that tapers over its height of 2.
	near(t, "the volume", m.Volume(), 16+2./3, 1e-12)
}

func TestQuadraticRefusesPyramids(t *testing.T) {
	wantError(t, errorOf(meshtest.Mixed(2).Quadratic()), "order = 2", "(pyramid5, near")
}
