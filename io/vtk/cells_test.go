package vtk_test

import (
	"math"
	"path/filepath"
	"testing"

	"example.com/fem/internal/testing/testtool"
	"example.com/fem/io/vtk"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// axes are the corners that span a cell from corner 0, and share is the cell's part of their box.
var cellCases = []struct {
	name  string
	kind  mesh.Type
	code  int
	axes  [3]int
	share float64
}{
	{"tet4", mesh.Tet4, 10, [3]int{1, 2, 3}, 1. / 6},
	{"tet10", mesh.Tet10, 24, [3]int{1, 2, 3}, 1. / 6},
	{"hex8", mesh.Hex8, 12, [3]int{1, 3, 4}, 1},
	{"hex20", mesh.Hex20, 25, [3]int{1, 3, 4}, 1},
	{"hex27", mesh.Hex27, 29, [3]int{1, 3, 4}, 1},
	{"wedge6", mesh.Wedge6, 13, [3]int{1, 2, 3}, 1. / 2},
	{"wedge15", mesh.Wedge15, 26, [3]int{1, 2, 3}, 1. / 2},
	{"pyramid5", mesh.Pyramid5, 14, [3]int{1, 3, 4}, 1. / 3},
}

// skew has the determinant skewVolume, and moves cells to survey coordinates.
func skew(x tensor.Vec) tensor.Vec {
	return tensor.Vec{5e5 + 2*x[0] + x[1], 4e6 + x[0] + 2*x[1] + 0.3*x[2], 100 + 0.5*x[2]}
}

const skewVolume = 1.5

// bend is quadratic and keeps volumes.
func bend(x tensor.Vec) tensor.Vec {
	return tensor.Vec{x[0] + 0.2*x[1]*x[1] + 0.1*x[1]*x[2], x[1] + 0.15*x[2]*x[2], x[2]}
}

// addCell appends the reference element, moved. Its points go in backwards, so that
// a node's place in the cell is not its index.
func addCell(g *vtk.Grid, kind mesh.Type, move func(tensor.Vec) tensor.Vec) {
	natural := kind.Shape().Natural
	g.Types = append(g.Types, kind)
	first := len(g.Points)
	for a := range natural {
		back := len(natural) - 1 - a
		g.Points = append(g.Points, move(natural[back]))
		g.Nodes = append(g.Nodes, int32(first+back))
	}
}

func TestVTKAgreesOnEveryCellType(t *testing.T) {
	g := &vtk.Grid{}
	for _, c := range cellCases {
		addCell(g, c.kind, skew)
		if shape := c.kind.Shape(); shape.Nodes > shape.Corners {
			addCell(g, c.kind, func(x tensor.Vec) tensor.Vec { return skew(bend(x)) })
		} else {
			addCell(g, c.kind, func(x tensor.Vec) tensor.Vec { return skew(tensor.Vec{x[1], x[2], x[0]}) })
		}
	}
	got := readBack(t, g)
	for i, c := range cellCases {
		x := c.kind.Shape().Natural
		want := skewVolume * c.share * x[c.axes[0]].Sub(x[0]).Cross(x[c.axes[1]].Sub(x[0])).Dot(x[c.axes[2]].Sub(x[0]))
		for _, cell := range got.Cells[2*i : 2*i+2] {
			if cell.Type != c.code || !(math.Abs(cell.Volume-want) < 1e-7*want) {
				t.Errorf("%s: type %d and volume %v, want %d and %v", c.name, cell.Type, cell.Volume, c.code, want)
			}
		}
		straight := got.Cells[2*i]
		if c.kind != mesh.Hex27 && math.Abs(straight.FlatVolume-want) > 1e-7*want {
			t.Errorf("%s: the Cell Size filter gives %v, want %v", c.name, straight.FlatVolume, want)
		}
		origin := got.Points[straight.Nodes[0]]
		for a := c.kind.Shape().Corners; a < len(x); a++ {
			at := origin
			for j, r := range got.Shapes[c.code].Parametric[a] {
				at = at.Add(got.Points[straight.Nodes[c.axes[j]]].Sub(origin).Scale(r))
			}
			if is := got.Points[straight.Nodes[a]]; is.Sub(at).Norm() > 1e-7 {
				t.Errorf("%s: node %d is at %v, but VTK expects it at %v", c.name, a, is, at)
			}
		}
	}
}

func TestWedgesWoundForTheOtherVTKAreInsideOut(t *testing.T) {
	t.Parallel()
	g := &vtk.Grid{}
	for _, c := range cellCases {
		addCell(g, c.kind, skew)
	}
	var encoder vtk.Encoder
	for _, encoder.ForVTK97 = range []bool{false, true} {
		got := testtool.ReadVTK(t, save(t, filepath.Join(t.TempDir(), "grid.vtu"), encode(t, &encoder, g)))[0]
		if _, marked := got.FieldData["fem_for_vtk_9_7"]; marked != encoder.ForVTK97 {
			t.Errorf("for VTK 9.7: %v, but the file says %v", encoder.ForVTK97, marked)
		}
		for i, c := range cellCases {
			insideOut := (c.kind == mesh.Wedge6 || c.kind == mesh.Wedge15) && encoder.ForVTK97 != testtool.HasVTK97(t)
			if volume := got.Cells[i].Volume; volume < 0 != insideOut {
				t.Errorf("for VTK 9.7: %v, a %s has the volume %v", encoder.ForVTK97, c.name, volume)
			}
		}
	}
}
