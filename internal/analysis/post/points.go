package post

import (
	"example.com/fem/mesh"
)

// pointTable numbers pairs of a node and a material.
type pointTable struct {
	latest                  []int32 // by node: its last point, plus one
	node, material, sibling []int32 // by point; sibling is the node's point before it, plus one
}

func newPointTable(m *mesh.Mesh) *pointTable {
	return &pointTable{latest: make([]int32, len(m.Nodes()))}
}

// find returns -1 if there is no such point.
func (t *pointTable) find(n, material int32) int32 {
	p := t.latest[n] - 1
	for p >= 0 && t.material[p] != material {
		p = t.sibling[p] - 1
	}
	return p
}

func (t *pointTable) add(n, material int32) int32 {
	if p := t.find(n, material); p >= 0 {
		return p
	}
	t.node, t.material, t.sibling = append(t.node, n), append(t.material, material), append(t.sibling, t.latest[n])
	t.latest[n] = int32(len(t.node))
	return t.latest[n] - 1
}
