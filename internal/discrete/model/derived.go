package model

import (
	"math"

	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/tensor"
)

// derived is what follows from one body, and is made on first use.
type derived struct {
	body     *assembly.Body
	volumes  [][]float64 // by own element and point
	areas    NodeAreas
	mass     *assembly.Mass
	lumped   bool
	momentum []float64
}

func (m *Model) cache() *derived {
	if m.derived.body != m.Body {
		m.derived = derived{body: m.Body}
	}
	return &m.derived
}

// DropCaches frees what the model can make again.
func (m *Model) DropCaches() { m.derived = derived{} }

// NodeAreas turns a stress into a force on a node.
type NodeAreas struct {
	Of   []float64 // by node: its share of V^(2/3) of each element that holds it; zero outside the body
	Norm float64   // over all ranks
}

// NodeAreas returns those of the body. It is collective.
func (m *Model) NodeAreas() *NodeAreas {
	a := &m.cache().areas
	if a.Of != nil {
		return a
	}
	a.Of = memory.Make[float64](len(m.Mesh.Nodes()))
	m.Body.Each(func(_ int, e int32) {
		kind, nodes := m.Mesh.Element(e)
		volume := roughVolume(&kind.Shape().Stiffness, m.Mesh.Nodes(), nodes)
		share := math.Cbrt(volume*volume) / float64(len(nodes))
		for _, n := range nodes {
			a.Of[n] += share
		}
	})
	own := a.Of[:m.Part.Owned]
	a.Norm = math.Sqrt(m.World.Sum(vector.Dot(own, own)))
	return a
}

// roughVolume takes an element's Jacobian at one point for the whole of it.
func roughVolume(rule *element.Table, x []tensor.Vec, nodes []int32) (volume float64) {
	var jacobian tensor.Mat
	for j := range jacobian {
		for a, n := range nodes {
			jacobian[j] = tensor.Vec(jacobian[j]).Add(x[n].Sub(x[nodes[0]]).Scale(rule.DN[j*len(nodes)+a]))
		}
	}
	for _, weight := range rule.Weight {
		volume += weight
	}
	return volume * jacobian.Det()
}
