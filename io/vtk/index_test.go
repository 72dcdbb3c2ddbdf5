package vtk_test

import (
	"bytes"
	"path/filepath"
	"slices"
	"testing"

	"example.com/fem/internal/testing/testtool"
	"example.com/fem/io/vtk"
	"example.com/fem/tensor"
)

func TestVTKJoinsThePiecesOfAnIndex(t *testing.T) {
	t.Parallel()
	const awkward = `σ <"a" & 'b'>`
	folder, names := t.TempDir(), []string{"0.vtu", "a & b.vtu"}
	var like vtk.Grid
	var points []tensor.Vec
	values := map[string][]float64{}
	for i, name := range names {
		g := tetrahedron()
		g.Points[3][2] += float64(i)
		g.PointFields, g.CellLabels[0].Values[0] = append(g.PointFields, noise("u", 3, 4), noise(awkward, 6, 4)), int32(i)
		for _, f := range g.PointFields {
			f.Values[0] += float64(i)
			values[f.Name] = append(values[f.Name], f.Values...)
		}
		save(t, filepath.Join(folder, name), encode(t, &vtk.Encoder{}, g))
		like, points = vtk.Grid{PointFields: g.PointFields, CellLabels: g.CellLabels}, append(points, g.Points...)
	}
	var index bytes.Buffer
	if err := vtk.WriteIndex(&index, &like, names); err != nil {
		t.Fatal(err)
	}
	got := testtool.ReadVTK(t, save(t, filepath.Join(folder, "grid.pvtu"), index.Bytes()))[0]
	if !slices.Equal(got.Points, points) || len(got.Cells) != 2 || !slices.Equal(got.Cells[1].Nodes, []int{4, 5, 6, 7}) {
		t.Errorf("the points are %v, and the cells %v", got.Points, got.Cells)
	}
	for name, want := range values {
		if !slices.Equal(got.PointData[name].Values, want) {
			t.Errorf("%s is %v, want %v", name, got.PointData[name].Values, want)
		}
	}
	if components := got.PointData[awkward].ComponentNames; !slices.Equal(components, []string{"XX", "YY", "ZZ", "XY", "YZ", "XZ"}) {
		t.Errorf("the components are %q", components)
	}
	if labels := got.CellData["material"].Values; !slices.Equal(labels, []float64{0, 1}) {
		t.Errorf("material is %v", labels)
	}
	if version := got.FieldData["fem_format"].Values; !slices.Equal(version, []float64{1}) {
		t.Errorf("the format version is %v", version)
	}
}
