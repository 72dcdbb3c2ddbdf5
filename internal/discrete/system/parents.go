package system

import (
	"example.com/fem/mesh"
)

// parentsIn lists the corners that each midside node lies between. It returns
// nil for a mesh of linear elements.
func parentsIn(m *mesh.Mesh) (parents [][]int32) {
	var lists []int32
	corner := make([]bool, len(m.Nodes()))
	for e := range int32(m.NumElements()) {
		kind, nodes := m.Element(e)
		for _, node := range nodes[:kind.Shape().Corners] {
			corner[node] = true
		}
		if parents == nil && len(nodes) > kind.Shape().Corners {
			parents = make([][]int32, len(corner))
		}
	}
	for e := int32(0); parents != nil && int(e) < m.NumElements(); e++ {
		kind, nodes := m.Element(e)
		for a, node := range nodes {
			if corner[node] || parents[node] != nil {
				continue
			}
			first := len(lists)
			for _, parent := range kind.Shape().Parents[a] {
				lists = append(lists, nodes[parent])
			}
			parents[node] = lists[first:]
		}
	}
	return parents
}
