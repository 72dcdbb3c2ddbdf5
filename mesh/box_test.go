package mesh_test

import (
	"errors"
	"math"
	"testing"

	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestBoxOfEachTypeFillsItsBlock(t *testing.T) {
	// The 4 x 2 x 3 cells have 60 corners and 133 edges; tet10 fills a 9 x 5 x 7 lattice.
	for kind, want := range map[mesh.Type]struct{ nodes, elements int }{
		mesh.Hex8: {60, 24}, mesh.Hex20: {193, 24}, mesh.Tet4: {60, 144}, mesh.Tet10: {315, 144},
	} {
		t.Run(kind.String(), func(t *testing.T) {
			m := must(mesh.Box(mesh.BoxSettings{
				Origin: tensor.Vec{-1, 0.5, 2}, Size: tensor.Vec{2, 3, 0.25}, Cells: [3]int{4, 2, 3}, Element: kind,
			}))
			equal(t, "the number of nodes", len(m.Nodes()), want.nodes)
			equal(t, "the number of elements", m.NumElements(), want.elements)
			checkBlock(t, m, tensor.Vec{-1, 0.5, 2}, tensor.Vec{1, 3.5, 2.25})
		})
	}
}

func TestFixturesFillTheUnitCube(t *testing.T) {
	eachCube(t, func(t *testing.T, m *mesh.Mesh) { checkBlock(t, m, tensor.Vec{}, tensor.Vec{1, 1, 1}) })
}

func TestGradedLinesKeepMidsideNodesMidway(t *testing.T) {
	m := must(mesh.Box(mesh.BoxSettings{Lines: [3][]float64{{0, 1, 5}, {-1, 0}, {0, 0.1, 0.3, 2}}, Element: mesh.Hex20}))
	checkBlock(t, m, tensor.Vec{0, -1, 0}, tensor.Vec{5, 0, 2})
	count := map[float64]int{}
	for _, x := range m.Nodes() {
		count[x[0]]++
	}
	for x, want := range map[float64]int{0: 18, 0.5: 8, 1: 18, 3: 8, 5: 18} {
		equal(t, "the number of nodes in a plane", count[x], want)
	}
}

func TestImpossibleBoxesAreRefused(t *testing.T) {
	size, cells := tensor.Vec{1, 1, 1}, [3]int{1, 1, 1}
	for want, s := range map[string]mesh.BoxSettings{
		"not wedge6":               {Size: size, Cells: cells, Element: mesh.Wedge6},
		"not Type(9)":              {Size: size, Cells: cells, Element: 9},
		"two grid lines, along y":  {Size: size, Cells: [3]int{1, 0, 1}},
		"two grid lines, along x":  {Size: size, Cells: cells, Lines: [3][]float64{{1}}},
		"along z must be positive": {Size: tensor.Vec{1, 1, math.NaN()}, Cells: cells},
		"1 follows 1":              {Size: size, Cells: cells, Lines: [3][]float64{{0, 1, 1}}},
		"must be finite":           {Size: size, Cells: cells, Origin: tensor.Vec{math.Inf(1)}},
		"too large":                {Size: size, Cells: [3]int{1 << 30, 1 << 30, 1 << 30}},
	} {
		wantError(t, errorOf(mesh.Box(s)), want)
	}
}

func TestMapCurvesElementsAndKeepsSets(t *testing.T) {
	for _, kind := range []mesh.Type{mesh.Tet10, mesh.Hex20, mesh.Hex27, mesh.Wedge15} {
		m := meshtest.Cube(kind, 4)
		before := m.Snapshot()
		move(m, tube)
		near(t, "the tube's volume", m.Volume(), 3*math.Pi/4, 1e-3) // straight edges would lose 0.06
		near(t, "the snapshot's volume", before.Volume(), 1, 1e-12)
		for _, n := range must(m.NodeSet("xmax")) {
			near(t, "the outer radius", math.Hypot(m.Nodes()[n][0], m.Nodes()[n][1]), 2, 1e-14)
		}
	}
}

func TestAFailedMapMovesNothing(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	wantError(t, m.Map(func(x tensor.Vec) (tensor.Vec, error) { return x.Scale(1 / x[0]), nil }), "not a finite position")
	wantError(t, m.Map(func(x tensor.Vec) (tensor.Vec, error) {
		if x == (tensor.Vec{0.5, 0.5, 0.5}) {
			return x, errors.New("the caller's own")
		}
		return x.Scale(2), nil
	}), "the caller's own")
	checkBlock(t, m, tensor.Vec{}, tensor.Vec{1, 1, 1})
}
