package vtk

import (
	"fmt"
	"slices"

	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// A cellKind says how VTK knows an element type.
type cellKind struct {
	code  byte
	nodes int
	order []int // the mesh's node at each place of VTK's before 9.7; nil where they agree
}

// Before 9.7, VTK winds the first triangle of a wedge the other way, and its reader does not
// ask which way a file does. A Lagrange wedge is wound alike in all, but its faces match no
// other cell's, and so would show inside the body.
var cellKinds = map[mesh.Type]cellKind{
	mesh.Tet4:     {10, 4, nil},
	mesh.Tet10:    {24, 10, nil},
	mesh.Hex8:     {12, 8, nil},
	mesh.Hex20:    {25, 20, nil},
	mesh.Hex27:    {29, 27, nil},
	mesh.Wedge6:   {13, 6, []int{0, 2, 1, 3, 5, 4}},
	mesh.Wedge15:  {26, 15, []int{0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13}},
	mesh.Pyramid5: {14, 5, nil},
}

// geometry is the encoded form of a grid's points and cells. It keeps a copy of its
// source, since a caller may change the grid's slices in place.
type geometry struct {
	points []tensor.Vec
	types  []mesh.Type
	nodes  []int32

	forVTK97 bool

	coordinates, connectivity, offsets, codes []byte
}

func (e *geometry) matches(g *Grid) bool {
	return e != nil && slices.Equal(e.points, g.Points) && slices.Equal(e.types, g.Types) && slices.Equal(e.nodes, g.Nodes)
}

func encodeGeometry(g *Grid, forVTK97 bool, c *compressor) (*geometry, error) {
	coordinates := make([]float64, 0, 3*len(g.Points))
	for i, x := range g.Points {
		if !finite(x[0]) || !finite(x[1]) || !finite(x[2]) {
			return nil, fmt.Errorf("point %d lies at %v", i, x)
		}
		coordinates = append(coordinates, x[:]...)
	}
	for _, n := range g.Nodes {
		if n < 0 || int(n) >= len(g.Points) {
			return nil, fmt.Errorf("a cell uses point %d, but there are %d points", n, len(g.Points))
		}
	}
	connectivity, ends, codes, err := listCells(g, forVTK97)
	if err != nil {
		return nil, err
	}
	return &geometry{
		points: slices.Clone(g.Points), types: slices.Clone(g.Types), nodes: slices.Clone(g.Nodes), forVTK97: forVTK97,
		coordinates:  c.floats(nil, coordinates),
		connectivity: c.integers(nil, connectivity),
		offsets:      c.integers(nil, ends),
		codes:        c.bytes(nil, codes),
	}, nil
}

// listCells returns the cells' nodes in VTK's order, where each cell ends, and its type.
func listCells(g *Grid, forVTK97 bool) (connectivity, ends []int32, codes []byte, err error) {
	connectivity = slices.Clone(g.Nodes)
	ends, codes = make([]int32, len(g.Types)), make([]byte, len(g.Types))
	start := 0
	for i, t := range g.Types {
		kind, ok := cellKinds[t]
		if !ok {
			return nil, nil, nil, fmt.Errorf("cell %d has an unknown type", i)
		}
		if start+kind.nodes <= len(g.Nodes) && !forVTK97 {
			for place, from := range kind.order {
				connectivity[start+place] = g.Nodes[start+from]
			}
		}
		start += kind.nodes
		ends[i], codes[i] = int32(start), kind.code
	}
	if start != len(g.Nodes) {
		return nil, nil, nil, fmt.Errorf("the cells need %d nodes, but %d are listed", start, len(g.Nodes))
	}
	return connectivity, ends, codes, nil
}
