package geometry

import (
	"math"
	"testing"

	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// wall returns the patches of the face x = 1 of a cube, whose nodes are
// scattered within it and then taken through shape. Edges stay straight.
func wall(t *testing.T, kind mesh.Type, quadratic bool, shape func(x, y, z float64) tensor.Vec) (*mesh.Mesh, []Patch) {
	t.Helper()
	m := meshtest.Cube(kind, 6)
	err := m.Map(func(x tensor.Vec) (tensor.Vec, error) {
		return shape(x[0], x[1]+0.04*math.Sin(50*x[1]+31*x[2]), x[2]+0.04*math.Sin(23*x[1]+71*x[2])), nil
	})
	if err == nil && quadratic {
		m, err = m.Quadratic()
	}
	if err != nil {
		t.Fatal(err)
	}
	faces, err := m.Faces("xmax")
	if err != nil {
		t.Fatal(err)
	}
	return m, Patches(m, faces)
}

func TestFlatFacesGiveTheNormalOfTheSurfaceTheyStandFor(t *testing.T) {
	for name, c := range map[string]struct {
		shape  func(x, y, z float64) tensor.Vec
		normal func(x tensor.Vec) tensor.Vec
	}{
		"cylinder": {
			func(x, y, z float64) tensor.Vec {
				return tensor.Vec{(1 + x) * math.Cos(y), (1 + x) * math.Sin(y), 2 * z}
			},
			func(x tensor.Vec) tensor.Vec { return unit(tensor.Vec{x[0], x[1], 0}) },
		},
		"sphere": {func(x, y, z float64) tensor.Vec { return unit(tensor.Vec{1, y, z}).Scale(1 + x) }, unit},
	} {
		for _, kind := range []mesh.Type{mesh.Tet4, mesh.Hex8} {
			for _, quadratic := range []bool{false, true} {
				m, patches := wall(t, kind, quadratic, c.shape)
				worst := 0.0
				for _, p := range patches {
					worst = max(worst, p.Normal.Sub(c.normal(m.Nodes()[p.Node])).Norm())
				}
				// The faces' own normals are off by 0.1.
				if len(patches) < 49 || !(worst < 2e-3) {
					t.Errorf("%s of %v, quadratic %v: %d normals, off by %g", name, kind, quadratic, len(patches), worst)
				}
			}
		}
	}
}

func TestARoughSurfaceKeepsTheNormalsOfItsFaces(t *testing.T) {
	m, patches := wall(t, mesh.Tet4, false, func(x, y, z float64) tensor.Vec {
		return tensor.Vec{x + 0.005*math.Sin(997*y+613*z), y, z}
	})
	faces, err := m.Faces("xmax")
	if err != nil {
		t.Fatal(err)
	}
	pressure := make([]float64, 3*len(m.Nodes()))
	var walker Walker
	for _, f := range faces {
		walker.Face(m, f, func(p *Point) { p.Spread(pressure, p.Normal.Scale(p.Measure)) })
	}
	for _, p := range patches {
		if want := unit(tensor.Vec(pressure[3*p.Node:])); !(p.Normal.Sub(want).Norm() < 1e-12) {
			t.Errorf("the normal at %v is %v, want %v", m.Nodes()[p.Node], p.Normal, want)
		}
	}
}
