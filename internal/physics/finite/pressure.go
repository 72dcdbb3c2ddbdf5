package finite

import (
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Follower makes pressures follow their faces.
type Follower struct {
	Mesh  *mesh.Mesh
	Faces []mesh.Face
}

// facePoint is an integration point of a face that has moved.
type facePoint struct {
	nodes        []int32
	shape        []float64
	slopes       [2][]float64
	before, now  [2]tensor.Vec // dx/dξ
	weightedLoad float64
}

// each visits the points. The nodes have moved by the sum of the two displacements.
func (f Follower) each(pressures, committed, increment []float64, visit func(p *facePoint)) {
	var nodes [element.MaxNodes]int32
	var p facePoint
	x := f.Mesh.Nodes()
	for _, face := range f.Faces {
		kind, all := f.Mesh.Element(face.Element)
		side := &kind.Shape().Sides[face.Side]
		rule, n := &side.Facet.Rule, len(side.Nodes)
		for a, local := range side.Nodes {
			nodes[a] = all[local]
		}
		for q := range rule.Points {
			p = facePoint{nodes: nodes[:n], shape: rule.N[q*n:][:n], weightedLoad: rule.Weight[q] * pressures[q]}
			for j := range 2 {
				p.slopes[j] = rule.DN[(2*q+j)*n:][:n]
				for a, node := range p.nodes {
					at := x[node].Sub(x[nodes[0]])
					moved := at.Add(tensor.Vec(committed[3*node:])).Add(tensor.Vec(increment[3*node:]))
					p.before[j], p.now[j] = p.before[j].Add(at.Scale(p.slopes[j][a])), p.now[j].Add(moved.Scale(p.slopes[j][a]))
				}
			}
			visit(&p)
		}
		pressures = pressures[rule.Points:]
	}
}

// AddChange adds to dst the nodal forces of the pressures on the moved faces, less those on the undeformed ones.
func (f Follower) AddChange(dst, pressures, committed, increment []float64) {
	f.each(pressures, committed, increment, func(p *facePoint) {
		force := p.before[0].Cross(p.before[1]).Sub(p.now[0].Cross(p.now[1])).Scale(p.weightedLoad)
		for a, node := range p.nodes {
			at := (*tensor.Vec)(dst[3*node:])
			*at = at.Add(force.Scale(p.shape[a]))
		}
	})
}

// AddTangent takes the forces' derivative from a tangent.
func (f Follower) AddTangent(tangent *linsolve.Matrix, pressures, committed, increment []float64) {
	f.each(pressures, committed, increment, func(p *facePoint) {
		for a, row := range p.nodes {
			for b, column := range p.nodes {
				to := block.At(tangent, row, column)
				// The block is the cross product with this vector.
				v := p.now[0].Scale(p.slopes[1][b]).Sub(p.now[1].Scale(p.slopes[0][b])).Scale(p.weightedLoad * p.shape[a])
				to[1], to[2] = to[1]-v[2], to[2]+v[1]
				to[3], to[5] = to[3]+v[2], to[5]-v[0]
				to[6], to[7] = to[6]-v[1], to[7]+v[0]
			}
		}
	})
}
