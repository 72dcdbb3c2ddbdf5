// Package vtk writes results for ParaView: compressed unstructured grids (.vtu), indexes
// (.pvtu) that join them into one, and collections (.pvd) that string either into a time series.
package vtk

import (
	"errors"
	"fmt"
	"math"

	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// formatVersion is recorded in every file as fem_format. It rises when the meaning or
// the layout of what is written changes.
const formatVersion = 1

// A Grid is a mesh with values on it. Writing never changes it.
type Grid struct {
	Points      []tensor.Vec
	Types       []mesh.Type // one per cell
	Nodes       []int32     // indices into Points, cell after cell, each in package mesh's node order
	PointFields []Field     // the first vector among them is the one that ParaView warps by
	CellLabels  []Label
}

// A Field holds a scalar, a vector or a symmetric tensor at every point.
type Field struct {
	Name       string
	Components int       // 1, 3, or 6 for the plain tensor components xx, yy, zz, xy, yz, xz
	Values     []float64 // point after point
}

// A Label holds a whole number for every cell, such as its material.
type Label struct {
	Name   string
	Values []int32
}

var componentNames = map[int][]string{
	1: nil,
	3: {"X", "Y", "Z"},
	6: {"XX", "YY", "ZZ", "XY", "YZ", "XZ"},
}

// checkValues refuses fields and labels that a reader would misread or drop.
func (g *Grid) checkValues() error {
	fields, labels := nameSet{}, nameSet{}
	for _, f := range g.PointFields {
		if err := fields.add(f.Name); err != nil {
			return err
		}
		if err := f.check(len(g.Points)); err != nil {
			return err
		}
	}
	for _, l := range g.CellLabels {
		if err := labels.add(l.Name); err != nil {
			return err
		}
		if len(l.Values) != len(g.Types) {
			return fmt.Errorf("label %q has %d values for %d cells", l.Name, len(l.Values), len(g.Types))
		}
	}
	return nil
}

func (f Field) check(points int) error {
	if _, ok := componentNames[f.Components]; !ok {
		return fmt.Errorf("field %q has %d components; it must have 1, 3 or 6", f.Name, f.Components)
	}
	if len(f.Values) != points*f.Components {
		return fmt.Errorf("field %q has %d values for %d points of %d components", f.Name, len(f.Values), points, f.Components)
	}
	for i, v := range f.Values {
		if !finite(v) {
			return fmt.Errorf("field %q is %v at point %d", f.Name, v, i/f.Components)
		}
	}
	return nil
}

type nameSet map[string]bool

func (s nameSet) add(name string) error {
	if name == "" {
		return errors.New("an array has no name")
	}
	if s[name] {
		return fmt.Errorf("two arrays are named %q", name)
	}
	s[name] = true
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
