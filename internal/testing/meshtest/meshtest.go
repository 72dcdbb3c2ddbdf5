// Package meshtest makes conforming meshes of the unit cube in every element
// type, for tests. Each has the surfaces xmin to zmax, and is validated.
package meshtest

import (
	"math"
	"slices"

	"example.com/fem/internal/discrete/element"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Types lists every element type.
var Types = func() (all []mesh.Type) {
	for t := range mesh.Type(element.NumTypes) {
		all = append(all, t)
	}
	return all
}()

// A piece is one element of a cell. Its corners are those of a hex8, or the
// cell's centre.
type piece struct {
	kind    mesh.Type
	corners []int
}

const centre = 8

// Cube returns n cells a side. A cell holds one hexahedron, two wedges, six
// tetrahedra or six pyramids.
func Cube(t mesh.Type, n int) *mesh.Mesh {
	return build(n, func([3]int) []piece { return divide(t) })
}

// Mixed returns n cells a side, at least 2, of hex8, wedge6, pyramid5 and tet4.
// Columns along z hold wedges or hexahedra, and the last along x holds pyramids
// and tetrahedra.
func Mixed(n int) *mesh.Mesh {
	return build(n, func(cell [3]int) []piece {
		switch {
		case cell[0] == n-1:
			// The pyramids on the bottom and top are halved.
			return append(divide(mesh.Pyramid5)[2:], pieces(mesh.Tet4,
				[]int{0, 1, 2, centre}, []int{0, 2, 3, centre}, []int{4, 6, 5, centre}, []int{4, 7, 6, centre})...)
		case cell[1]%2 == 1:
			return divide(mesh.Wedge6)
		}
		return divide(mesh.Hex8)
	})
}

// MixedQuadratic returns n cells a side, at least 2, of wedge15 with hex20 in
// the cells at xmin.
func MixedQuadratic(n int) *mesh.Mesh {
	return build(n, func(cell [3]int) []piece {
		if cell[0] == 0 {
			return divide(mesh.Hex20)
		}
		return divide(mesh.Wedge15)
	})
}

// Layered returns n cells a side, at least 2, of wedge15 with tet10 in the top layer.
func Layered(n int) *mesh.Mesh {
	return build(n, func(cell [3]int) []piece {
		if cell[2] == n-1 {
			return divide(mesh.Tet10)
		}
		return divide(mesh.Wedge15)
	})
}

func pieces(t mesh.Type, corners ...[]int) (out []piece) {
	for _, c := range corners {
		out = append(out, piece{t, c})
	}
	return out
}

func divide(t mesh.Type) []piece {
	switch t.Shape().Corners {
	case 4:
		return pieces(t, []int{0, 1, 2, 6}, []int{0, 2, 3, 6}, []int{0, 3, 7, 6}, []int{0, 7, 4, 6}, []int{0, 4, 5, 6}, []int{0, 5, 1, 6})
	case 6:
		return pieces(t, []int{0, 1, 2, 4, 5, 6}, []int{0, 2, 3, 4, 6, 7})
	case 5:
		var out []piece
		for _, side := range mesh.Hex8.Shape().Sides {
			base := slices.Clone(side.Nodes)
			slices.Reverse(base)
			out = append(out, piece{t, append(base, centre)})
		}
		return out
	default:
		return pieces(t, []int{0, 1, 2, 3, 4, 5, 6, 7})
	}
}

func build(n int, fill func(cell [3]int) []piece) *mesh.Mesh {
	var b mesh.Builder
	id := 0
	for c := range n * n * n {
		cell := [3]int{c % n, c / n % n, c / (n * n)}
		for _, p := range fill(cell) {
			id++
			must(b.AddElement(id, p.kind, addNodes(&b, n, cell, p)))
		}
	}
	m, err := b.Build()
	must(err)
	for axis, name := range []string{"x", "y", "z"} {
		must(m.SelectSurface(name+"min", func(x tensor.Vec) (bool, error) { return x[axis] == 0, nil }))
		must(m.SelectSurface(name+"max", func(x tensor.Vec) (bool, error) { return x[axis] == 1, nil }))
	}
	_, err = m.Validate()
	must(err)
	return m
}

// addNodes adds a piece's nodes, which all lie on a lattice of quarter cells
// and take their IDs from it.
func addNodes(b *mesh.Builder, n int, cell [3]int, p piece) (ids []int) {
	for _, parents := range p.kind.Shape().Parents {
		var natural, x tensor.Vec
		for _, parent := range parents {
			if corner := p.corners[parent]; corner != centre {
				natural = natural.Add(mesh.Hex8.Shape().Natural[corner].Scale(1 / float64(len(parents))))
			}
		}
		id := 0
		for axis := range 3 {
			step := 4*cell[axis] + int(math.Round(2*(natural[axis]+1)))
			id, x[axis] = id*(4*n+1)+step, float64(step)/float64(4*n)
		}
		must(b.AddNode(id, x))
		ids = append(ids, id)
	}
	return ids
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
