package vtk_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/fem/internal/testing/testtool"
	"example.com/fem/io/vtk"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func encode(tb testing.TB, e *vtk.Encoder, g *vtk.Grid) []byte {
	tb.Helper()
	var file bytes.Buffer
	if err := e.Encode(&file, g); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

func save(t *testing.T, path string, data []byte) string {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func readBack(t *testing.T, g *vtk.Grid) testtool.Grid {
	t.Helper()
	t.Parallel()
	return testtool.ReadVTK(t, save(t, filepath.Join(t.TempDir(), "grid.vtu"), encode(t, &vtk.Encoder{ForVTK97: testtool.HasVTK97(t)}, g)))[0]
}

func tetrahedron() *vtk.Grid {
	return &vtk.Grid{
		Points:      []tensor.Vec{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		Types:       []mesh.Type{mesh.Tet4},
		Nodes:       []int32{0, 1, 2, 3},
		PointFields: []vtk.Field{{Name: "p", Components: 1, Values: []float64{1, 2, 3, 4}}},
		CellLabels:  []vtk.Label{{Name: "material", Values: []int32{-7}}},
	}
}

func noise(name string, components, points int) vtk.Field {
	random := rand.New(rand.NewPCG(uint64(len(name)), uint64(components)))
	f := vtk.Field{Name: name, Components: components, Values: make([]float64, components*points)}
	for i := range f.Values {
		f.Values[i] = random.NormFloat64()
	}
	return f
}

func TestVTKReadsTensorComponentsByName(t *testing.T) {
	const awkward = `σ <"a" & 'b'>`
	g := tetrahedron()
	g.PointFields = []vtk.Field{{Name: awkward, Components: 6, Values: slices.Repeat([]float64{11, 22, 33, 12, 23, 13}, 4)}}
	got := readBack(t, g)
	for name, want := range map[string]float64{"XX": 11, "YY": 22, "ZZ": 33, "XY": 12, "YZ": 23, "XZ": 13} {
		if values := got.PointData[awkward].Component(name); !slices.Equal(values, []float64{want, want, want, want}) {
			t.Errorf("%s is %v, want %v", name, values, want)
		}
	}
	if values := got.CellData["material"].Values; !slices.Equal(values, []float64{-7}) {
		t.Errorf("material is %v", values)
	}
	if values := got.FieldData["fem_format"].Values; !slices.Equal(values, []float64{1}) {
		t.Errorf("the format version is %v", values)
	}
}

// With 8,192 points, a scalar is part of a block, a vector ends in one, and a tensor fills three exactly.
func TestVTKReadsEveryBitOfLongArrays(t *testing.T) {
	const points = 8192
	g := tetrahedron()
	for i := len(g.Points); i < points; i++ {
		g.Points = append(g.Points, tensor.Vec{4e6 + 1e-3*float64(i), 0, 0})
	}
	partlyZero := noise("plastic_strain", 6, points)
	clear(partlyZero.Values[:4*points])
	partlyZero.Values[0], partlyZero.Values[1] = math.MaxFloat64, math.SmallestNonzeroFloat64
	g.PointFields = []vtk.Field{noise("p", 1, points), noise("displacement", 3, points), partlyZero}
	got := readBack(t, g)
	for _, f := range g.PointFields {
		if a := got.PointData[f.Name]; a.Components != f.Components || !slices.Equal(a.Values, f.Values) {
			t.Errorf("%s has changed", f.Name)
		}
	}
	if !slices.Equal(got.Points, g.Points) {
		t.Error("the points have changed")
	}
}

func TestVTKReadsAnEmptyGrid(t *testing.T) {
	got := readBack(t, &vtk.Grid{PointFields: []vtk.Field{{Name: "p", Components: 1}}})
	if len(got.Points) != 0 || len(got.Cells) != 0 {
		t.Errorf("got %d points and %d cells", len(got.Points), len(got.Cells))
	}
}

func TestCollectionListsTheSteps(t *testing.T) {
	t.Parallel()
	folder, g := t.TempDir(), tetrahedron()
	steps := []vtk.Step{{Time: 0, File: "a.vtu"}, {Time: 1e-9 / 3, File: "b & c.vtu"}, {Time: 1e21, File: "é.vtu"}}
	var encoder vtk.Encoder
	for i, s := range steps {
		g.Points[3][2] = 6 * float64(i+1)
		save(t, filepath.Join(folder, s.File), encode(t, &encoder, g))
	}
	var collection bytes.Buffer
	if err := vtk.WriteCollection(&collection, steps); err != nil {
		t.Fatal(err)
	}
	got := testtool.ReadVTK(t, save(t, filepath.Join(folder, "model.pvd"), collection.Bytes()))
	if len(got) != len(steps) {
		t.Fatalf("got %d steps", len(got))
	}
	for i, s := range steps {
		if got[i].Time != s.Time || math.Abs(got[i].Volume()-float64(i+1)) > 1e-12 {
			t.Errorf("step %d has time %v and volume %v", i, got[i].Time, got[i].Volume())
		}
	}
}

func TestCollectionRefusesBadSteps(t *testing.T) {
	for want, step := range map[string]vtk.Step{
		"is NaN":       {Time: math.NaN(), File: "b.vtu"},
		"is not after": {Time: 1, File: "b.vtu"},
		"has no file":  {Time: 2},
	} {
		err := vtk.WriteCollection(io.Discard, []vtk.Step{{Time: 1, File: "a.vtu"}, step})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestUsedEncoderWritesWhatANewOneDoes(t *testing.T) {
	g := tetrahedron()
	var used vtk.Encoder
	for i, change := range []func(){
		func() {},
		func() { g.PointFields[0].Values[2] = 9 },
		func() { g.Points[1][0] = 2 },
		func() { g.Nodes[0], g.Nodes[1] = 1, 0 },
		func() {
			g.Types, g.Nodes, g.CellLabels = append(g.Types, mesh.Pyramid5), append(g.Nodes, 0, 1, 2, 3, 3), nil
		},
		func() { slices.Reverse(g.Types) },
	} {
		change()
		if !bytes.Equal(encode(t, &used, g), encode(t, &vtk.Encoder{}, g)) {
			t.Errorf("the files differ after change %d", i)
		}
	}
}

func TestEncodeRefusesBadGrids(t *testing.T) {
	for want, spoil := range map[string]func(*vtk.Grid){
		`"p" is NaN at point 2`:    func(g *vtk.Grid) { g.PointFields[0].Values[2] = math.NaN() },
		`"p" is -Inf at point 0`:   func(g *vtk.Grid) { g.PointFields[0].Values[0] = math.Inf(-1) },
		"point 1 lies at":          func(g *vtk.Grid) { g.Points[1][2] = math.Inf(1) },
		"has 2 components":         func(g *vtk.Grid) { g.PointFields[0].Components = 2 },
		"4 values for 4 points":    func(g *vtk.Grid) { g.PointFields[0].Components = 3 },
		"0 values for 1 cells":     func(g *vtk.Grid) { g.CellLabels[0].Values = nil },
		"has no name":              func(g *vtk.Grid) { g.CellLabels[0].Name = "" },
		`two arrays are named "p"`: func(g *vtk.Grid) { g.PointFields = append(g.PointFields, g.PointFields[0]) },
		"uses point 4":             func(g *vtk.Grid) { g.Nodes[0] = 4 },
		"need 6 nodes, but 4":      func(g *vtk.Grid) { g.Types[0] = mesh.Wedge6 },
		"unknown type":             func(g *vtk.Grid) { g.Types[0] = 99 },
	} {
		g := tetrahedron()
		spoil(g)
		var file bytes.Buffer
		if err := new(vtk.Encoder).Encode(&file, g); err == nil || !strings.Contains(err.Error(), want) || file.Len() > 0 {
			t.Errorf("got %v and %d bytes, want %q and none", err, file.Len(), want)
		}
	}
}

func TestWriteErrorsPassThrough(t *testing.T) {
	_, closed := io.Pipe()
	_ = closed.Close()
	for _, err := range []error{new(vtk.Encoder).Encode(closed, tetrahedron()), vtk.WriteCollection(closed, nil)} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v", err)
		}
	}
}

// BenchmarkStep writes a later step of 32,000 nodes, a quarter of which have flowed.
func BenchmarkStep(b *testing.B) {
	const points = 32000
	g := tetrahedron()
	g.Points = append(g.Points, make([]tensor.Vec, points-len(g.Points))...)
	g.PointFields = []vtk.Field{
		noise("plastic_strain", 6, points), noise("eqps", 1, points), noise("displacement", 3, points),
		noise("stress", 6, points), noise("strain", 6, points), noise("p", 1, points), noise("q", 1, points),
	}
	for _, f := range g.PointFields[:2] {
		clear(f.Values[len(f.Values)/4:])
	}
	var encoder vtk.Encoder
	size := len(encode(b, &encoder, g))
	b.SetBytes(8 * 24 * points)
	for b.Loop() {
		if err := encoder.Encode(io.Discard, g); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(size), "B/file")
}
