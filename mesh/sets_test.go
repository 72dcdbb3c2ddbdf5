package mesh_test

import (
	"errors"
	"testing"

	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestSelectionsServeAsOtherKinds(t *testing.T) {
	m := meshtest.Cube(mesh.Hex20, 2)
	succeed(m.SelectRegion("lower", where(func(x tensor.Vec) bool { return x[2] < 0.3 })))
	succeed(m.SelectSurface("middle", where(func(x tensor.Vec) bool { return x[2] == 0.5 })))
	succeed(m.SelectNodes("top", where(func(x tensor.Vec) bool { return x[2] == 1 })))
	equal(t, "the number of elements", len(must(m.Region("lower"))), 4)
	// A plane of 2 x 2 cells has 21 nodes. An inner face counts for both its elements.
	for name, want := range map[string]struct {
		kind         mesh.SetKind
		nodes, faces int
	}{"lower": {mesh.RegionSet, 51, 28}, "middle": {mesh.SurfaceSet, 21, 8}, "top": {mesh.NodeSet, 21, 4}} {
		equal(t, "the kind of "+name, must(m.Kind(name)), want.kind)
		equal(t, "the number of nodes in "+name, len(must(m.NodeSet(name))), want.nodes)
		equal(t, "the number of faces in "+name, len(must(m.Faces(name))), want.faces)
	}
	wantError(t, errorOf(m.Region("top")), `"top" is a node set, where a region`)
	succeed(m.SelectNodes("top", where(func(x tensor.Vec) bool { return x[2] == 1 && x[0] == 0 })))
	wantError(t, errorOf(m.Faces("top")), "cover no whole element face")
}

func TestRegionsAreChosenByTheCentreOfVolume(t *testing.T) {
	m := meshtest.Cube(mesh.Pyramid5, 1)
	// A pyramid's centroid is a quarter of the way up; the mean of its nodes is a fifth.
	succeed(m.SelectRegion("bottom", where(func(x tensor.Vec) bool { return x.Sub(tensor.Vec{0.5, 0.5, 0.125}).Norm() < 1e-14 })))
	equal(t, "the number of elements", len(must(m.Region("bottom"))), 1)
}

func TestBadSelectionsDefineNothing(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	everywhere := where(func(tensor.Vec) bool { return true })
	for _, choose := range []func(string, func(tensor.Vec) (bool, error)) error{m.SelectRegion, m.SelectSurface, m.SelectNodes} {
		wantError(t, choose("far", where(func(x tensor.Vec) bool { return x[0] > 2 })), `"far" is empty`, "(0, 0, 0) to (1, 1, 1)")
		wantError(t, choose("all", everywhere), "cannot be redefined")
		wantError(t, choose("", everywhere), "needs a name")
		wantError(t, choose("own", func(tensor.Vec) (bool, error) { return true, errors.New("the caller's own") }), "the caller's own")
	}
	equal(t, "the number of sets", len(m.Sets()), 1+len(surfaces))
}

func TestNamesMatchExactlyAndThenWithoutCase(t *testing.T) {
	b := row(2, nil)
	b.AddToRegion("Clay", 10)
	b.AddToRegion("CLAY", 20)
	b.AddToRegion("Footing", 20)
	b.DeclareSet("beams")
	m := must(b.Build())
	equal(t, "the element of CLAY", m.ElementID(must(m.Region("CLAY"))[0]), 20)
	equal(t, "the spelling", must(m.Canonical("FOOTING")), "Footing")
	wantError(t, errorOf(m.Region("clay")), "ambiguous", "CLAY, Clay")
	wantError(t, errorOf(m.Region("foting")), `no set "foting"`, "did you mean", "Footing")
	wantError(t, errorOf(m.NodeSet("beams")), "holds no solid")
}

func TestAFilesOwnAllIsNeverTakenForTheWhole(t *testing.T) {
	b := row(2, nil)
	b.AddToRegion("all", 10)
	m := must(b.Build())
	for _, name := range []string{"all", "ALL"} {
		wantError(t, errorOf(m.Region(name)), "ambiguous", "file.all", "mesh.all")
	}
	equal(t, "the size of file.all", len(must(m.Region("file.all"))), 1)
	equal(t, "the size of mesh.all", len(must(m.Region("mesh.all"))), 2)
	b.AddToRegion("all", 20)
	equal(t, "the size of all", len(must(must(b.Build()).Region("all"))), 2)
}
