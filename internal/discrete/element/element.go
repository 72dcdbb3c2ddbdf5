// Package element holds the reference shapes of the solid elements and their
// faces: shape functions, quadrature rules and node tables.
//
// Node order is VTK's, except that a wedge has its triangle 0, 1, 2
// anticlockwise seen from triangle 3, 4, 5, as in Gmsh and Abaqus. Sides are in
// Abaqus's order. Hexahedra span [-1, 1]³, tetrahedra the unit simplex, and
// wedges the unit triangle times [-1, 1]. A pyramid is a hexahedron whose top
// is collapsed to the apex.
//
// All tables are read-only, and every method is safe from many goroutines.
package element

import (
	"fmt"

	"example.com/fem/tensor"
)

// Type is a kind of solid element. The zero value is Hex8.
type Type uint8

// The element types, named by their shape and number of nodes.
const (
	Hex8 Type = iota
	Tet4
	Tet10
	Hex20
	Hex27
	Wedge6
	Wedge15
	Pyramid5
)

// Sizes for fixed arrays.
const (
	NumTypes  = 8  // every Type is below this
	MaxNodes  = 27 // of an element
	MaxPoints = 27 // of any rule
)

// Shape returns the type's reference element.
func (t Type) Shape() *Shape { return shapes[t] }

// String returns the type's name in a deck, such as "hex8".
func (t Type) String() string {
	if t >= NumTypes {
		return fmt.Sprintf("Type(%d)", uint8(t))
	}
	return shapes[t].Name
}

// Shape is a reference element.
type Shape struct {
	Name           string
	Nodes, Corners int          // corners come first
	Natural        []tensor.Vec // of each node
	Centre         tensor.Vec   // the centroid, in natural coordinates
	Sides          []Side
	Parents        [][]int // per node, the corners it is the mean of; itself for a corner

	// Stiffness is the rule at whose points the material's states are stored.
	Stiffness Table
	// Full integrates the consistent mass of an undistorted element exactly.
	Full Table
	// Extrapolate, indexed [node*Stiffness.Points+q], takes values from the
	// Stiffness points to the nodes. With more than one point it is exact for
	// linear fields on straight-edged elements.
	Extrapolate []float64

	// Mirror reverses the orientation: node a of the turned element is node
	// Mirror[a] of the original, and side s becomes side MirrorSide[s].
	Mirror, MirrorSide []int

	simplex int // how many leading coordinates are those of a simplex
	basis   basis
}

// Table is a quadrature rule with the shape functions at its points.
type Table struct {
	Points int
	At     []tensor.Vec
	Weight []float64
	N      []float64 // [q*nodes+a]
	DN     []float64 // [(dims*q+j)*nodes+a] = dN_a/dξ_j; dims is 3 for solids, 2 for faces
}

// Side is one face of an element.
type Side struct {
	Facet *Facet
	// Nodes are element-local, corners first, and wound so that
	// dx/dξ0 × dx/dξ1 points outwards.
	Nodes []int
}

// Facet is a reference face: the unit triangle or the square [-1, 1]².
type Facet struct {
	Nodes, Corners int
	Natural        [][2]float64
	// Rule is exact for a uniform pressure, on a curved face too.
	Rule Table

	basis basis
}

// Eval sets n[a] to the shape functions at xi and dn[j*Nodes+a] to their
// derivatives along ξ_j. Either may be nil.
func (s *Shape) Eval(xi tensor.Vec, n, dn []float64) { s.basis.eval(xi, n, dn) }

// Eval is as for [Shape.Eval], in two dimensions.
func (f *Facet) Eval(xi [2]float64, n, dn []float64) {
	f.basis.eval(tensor.Vec{xi[0], xi[1]}, n, dn)
}

// Clamp returns xi if it is in the reference element, and otherwise a nearby
// point of the element's boundary.
func (s *Shape) Clamp(xi tensor.Vec) tensor.Vec {
	sum := 0.0
	for j := range s.simplex {
		xi[j] = max(xi[j], 0)
		sum += xi[j]
	}
	for j := range s.simplex {
		xi[j] /= max(sum, 1)
	}
	for j := s.simplex; j < 3; j++ {
		xi[j] = min(max(xi[j], -1), 1)
	}
	return xi
}

// Jacobian returns J[i][j] = dx_i/dξ_j from the positions x of an element's
// nodes and the derivatives dn[j*len(x)+a] at one point.
func Jacobian(x []tensor.Vec, dn []float64) (jacobian tensor.Mat) {
	for j := range 3 {
		var dx, dy, dz float64
		for a, d := range dn[j*len(x):][:len(x)] {
			p := &x[a]
			dx += d * p[0]
			dy += d * p[1]
			dz += d * p[2]
		}
		jacobian[0][j], jacobian[1][j], jacobian[2][j] = dx, dy, dz
	}
	return jacobian
}
