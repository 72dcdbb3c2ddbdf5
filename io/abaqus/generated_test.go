package abaqus_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"example.com/fem/internal/testing/testtool"
	"example.com/fem/io/abaqus"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// A trapezium of area 2.5 is swept to a height of 2.
func prism(base, sweep string) string {
	return `Point(1) = {0, 0, 0, 1}; Point(2) = {3, 0, 0, 1}; Point(3) = {2, 1, 0, 1}; Point(4) = {0, 1, 0, 1};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};` + base + `
swept[] = Extrude {0.5, 0.25, 2} { Surface{1}; ` + sweep + ` };
Physical Volume("soil") = {swept[1]}; Physical Surface("base") = {1};
Mesh 3; Save "a.inp";
`
}

func TestEveryTypeThatGmshExports(t *testing.T) {
	const (
		quadrangles = "Transfinite Curve{1:4} = 3; Transfinite Surface{1}; Recombine Surface{1};"
		layers      = "Layers{2}; Recombine;"
		complete    = "Mesh.ElementOrder = 2;"
		incomplete  = complete + "Mesh.SecondOrderIncomplete = 1;"
	)
	for want, script := range map[mesh.Type]string{
		mesh.Tet4: prism("", ""), mesh.Tet10: prism(complete, ""),
		mesh.Hex8: prism(quadrangles, layers), mesh.Hex20: prism(quadrangles+incomplete, layers), mesh.Hex27: prism(quadrangles+complete, layers),
		mesh.Wedge6: prism("", layers), mesh.Wedge15: prism(incomplete, layers),
	} {
		t.Run(want.String(), func(t *testing.T) {
			t.Parallel()
			m, remarks, err := abaqus.ReadFile(filepath.Join(testtool.RunGmsh(t, script, "-parse_and_exit"), "a.inp"))
			if err != nil || len(remarks.Warnings) > 0 {
				t.Fatal(err, remarks)
			}
			if turned, err := m.Validate(); turned != 0 || err != nil || math.Abs(m.Volume()-5) > 1e-9 {
				t.Errorf("volume %v with %d turned, %v; want 5", m.Volume(), turned, err)
			}
			checkNodesLieMidway(t, m, want)
			checkBase(t, m)
		})
	}
}

func checkNodesLieMidway(t *testing.T, m *mesh.Mesh, want mesh.Type) {
	for e := range int32(m.NumElements()) {
		kind, nodes := m.Element(e)
		for a, corners := range kind.Shape().Parents {
			var mean tensor.Vec
			for _, c := range corners {
				mean = mean.Add(m.Nodes()[nodes[c]].Scale(1 / float64(len(corners))))
			}
			if x := m.Nodes()[nodes[a]]; kind != want || x.Sub(mean).Norm() > 1e-8 {
				t.Fatalf("node %d of %v %d is at %v, want %v", a, kind, m.ElementID(e), x, mean)
			}
		}
	}
}

func checkBase(t *testing.T, m *mesh.Mesh) {
	kind, _ := m.Kind("base")
	nodes, _ := m.NodeSet("base")
	onBase := 0
	for _, x := range m.Nodes() {
		if x[2] == 0 {
			onBase++
		}
	}
	for _, n := range nodes {
		if m.Nodes()[n][2] != 0 {
			t.Errorf("the base holds %v", m.Nodes()[n])
		}
	}
	if kind != mesh.SurfaceSet || len(nodes) != onBase {
		t.Errorf("the base is a %v with %d of %d nodes", kind, len(nodes), onBase)
	}
}

// Later versions of Gmsh write the pyramids, and the mesh must then be whole.
func TestPyramidsThatGmshLeavesOut(t *testing.T) {
	const (
		square = `Point(1) = {0, 0, 0, 0.5}; Point(2) = {1, 0, 0, 0.5}; Point(3) = {1, 1, 0, 0.5}; Point(4) = {0, 1, 0, 0.5};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1:4} = 3; Transfinite Surface{1}; Recombine Surface{1};`
		tets   = "Extrude {0, 0, 1} { Surface{1}; }"
		bricks = "Extrude {0, 0, -1} { Surface{1}; Layers{2}; Recombine; }"
	)
	for name, c := range map[string]struct {
		script string
		volume float64
	}{
		"on the boundary":   {tets, 1},
		"quadratic":         {tets + "Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;", 1},
		"on bricks":         {tets + bricks, 2},
		"all saved":         {tets + `Physical Surface("base") = {1}; Mesh.SaveAll = 1;`, 1},
		"QuadTri":           {"Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; QuadTriAddVerts; }", 1},
		"QuadTri, no nodes": {"Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; QuadTriNoNewVerts; }", 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := testtool.RunGmsh(t, square+c.script+"\nMesh 3; Save \"a.inp\";\n", "-parse_and_exit")
			m, _, err := abaqus.ReadFile(filepath.Join(folder, "a.inp"))
			if err != nil && !strings.Contains(err.Error(), "pyramids") {
				t.Error(err)
			}
			if err == nil && math.Abs(m.Volume()-c.volume) > 1e-9 {
				t.Errorf("the volume is %v, want %v", m.Volume(), c.volume)
			}
		})
	}
}

func TestBricksBesideTetrahedraAreNoHole(t *testing.T) {
	const script = `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Rectangle(20) = {2, 0, 0, 1, 1};
Transfinite Curve{:} = 3; Transfinite Surface{20}; Recombine Surface{20}; Extrude {0, 0, 1} { Surface{20}; Layers{2}; Recombine; }
Mesh 3; Save "a.inp";
`
	m, _, err := abaqus.ReadFile(filepath.Join(testtool.RunGmsh(t, script, "-parse_and_exit"), "a.inp"))
	if err != nil || math.Abs(m.Volume()-2) > 1e-9 {
		t.Errorf("got %v", err)
	}
}
