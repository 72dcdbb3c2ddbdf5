package mesh

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

// mostBoxNodes refuses a mistyped cell count before it exhausts the memory. The
// stiffness matrix of this many nodes takes 100 GB or more.
const mostBoxNodes = 50e6

// The least that a model on a box takes: for each point, its rows of the matrix and
// its vectors; for each node of an element, its number and the way back from it.
const (
	bytesPerPoint = 1000
	bytesPerEntry = 12
)

const axisNames = "xyz"

// BoxSettings describes a rectangular block.
type BoxSettings struct {
	Size, Origin tensor.Vec
	Cells        [3]int
	// Lines, where given for an axis, are the rising coordinates of its grid
	// lines, and take the place of its Size, Origin and Cells.
	Lines [3][]float64
	// Element is Hex8, Hex20, Tet4 or Tet10. A cell holds six tetrahedra.
	Element Type
}

// Box returns a structured mesh of a block, with the surfaces xmin, xmax, ymin,
// ymax, zmin and zmax. The direction with the most cells is numbered slowest,
// which keeps neighbours close in number.
func Box(s BoxSettings) (*Mesh, error) {
	g, err := newGrid(s)
	if err != nil {
		return nil, err
	}
	nodes, number := g.makeNodes()
	m := newMesh(nodes, g.makeCells(number))
	for axis := range 3 {
		m.sets.define(axisNames[axis:axis+1]+"min", members{faces: g.boundary(axis, 0)})
		m.sets.define(axisNames[axis:axis+1]+"max", members{faces: g.boundary(axis, 1)})
	}
	return m, nil
}

// grid is a lattice of possible nodes: the grid lines, and for quadratic
// elements the lines midway between them.
type grid struct {
	kind    Type
	order   int // lattice steps per cell
	cells   [3]int
	axes    [3]int // from the fastest numbered to the slowest
	lines   [3][]float64
	pattern [][][3]int // per element of a cell, its nodes' lattice offsets
}

func newGrid(s BoxSettings) (*grid, error) {
	g := &grid{kind: s.Element, order: 1, cells: s.Cells, axes: [3]int{0, 1, 2}}
	switch s.Element {
	case Hex8, Tet4:
	case Hex20, Tet10:
		g.order = 2
	default:
		return nil, fmt.Errorf("a box is made of hex8, hex20, tet4 or tet10, not %v", s.Element)
	}
	g.pattern = cellPattern(g.kind, g.order)
	points := 1.0
	for axis, lines := range s.Lines {
		if lines != nil {
			g.cells[axis] = len(lines) - 1
		}
		if g.cells[axis] < 1 {
			return nil, fmt.Errorf("a box needs at least one cell, between two grid lines, along %c", axisNames[axis])
		}
		points *= float64(g.order)*float64(g.cells[axis]) + 1
	}
	if points > mostBoxNodes {
		return nil, fmt.Errorf("a box of %d by %d by %d cells is too large: it has %.3g grid points, and the limit is %.3g",
			g.cells[0], g.cells[1], g.cells[2], points, mostBoxNodes)
	}
	cells := float64(g.cells[0]) * float64(g.cells[1]) * float64(g.cells[2])
	if need := bytesPerPoint*points + bytesPerEntry*cells*float64(len(g.pattern)*len(g.pattern[0])); need > float64(memory.Limit()) {
		return nil, fmt.Errorf("a box of %d by %d by %d cells is too large: a model on it needs over %.3g GB, and this machine's memory is %.3g GB",
			g.cells[0], g.cells[1], g.cells[2], need/1e9, float64(memory.Limit())/1e9)
	}
	for axis := range 3 {
		lines, err := s.gridLines(axis)
		if err != nil {
			return nil, err
		}
		g.lines[axis] = lines
	}
	slices.SortStableFunc(g.axes[:], func(a, b int) int { return cmp.Compare(g.cells[a], g.cells[b]) })
	return g, nil
}

func (s *BoxSettings) gridLines(axis int) ([]float64, error) {
	lines := s.Lines[axis]
	if lines == nil {
		if !(s.Size[axis] > 0) {
			return nil, fmt.Errorf("the size of a box along %c must be positive, not %g", axisNames[axis], s.Size[axis])
		}
		lines = make([]float64, s.Cells[axis]+1)
		for i := range lines {
			lines[i] = s.Origin[axis] + s.Size[axis]*float64(i)/float64(s.Cells[axis])
		}
		lines[s.Cells[axis]] = s.Origin[axis] + s.Size[axis] // exactly, for selections that test equality
	}
	for i, x := range lines {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("the grid lines along %c must be finite, but one is %g", axisNames[axis], x)
		}
		if i > 0 && x <= lines[i-1] {
			return nil, fmt.Errorf("the grid lines along %c must rise, but %g follows %g", axisNames[axis], x, lines[i-1])
		}
	}
	return lines, nil
}

// cellPattern returns the elements of one cell. Tetrahedra surround the same
// diagonal in every cell (Kuhn's division), so neighbouring cells conform.
func cellPattern(t Type, order int) (pattern [][][3]int) {
	hex, shape := Hex8.Shape(), t.Shape()
	division := [][]int{{0, 1, 2, 3, 4, 5, 6, 7}}
	if shape.Corners == 4 {
		division = [][]int{{0, 1, 2, 6}, {0, 2, 3, 6}, {0, 3, 7, 6}, {0, 7, 4, 6}, {0, 4, 5, 6}, {0, 5, 1, 6}}
	}
	for _, corners := range division {
		offsets := make([][3]int, shape.Nodes)
		for a, parents := range shape.Parents {
			for _, parent := range parents {
				for axis, xi := range hex.Natural[corners[parent]] {
					if xi > 0 {
						offsets[a][axis] += order / len(parents)
					}
				}
			}
		}
		pattern = append(pattern, offsets)
	}
	return pattern
}

func (g *grid) points(axis int) int { return g.order*g.cells[axis] + 1 }

func (g *grid) pointIndex(at [3]int) int {
	return at[g.axes[0]] + g.points(g.axes[0])*(at[g.axes[1]]+g.points(g.axes[1])*at[g.axes[2]])
}

func (g *grid) coordinates(axis int) []float64 {
	lines := g.lines[axis]
	if g.order == 1 {
		return lines
	}
	fine := []float64{lines[0]}
	for i, x := range lines[1:] {
		fine = append(fine, lines[i]/2+x/2, x)
	}
	return fine
}

// makeNodes returns the nodes, and the node at each lattice point that has one.
func (g *grid) makeNodes() (nodes []tensor.Vec, number []int32) {
	fast, middle, slow := g.axes[0], g.axes[1], g.axes[2]
	xs, ys, zs := g.coordinates(fast), g.coordinates(middle), g.coordinates(slow)
	number = memory.Make[int32](len(xs) * len(ys) * len(zs))
	nodes = memory.Make[tensor.Vec](len(number))[:0]
	var x tensor.Vec
	for k := range zs {
		for j := range ys {
			for i := range xs {
				if g.kind == Hex20 && i%2+j%2+k%2 > 1 {
					continue // the centre of a face or a cell
				}
				number[i+len(xs)*(j+len(ys)*k)] = int32(len(nodes))
				x[fast], x[middle], x[slow] = xs[i], ys[j], zs[k]
				nodes = append(nodes, x)
			}
		}
	}
	return slices.Clip(nodes), number
}

func (g *grid) makeCells(number []int32) cells {
	var offsets []int
	for _, at := range slices.Concat(g.pattern...) {
		offsets = append(offsets, g.pointIndex(at))
	}
	fast, middle, slow := g.axes[0], g.axes[1], g.axes[2]
	rows, length := g.cells[middle]*g.cells[slow], g.cells[fast]
	elements := rows * length * len(g.pattern)
	c := cells{slices.Repeat([]Type{g.kind}, elements), make([]int32, elements+1), memory.Make[int32](rows * length * len(offsets))}
	for e := range c.start {
		c.start[e] = int32(e * len(g.pattern[0]))
	}
	parallel.Range(rows, 1+grain/length, func(lo, hi int) {
		out := c.joined[lo*length*len(offsets):]
		for row := lo; row < hi; row++ {
			var at [3]int
			at[middle], at[slow] = g.order*(row%g.cells[middle]), g.order*(row/g.cells[middle])
			first := g.pointIndex(at)
			for i := range length {
				for k, offset := range offsets {
					out[k] = number[first+g.order*i+offset]
				}
				out = out[len(offsets):]
			}
		}
	})
	return c
}

// boundary returns, in order, the faces at the low (0) or high (1) end of an axis.
func (g *grid) boundary(axis, end int) (faces []Face) {
	var ofCell []Face
	for e, offsets := range g.pattern {
		for s, side := range g.kind.Shape().Sides {
			if !slices.ContainsFunc(side.Nodes, func(a int) bool { return offsets[a][axis] != end*g.order }) {
				ofCell = append(ofCell, Face{int32(e), uint8(s)})
			}
		}
	}
	lo, hi := [3]int{}, g.cells
	lo[axis] = end * (g.cells[axis] - 1)
	hi[axis] = lo[axis] + 1
	fast, middle, slow := g.axes[0], g.axes[1], g.axes[2]
	for k := lo[slow]; k < hi[slow]; k++ {
		for j := lo[middle]; j < hi[middle]; j++ {
			for i := lo[fast]; i < hi[fast]; i++ {
				first := int32(len(g.pattern) * (i + g.cells[fast]*(j+g.cells[middle]*k)))
				for _, f := range ofCell {
					faces = append(faces, Face{first + f.Element, f.Side})
				}
			}
		}
	}
	return faces
}
