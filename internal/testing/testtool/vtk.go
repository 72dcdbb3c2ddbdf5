package testtool

import (
	"bytes"
	"cmp"
	_ "embed" // for the script
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"sync"
	"testing"

	"example.com/fem/tensor"
)

//go:embed read_vtk.py
var readScript string

// python is the interpreter that FEM_TEST_PYTHON names, or else the one that Debian's python3-vtk9 installs into.
var python = cmp.Or(os.Getenv("FEM_TEST_PYTHON"), "/usr/bin/python3")

var findVTK = sync.OnceValues(func() ([]byte, error) {
	const script = `import vtkmodules.vtkIOXML
from vtkmodules.vtkCommonCore import vtkVersion as v
print((v.GetVTKMajorVersion(), v.GetVTKMinorVersion()) >= (9, 7), end="")`
	return exec.Command(python, "-c", script).Output()
})

// HasVTK97 reports whether the VTK that reads files is 9.7 or later.
func HasVTK97(tb testing.TB) bool {
	tb.Helper()
	answer, err := findVTK()
	if err != nil {
		tb.Skipf("needs %s with VTK (Debian's python3-vtk9): %v", python, err)
	}
	return string(answer) == "True"
}

// A Grid is a .vtu or .pvtu file as VTK understands it.
type Grid struct {
	Time   float64 // from the .pvd file
	Points []tensor.Vec
	Cells  []Cell
	Shapes map[int]Shape // by cell type

	PointData, CellData, FieldData map[string]Array
}

// A Cell is one element of a Grid.
type Cell struct {
	Type  int // VTK's number
	Nodes []int
	// Volume is the integral of the Jacobian of VTK's shape functions, so curved cells
	// count in full. It is negative for a cell that VTK holds to be inside out.
	Volume float64
	// FlatVolume is what ParaView's Cell Size filter shows: the signed volume of the
	// tetrahedra that VTK cuts the cell into. VTK 9.1 gives 0 for hex27.
	FlatVolume float64
}

// A Shape is VTK's definition of a cell type.
type Shape struct {
	Parametric []tensor.Vec // of each node
	// Weights and Gradients[point][node] are a quadrature rule. The weights are negative
	// where VTK's parametric cell is itself inside out, as its wedges are before 9.7.
	Weights   []float64
	Gradients [][]tensor.Vec
}

// An Array holds the values of a field, tuple after tuple.
type Array struct {
	Components     int
	ComponentNames []string // empty strings where they have none
	Values         []float64
}

// Component returns the values of the component with that name, or nil if there is none.
func (a Array) Component(name string) []float64 {
	var values []float64
	for c, has := range a.ComponentNames {
		for i := c; has == name && i < len(a.Values); i += a.Components {
			values = append(values, a.Values[i])
		}
	}
	return values
}

// Volume returns the sum of the cells' volumes.
func (g Grid) Volume() float64 {
	sum := 0.0
	for _, c := range g.Cells {
		sum += c.Volume
	}
	return sum
}

// ReadVTK reads a .vtu or .pvtu file, or every file that a .pvd file lists, with VTK.
// Any warning from VTK's reader fails the test.
func ReadVTK(tb testing.TB, path string) []Grid {
	tb.Helper()
	HasVTK97(tb) // which skips the test if there is no VTK
	var messages bytes.Buffer
	cmd := exec.Command(python, "-c", readScript, path)
	cmd.Stderr = &messages
	output, err := cmd.Output()
	if err != nil {
		tb.Fatalf("VTK cannot read %s: %v\n%s", path, err, &messages)
	}
	var grids []Grid
	if err := json.Unmarshal(output, &grids); err != nil {
		tb.Fatalf("what VTK read from %s: %v", path, err)
	}
	for _, g := range grids {
		for i, c := range g.Cells {
			g.Cells[i].Volume = g.integrate(c)
		}
	}
	return grids
}

func (g Grid) integrate(c Cell) float64 {
	shape, origin, volume := g.Shapes[c.Type], g.Points[c.Nodes[0]], 0.0
	if len(c.Nodes) != len(shape.Parametric) {
		return math.NaN()
	}
	for q, weight := range shape.Weights {
		var axes [3]tensor.Vec
		for a, n := range c.Nodes {
			for j := range axes {
				axes[j] = axes[j].Add(g.Points[n].Sub(origin).Scale(shape.Gradients[q][a][j]))
			}
		}
		volume += weight * axes[0].Cross(axes[1]).Dot(axes[2])
	}
	return volume
}
