package gmsh_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/fem/internal/testing/testtool"
	"example.com/fem/io/gmsh"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// A trapezium of area 2.5 is swept to a height of 2. The verbs take settings for the base and for the sweep.
const prismScript = `
Point(1) = {0, 0, 0, 1}; Point(2) = {3, 0, 0, 1}; Point(3) = {2, 1, 0, 1}; Point(4) = {0, 1, 0, 1};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
%s
swept[] = Extrude {0.5, 0.25, 2} { Surface{1}; %s };
Physical Volume("soil", 1) = {swept[1]}; Physical Volume("both", 2) = {swept[1]};
Physical Surface("base", 1) = {-1}; Physical Surface(7) = {swept[0]};
Physical Curve("edge", 1) = {1}; Physical Point("corner", 1) = {3};
Mesh 3;
`

const (
	quadrangles = "Transfinite Curve{1:4} = 3; Transfinite Surface{1}; Recombine Surface{1};"
	layers      = "Layers{2}; Recombine;"
	complete    = "Mesh.ElementOrder = 2;"
	incomplete  = "Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;"
)

func saveInEveryFormat(label string) string {
	script := ""
	for _, version := range []string{"2.2", "4.1"} {
		for binary := range 2 {
			script += fmt.Sprintf("Mesh.MshFileVersion = %s; Mesh.Binary = %d; Save \"%s_%[1]s_%[2]d.msh\";\n", version, binary, label)
		}
	}
	return script
}

func TestEveryTypeInEveryFormatFromGmsh(t *testing.T) {
	saves := saveInEveryFormat("plain") +
		"Mesh.SaveParametric = 1;" + saveInEveryFormat("parametric") +
		"Mesh.SaveParametric = 0; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 2;" + saveInEveryFormat("partitioned")
	for name, c := range map[string]struct {
		base, sweep string
		types       []mesh.Type
	}{
		"tet4":     {"", "", []mesh.Type{mesh.Tet4}},
		"tet10":    {complete, "", []mesh.Type{mesh.Tet10}},
		"hex8":     {quadrangles, layers, []mesh.Type{mesh.Hex8}},
		"hex20":    {quadrangles + incomplete, layers, []mesh.Type{mesh.Hex20}},
		"hex27":    {quadrangles + complete, layers, []mesh.Type{mesh.Hex27}},
		"wedge6":   {"", layers, []mesh.Type{mesh.Wedge6}},
		"wedge15":  {incomplete, layers, []mesh.Type{mesh.Wedge15}},
		"pyramid5": {quadrangles, "", []mesh.Type{mesh.Tet4, mesh.Pyramid5}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := testtool.RunGmsh(t, fmt.Sprintf(prismScript, c.base, c.sweep)+saves, "-parse_and_exit")
			files, _ := filepath.Glob(filepath.Join(folder, "*.msh"))
			if len(files) != 12 {
				t.Fatalf("Gmsh wrote %d files", len(files))
			}
			for _, file := range files {
				t.Run(filepath.Base(file), func(t *testing.T) {
					m := mustRead(t, contents(t, file))
					checkElements(t, m, c.types)
					checkPrismSets(t, m)
				})
			}
		})
	}
}

func contents(tb testing.TB, path string) string {
	tb.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

func checkElements(t *testing.T, m *mesh.Mesh, want []mesh.Type) {
	if turned, err := m.Validate(); turned != 0 || err != nil || math.Abs(m.Volume()-5) > 1e-9 {
		t.Errorf("volume %v with %d turned, %v; want 5", m.Volume(), turned, err)
	}
	var types []mesh.Type
	for e := range int32(m.NumElements()) {
		kind, nodes := m.Element(e)
		types = append(types, kind)
		for a, corners := range kind.Shape().Parents {
			var mean tensor.Vec
			for _, c := range corners {
				mean = mean.Add(m.Nodes()[nodes[c]].Scale(1 / float64(len(corners))))
			}
			if x := m.Nodes()[nodes[a]]; x.Sub(mean).Norm() > 1e-8 {
				t.Fatalf("node %d of element %d is at %v, want %v", a, m.ElementID(e), x, mean)
			}
		}
	}
	slices.Sort(types)
	types = slices.Compact(types)
	if !slices.Equal(types, want) {
		t.Errorf("the types are %v, want %v", types, want)
	}
}

func checkPrismSets(t *testing.T, m *mesh.Mesh) {
	checkSetNames(t, m, "7", "base", "both", "corner", "edge", "soil")
	for name, holds := range map[string]func(tensor.Vec) bool{
		"soil":   func(tensor.Vec) bool { return true },
		"base":   func(x tensor.Vec) bool { return math.Abs(x[2]) < 1e-9 },
		"7":      func(x tensor.Vec) bool { return math.Abs(x[2]-2) < 1e-9 },
		"edge":   func(x tensor.Vec) bool { return math.Hypot(x[1], x[2]) < 1e-9 },
		"corner": func(x tensor.Vec) bool { return x == tensor.Vec{2, 1, 0} },
	} {
		var want []int32
		for n, x := range m.Nodes() {
			if holds(x) {
				want = append(want, int32(n))
			}
		}
		if got, err := m.NodeSet(name); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s has the nodes %v, %v; want %v", name, got, err, want)
		}
	}
	if both, err := m.Region("both"); err != nil || len(both) != m.NumElements() {
		t.Errorf("the second group has %d of %d elements, %v", len(both), m.NumElements(), err)
	}
}

func TestUnusableMeshesFromGmshNameTheCure(t *testing.T) {
	const save = `Save "bad.msh";`
	prism := fmt.Sprintf(prismScript, "", "")
	for want, script := range map[string]string{
		"Mesh.SecondOrderIncomplete = 1": fmt.Sprintf(prismScript, complete, layers) + save,
		"pyramid14":                      fmt.Sprintf(prismScript, quadrangles+complete, "") + save,
		"pyramid13":                      fmt.Sprintf(prismScript, quadrangles+incomplete, "") + save,
		"Mesh.ElementOrder = 2":          fmt.Sprintf(prismScript, "Mesh.ElementOrder = 3;", "") + save,
		"gmsh -3":                        strings.Replace(prism, "Mesh 3", "Mesh 2", 1) + save,
		"add a Physical Volume":          strings.Replace(prism, "Physical Volume", "//", 1) + save,
		"format 4 is not supported":      prism + "Mesh.MshFileVersion = 4.0;" + save,
		"format 1 is not supported":      prism + "Mesh.MshFileVersion = 1;" + save,
		"Mesh.PartitionSplitMeshFiles":   prism + "Mesh.PartitionSplitMeshFiles = 1; PartitionMesh 2;" + save,
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			files, _ := filepath.Glob(filepath.Join(testtool.RunGmsh(t, script, "-parse_and_exit"), "bad*.msh"))
			if len(files) == 0 {
				t.Fatal("Gmsh wrote no file")
			}
			checkRefused(t, contents(t, files[0]), want)
		})
	}
}

func TestEachFileOfASplitMeshIsRefused(t *testing.T) {
	script := fmt.Sprintf(prismScript, "", "") + `Mesh 3; Mesh.MshFileVersion = 2.2; PartitionMesh 2; Save "whole_1.msh";
Mesh.PartitionSplitMeshFiles = 1; Save "part.msh";` + "\n"
	folder := testtool.RunGmsh(t, script, "-parse_and_exit")
	for name, whole := range map[string]bool{"whole_1.msh": true, "part_1.msh": false, "part_2.msh": false} {
		_, err := gmsh.Read(strings.NewReader(contents(t, filepath.Join(folder, name))), name)
		if whole != (err == nil) || !whole && !strings.Contains(err.Error(), "PartitionSplitMeshFiles") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	fine := strings.Replace(quadrangles, "= 3", "= 51", 1)
	script := strings.Replace(fmt.Sprintf(prismScript, fine, "Layers{50}; Recombine;"), `Physical Volume("both"`, "//", 1)
	files, _ := filepath.Glob(filepath.Join(testtool.RunGmsh(b, script+saveInEveryFormat("hex125000"), "-parse_and_exit"), "*.msh"))
	for _, file := range files {
		b.Run(filepath.Base(file), func(b *testing.B) {
			data := contents(b, file)
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				mustRead(b, data)
			}
		})
	}
}
