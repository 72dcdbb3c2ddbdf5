package gmsh

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// position reads the coordinates of a node.
func (r *reader) position(id int) (x tensor.Vec) {
	for i := range x {
		x[i] = r.float()
		if math.IsNaN(x[i]) || math.IsInf(x[i], 0) {
			r.fail("node %d has the coordinate %v", id, x[i])
		}
	}
	return x
}

// addNode ends the record of a node, which began at the offset start.
func (r *reader) addNode(id int, x tensor.Vec, start int) {
	if !r.endsRecord() {
		r.failAt(start, "node %d has the wrong number of coordinates", id)
	}
	if !r.ok() {
		return
	}
	r.nodeIDs = append(r.nodeIDs, id)
	if err := r.builder.AddNode(id, x); err != nil {
		r.failAt(start, "%w", err)
	}
}

// addElement ends the record of an element, which began at the offset start. Its nodes are in r.nodes.
func (r *reader) addElement(id int, k kind, groups []*group, start int) {
	if !r.endsRecord() {
		r.failAt(start, "element %d does not have the %d nodes of its type", id, k.nodes)
	}
	if k.dimension == volume {
		r.reserve(len(groups))
	} else {
		r.reserve(len(groups) * k.nodes)
	}
	if !r.ok() {
		return
	}
	r.elements[k.dimension]++
	nodes := r.nodes[:k.nodes]
	for _, g := range groups {
		g.add(id, nodes)
	}
	if k.dimension != volume {
		r.checkDefined(id, nodes, start)
		return
	}
	if k.order != nil {
		for place, from := range k.order {
			r.ordered[place] = nodes[from]
		}
		nodes = r.ordered[:k.nodes]
	}
	if err := r.builder.AddElement(id, k.solid, nodes); err != nil {
		r.failAt(start, "%w", err)
	}
}

// checkDefined looks for the nodes of a point, line or face, as the builder does for a solid.
func (r *reader) checkDefined(id int, nodes []int, start int) {
	for _, n := range nodes {
		if _, found := slices.BinarySearch(r.nodeIDs, n); !found {
			r.failAt(start, "element %d uses node %d, which is not defined", id, n)
		}
	}
}

// build makes the mesh, once every section has been read.
func (r *reader) build() (*mesh.Mesh, error) {
	switch {
	case r.version == 0:
		return nil, errors.New("not a Gmsh mesh: it has no $MeshFormat")
	case r.elements[volume] == 0:
		return nil, r.explainNoSolids()
	case r.partitions > 1 && len(r.partitionsHeld) == 1:
		return nil, fmt.Errorf("the file holds only one of the mesh's %d partitions; save it whole, with Mesh.PartitionSplitMeshFiles = 0", r.partitions)
	case r.isOnePartition2():
		return nil, errors.New("the file holds only one of the mesh's partitions; save it whole, with Mesh.PartitionSplitMeshFiles = 0")
	}
	r.groups.define(&r.builder)
	return r.builder.Build()
}

func (r *reader) explainNoSolids() error {
	if r.elements == [volume + 1]int{} {
		return errors.New("the file has no elements: it is cut off, or was saved before meshing (gmsh -3)")
	}
	physicalVolume := false
	for k := range r.groups {
		physicalVolume = physicalVolume || k.dimension == volume
	}
	cure := "give the geometry a volume (extrude a plane one), and mesh it in 3D, with gmsh -3"
	if len(r.groups) > 0 && !physicalVolume {
		cure = "Gmsh saves only what is in physical groups, and none is a volume: add a Physical Volume " +
			"(extrude a plane geometry first), and mesh it in 3D, with gmsh -3"
	}
	return fmt.Errorf("the mesh has no solid elements, only %d faces, %d lines and %d points; %s",
		r.elements[surface], r.elements[curve], r.elements[point], cure)
}
