package mesh

import (
	"fmt"
	"math"
	"slices"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/tensor"
)

// An element is flat if its thickness is lost against its size, or in the
// rounding of its coordinates.
const (
	flatness = 1e-12
	rounding = 1e-15
)

type orientation uint8

const (
	upright orientation = iota
	mirrored
	tangled
)

// Validate makes the mesh fit to solve on. It turns elements whose nodes are in
// mirror order, and says how many. It refuses, leaving the mesh as it was,
//   - a tangled element, whose Jacobian vanishes or changes sign among its integration points,
//     unless it is only Overcurved;
//   - a fold, where two elements lie on the same side of the face they share;
//   - hanging nodes, where two elements give the face they share different orders.
//
// After a success, further calls do nothing until the next Map.
func (m *Mesh) Validate() (turned int, err error) {
	if m.valid {
		return 0, nil
	}
	state, overcurved := m.orientations()
	var counts [tangled + 1]int
	for _, o := range state {
		counts[o]++
	}
	if counts[tangled] > 0 {
		e, cure := int32(slices.Index(state, tangled)), ""
		if faceOrder(m.types[e]) > 1 {
			cure = "; " + gmshCure
		}
		return 0, fmt.Errorf("%s is tangled or flat: its Jacobian vanishes or changes sign (%d of the %d elements are so); "+
			"check its node order, or repair the mesh or its map there%s", m.describe(e), counts[tangled], len(state), cure)
	}
	if err := m.checkOrders(); err != nil {
		return 0, err
	}
	if counts[mirrored] > 0 && counts[upright] > 0 {
		if err := m.checkFolds(state); err != nil {
			return 0, err
		}
	}
	if counts[mirrored] > 0 {
		m.turn(state)
	}
	m.valid, m.overcurved = true, overcurved
	return counts[mirrored], nil
}

const gmshCure = "in Gmsh, Mesh.HighOrderOptimize = 2 untangles curved elements, and Mesh.SecondOrderLinear = 1 leaves them straight"

// Overcurved reports whether Validate found a curved element to be inside out near an edge or
// corner, though sound at the points of its default formulation and in its corners.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Warnings reports such elements, and package [example.com/fem] decides how to solve them.
func (m *Mesh) Overcurved(e int32) bool {
	_, found := slices.BinarySearch(m.overcurved, e)
	return found
}

// Warnings returns what Validate let pass, but the user should know.
func (m *Mesh) Warnings() []string {
	if len(m.overcurved) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s is curved so much that its Jacobian is negative near a corner or edge (%d of the %d elements are so); "+
		"it can be solved, but the stress there is poor; %s", m.describe(m.overcurved[0]), len(m.overcurved), len(m.types), gmshCure)}
}

func (m *Mesh) orientations() (state []orientation, overcurved []int32) {
	state = make([]orientation, len(m.types))
	parallel.Range(len(state), grain, func(lo, hi int) {
		var buffer positions
		for e := int32(lo); e < int32(hi); e++ {
			shape := m.shape(e)
			state[e] = orient(shape, m.local(e, &buffer), &m.nodes[m.joined[m.start[e]]], &shape.Stiffness, &shape.Full)
		}
	})
	for e, o := range state {
		if o == tangled {
			state[e] = m.orientCurved(int32(e))
			if state[e] != tangled {
				overcurved = append(overcurved, int32(e))
			}
		}
	}
	return state, overcurved
}

// orientCurved judges an element only at its integration points, if it would be valid with straight edges.
func (m *Mesh) orientCurved(e int32) orientation {
	var buffer positions
	shape, x, origin := m.shape(e), m.local(e, &buffer), &m.nodes[m.joined[m.start[e]]]
	curved := orient(shape, x, origin, &shape.Stiffness)
	if volume, _ := moments(&shape.Full, x); volume > 0 != (curved == upright) {
		return tangled
	}
	for a := shape.Corners; a < len(x); a++ {
		x[a] = tensor.Vec{}
		for _, corner := range shape.Parents[a] {
			x[a] = x[a].Add(x[corner].Scale(1 / float64(len(shape.Parents[a]))))
		}
	}
	if orient(shape, x, origin, &shape.Stiffness, &shape.Full) != curved {
		return tangled
	}
	return curved
}

// orient judges an element at the points of some rules, from its nodes' positions x relative to origin.
func orient(shape *element.Shape, x []tensor.Vec, origin *tensor.Vec, rules ...*element.Table) orientation {
	jacobian := element.Jacobian(x, shape.Stiffness.DN)
	least := jacobian.Det()
	most := least
	if shape != Hex8.Shape() || !nearlyAffine(x, &jacobian, least) {
		for _, rule := range rules {
			for q := range rule.Points {
				at := element.Jacobian(x, rule.DN[3*q*len(x):])
				det := at.Det()
				least, most = min(least, det), max(most, det)
			}
		}
	}
	// The determinant is a thickness times an area.
	a, b, c := columnSize(&jacobian, 0), columnSize(&jacobian, 1), columnSize(&jacobian, 2)
	zero := (flatness*(a+b+c) + rounding*taxicab(origin[0], origin[1], origin[2])) * (a*b + b*c + c*a)
	switch {
	case least > zero && least > flatness*most:
		return upright
	case most < -zero && most < flatness*least:
		return mirrored
	}
	return tangled
}

// hexEdges are the edges of a hex8 along each natural direction.
var hexEdges = [3][4][2]int{
	{{0, 1}, {3, 2}, {4, 5}, {7, 6}},
	{{0, 3}, {1, 2}, {4, 7}, {5, 6}},
	{{0, 4}, {1, 5}, {2, 6}, {3, 7}},
}

// nearlyAffine reports whether the determinant of a hex8 is everywhere within
// half of det, that of the Jacobian at one point, which spares most elements
// the other points. Each column of the Jacobian is a weighted mean of four half
// edges, and Hadamard's inequality bounds what their spread can change.
func nearlyAffine(x []tensor.Vec, jacobian *tensor.Mat, det float64) bool {
	exact, widened := 1.0, 1.0
	for j := range hexEdges {
		cx, cy, cz := 2*jacobian[0][j], 2*jacobian[1][j], 2*jacobian[2][j]
		spread := 0.0
		for _, ends := range &hexEdges[j] {
			p, q := &x[ends[0]], &x[ends[1]]
			dx, dy, dz := q[0]-p[0]-cx, q[1]-p[1]-cy, q[2]-p[2]-cz
			spread += dx*dx + dy*dy + dz*dz
		}
		length := math.Sqrt(cx*cx + cy*cy + cz*cz)
		exact *= length / 2
		widened *= (length + math.Sqrt(spread)) / 2
	}
	return widened-exact < math.Abs(det)/2
}

func columnSize(j *tensor.Mat, k int) float64 { return taxicab(j[0][k], j[1][k], j[2][k]) }

func taxicab(x, y, z float64) float64 { return math.Abs(x) + math.Abs(y) + math.Abs(z) }

// checkOrders looks for a face with nodes that the element across it lacks.
func (m *Mesh) checkOrders() error {
	var orders [element.NumTypes]int
	for t := range orders {
		orders[t] = faceOrder(Type(t))
	}
	if !slices.ContainsFunc(m.types, func(t Type) bool { return orders[t] != orders[m.types[0]] }) {
		return nil
	}
	for e := range m.count() {
		if orders[m.types[e]] == 1 {
			continue
		}
		for s, side := range m.shape(e).Sides {
			other := m.across(Face{e, uint8(s)})
			if other.Element < 0 || len(m.side(other).Nodes) >= len(side.Nodes) {
				continue
			}
			cure := "read the mesh with order = 2, or mesh it with elements of one order"
			if m.types[e] == Hex27 {
				cure = "mesh it with hex20 in place of hex27, and with elements of one order"
			}
			return fmt.Errorf("%s shares a face with %s, which lacks some of its nodes; these would hang and let the face open: %s",
				m.describe(e), m.describe(other.Element), cure)
		}
	}
	return nil
}

// faceOrder is 1 for faces with only corners, 2 with edge nodes, and 3 with a centre too.
func faceOrder(t Type) int {
	order := 1
	for _, side := range t.Shape().Sides {
		// A facet has its corners, then a node on each edge, then one at its centre.
		order = max(order, (side.Facet.Nodes-1)/side.Facet.Corners+1)
	}
	return order
}

// checkFolds tells elements that are numbered in mirror order from those that
// were pushed inside out. Two elements on opposite sides of a face wind it in
// opposite senses, unless just one of them is in mirror order.
func (m *Mesh) checkFolds(state []orientation) error {
	var mine, theirs [4]int32
	for e := range m.count() {
		if state[e] != mirrored {
			continue
		}
		for s := range m.shape(e).Sides {
			f := Face{e, uint8(s)}
			other := m.across(f)
			if other.Element < 0 || state[other.Element] == mirrored {
				continue
			}
			a, b := m.corners(f, &mine), m.corners(other, &theirs)
			if b[(slices.Index(b, a[0])+1)%len(b)] != a[1] {
				return fmt.Errorf("the mesh is tangled: %s is inside out and overlaps its neighbour, element %d; repair the mesh or its map there",
					m.describe(e), m.ElementID(other.Element))
			}
		}
	}
	return nil
}

// turn reverses the mirrored elements, and renames their faces in the sets.
func (m *Mesh) turn(state []orientation) {
	joined := slices.Clone(m.joined)
	for e := range m.count() {
		if state[e] == mirrored {
			nodes := m.nodesOf(e)
			for a, from := range m.shape(e).Mirror {
				joined[int(m.start[e])+a] = nodes[from]
			}
		}
	}
	m.joined = joined
	m.sets = m.sets.transform(func(of members) members {
		faces := slices.Clone(of.faces)
		for k, f := range faces {
			if state[f.Element] == mirrored {
				faces[k].Side = uint8(m.shape(f.Element).MirrorSide[f.Side])
			}
		}
		of.faces = sortFaces(faces)
		return of
	})
}
