package meshfile

import (
	"fmt"

	"example.com/fem/internal/base/disjoint"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/mesh"
)

// bodyWarnings tells of bodies that share no node. They often touch, and are meant to be one.
func bodyWarnings(m *mesh.Mesh, path, cure string) []string {
	groups := disjoint.New(len(m.Nodes()))
	for e := range int32(m.NumElements()) {
		_, nodes := m.Element(e)
		for _, n := range nodes[1:] {
			groups.Join(nodes[0], n)
		}
	}
	sizes := map[int32]int{}
	for e := range int32(m.NumElements()) {
		_, nodes := m.Element(e)
		sizes[groups.Find(nodes[0])]++
	}
	if len(sizes) == 1 {
		return nil
	}
	smallest := groups.Find(0)
	for body, size := range sizes {
		if size < sizes[smallest] || size == sizes[smallest] && body > smallest {
			smallest = body
		}
	}
	return []string{fmt.Sprintf("%s: the mesh is %d unconnected bodies, which share no node and pass no force to each other; "+
		"the smallest has %d of the %d elements, and a node at %s; %s",
		path, len(sizes), sizes[smallest], m.NumElements(), humanize.Point(m.Nodes()[smallest]), cure)}
}
