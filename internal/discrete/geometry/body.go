package geometry

import "example.com/fem/mesh"

// Body is the part of a mesh that is active at one time.
type Body struct {
	mesh     *mesh.Mesh
	elements []bool // nil: all
	nodes    []bool
}

// NewBody returns the body made of the active elements, or of all for nil.
func NewBody(m *mesh.Mesh, active []bool) Body {
	b := Body{mesh: m, elements: active}
	if active == nil {
		return b
	}
	b.nodes = make([]bool, len(m.Nodes()))
	for e, present := range active {
		if present {
			_, nodes := m.Element(int32(e))
			for _, n := range nodes {
				b.nodes[n] = true
			}
		}
	}
	return b
}

// HasElement reports whether the element is active.
func (b Body) HasElement(e int32) bool { return b.elements == nil || b.elements[e] }

// HasNode reports whether an active element uses the node.
func (b Body) HasNode(n int32) bool { return b.nodes == nil || b.nodes[n] }

// Exposed reports whether the face is on the body's boundary.
func (b Body) Exposed(f mesh.Face) bool {
	if !b.HasElement(f.Element) {
		return false
	}
	across := b.mesh.Neighbour(f)
	return across < 0 || !b.HasElement(across)
}
