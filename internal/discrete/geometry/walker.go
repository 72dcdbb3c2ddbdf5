// Package geometry integrates over the faces, elements and nodes of a mesh.
package geometry

import (
	"example.com/fem/internal/discrete/element"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Point is an integration point.
type Point struct {
	X       tensor.Vec
	Measure float64    // the area or volume that it stands for; one for a node
	Normal  tensor.Vec // on a face, unit and outwards
	Nodes   []int32
	Shape   []float64 // of each of Nodes
}

// Spread adds a force at the point to a nodal vector.
func (p *Point) Spread(dst []float64, force tensor.Vec) {
	for a, n := range p.Nodes {
		at := (*tensor.Vec)(dst[3*n:])
		*at = at.Add(force.Scale(p.Shape[a]))
	}
}

// Walker visits integration points without allocating. The *Point that it
// hands out is overwritten by the next. The zero value is ready.
type Walker struct {
	point     Point
	nodes     [element.MaxNodes]int32
	offsets   [element.MaxNodes]tensor.Vec // from the first node, which keeps digits far from the origin
	gradients [2 * element.MaxNodes]float64
}

var unitShape = []float64{1}

// Node visits one node as a point.
func (w *Walker) Node(m *mesh.Mesh, n int32, visit func(*Point)) {
	w.nodes[0] = n
	w.point = Point{X: m.Nodes()[n], Measure: 1, Nodes: w.nodes[:1], Shape: unitShape}
	visit(&w.point)
}

// Element visits the points of an element's full rule.
func (w *Walker) Element(m *mesh.Mesh, e int32, visit func(*Point)) {
	kind, nodes := m.Element(e)
	rule, n := &kind.Shape().Full, len(nodes)
	origin := w.gather(m, nodes)
	for q := range rule.Points {
		var jacobian tensor.Mat
		for j := range jacobian {
			jacobian[j] = w.combine(rule.DN[(3*q+j)*n:][:n])
		}
		shape := rule.N[q*n:][:n]
		w.point = Point{X: origin.Add(w.combine(shape)), Measure: rule.Weight[q] * jacobian.Det(), Nodes: nodes, Shape: shape}
		visit(&w.point)
	}
}

// Face visits the points of a face.
func (w *Walker) Face(m *mesh.Mesh, f mesh.Face, visit func(*Point)) {
	facet, nodes := w.side(m, f)
	rule, n := &facet.Rule, len(nodes)
	origin := w.gather(m, nodes)
	for q := range rule.Points {
		area := w.area(rule.DN[2*q*n:], n)
		size := area.Norm()
		if size > 0 {
			area = area.Scale(1 / size)
		}
		shape := rule.N[q*n:][:n]
		w.point = Point{X: origin.Add(w.combine(shape)), Measure: rule.Weight[q] * size, Normal: area, Nodes: nodes, Shape: shape}
		visit(&w.point)
	}
}

// nodeNormals gives a face's outward normal at each of its nodes, with a length
// that weighs it against other faces. A quadratic face follows the surface, so
// its own normal serves; a linear one gives the force of a unit pressure, so
// that a roller on an extruded mesh balances a uniform pressure exactly.
func (w *Walker) nodeNormals(m *mesh.Mesh, f mesh.Face, visit func(node int32, normal tensor.Vec)) {
	facet, nodes := w.side(m, f)
	rule, n := &facet.Rule, len(nodes)
	w.gather(m, nodes)
	for a, node := range nodes {
		var normal tensor.Vec
		if facet.Nodes > facet.Corners {
			facet.Eval(facet.Natural[a], nil, w.gradients[:2*n])
			normal = w.area(w.gradients[:], n)
		} else {
			for q := range rule.Points {
				normal = normal.Add(w.area(rule.DN[2*q*n:], n).Scale(rule.Weight[q] * rule.N[q*n+a]))
			}
		}
		if normal.Norm() > 0 {
			visit(node, normal)
		}
	}
}

func (w *Walker) side(m *mesh.Mesh, f mesh.Face) (*element.Facet, []int32) {
	kind, nodes := m.Element(f.Element)
	side := &kind.Shape().Sides[f.Side]
	for a, local := range side.Nodes {
		w.nodes[a] = nodes[local]
	}
	return side.Facet, w.nodes[:len(side.Nodes)]
}

func (w *Walker) gather(m *mesh.Mesh, nodes []int32) (origin tensor.Vec) {
	x := m.Nodes()
	origin = x[nodes[0]]
	for a, n := range nodes {
		w.offsets[a] = x[n].Sub(origin)
	}
	return origin
}

func (w *Walker) combine(weights []float64) tensor.Vec {
	var x, y, z float64
	for a, weight := range weights {
		offset := &w.offsets[a]
		x, y, z = x+weight*offset[0], y+weight*offset[1], z+weight*offset[2]
	}
	return tensor.Vec{x, y, z}
}

// area returns dx/dξ0 × dx/dξ1.
func (w *Walker) area(gradients []float64, n int) tensor.Vec {
	return w.combine(gradients[:n]).Cross(w.combine(gradients[n : 2*n]))
}
