package mesh

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/tensor"
)

// Builder collects a mesh as a file gives it, under the file's own IDs, which
// may be any integers. The zero value is ready to use. It keeps none of the
// slices it is passed.
type Builder struct {
	nodes                   []tensor.Vec
	cells                   cells
	nodeIDs, elementIDs     []int
	formulations            []Formulation // as far as the last element that was given one
	nodeIndex, elementIndex idIndex
	byNodes                 map[uint64]int32 // elements by a hash of their nodes
	groups                  map[string]*group
	shortNames              map[string]string
}

// group is a set by IDs.
type group struct {
	elements, nodes []int
	faces           []int // each face's number of nodes, and then those nodes
}

// idIndex maps IDs to indices: by a table while that stays in proportion to
// their number, and otherwise by hashing.
type idIndex struct {
	dense  []int32 // index + 1
	sparse map[int]int32
	count  int
}

func (x *idIndex) find(id int) (int32, bool) {
	if id >= 0 && id < len(x.dense) && x.dense[id] > 0 {
		return x.dense[id] - 1, true
	}
	index, ok := x.sparse[id]
	return index, ok
}

func (x *idIndex) add(id int, index int32) {
	x.count++
	if id < 0 || id > 4*x.count+1<<16 {
		if x.sparse == nil {
			x.sparse = map[int]int32{}
		}
		x.sparse[id] = index
		return
	}
	if id >= len(x.dense) {
		x.dense = append(x.dense, make([]int32, id+1-len(x.dense))...)
	}
	x.dense[id] = index + 1
}

// AddNode adds a node. An ID may be repeated only at the same position.
func (b *Builder) AddNode(id int, x tensor.Vec) error {
	if !finite(x) {
		return fmt.Errorf("node %d is at %s, which is not a finite position", id, humanize.Point(x))
	}
	if n, ok := b.nodeIndex.find(id); ok {
		if b.nodes[n] != x {
			return fmt.Errorf("node %d is defined twice, at %s and at %s", id, humanize.Point(b.nodes[n]), humanize.Point(x))
		}
		return nil
	}
	b.nodeIndex.add(id, int32(len(b.nodes)))
	b.nodes, b.nodeIDs = append(b.nodes, x), append(b.nodeIDs, id)
	return nil
}

// AddElement adds an element on nodes that were added before. One with the same
// nodes as an earlier element is that element, which then answers to both IDs.
func (b *Builder) AddElement(id int, t Type, nodeIDs []int) error {
	var buffer [element.MaxNodes]int32
	nodes, err := b.elementNodes(t, nodeIDs, buffer[:0])
	if err != nil {
		return fmt.Errorf("element %d %w", id, err)
	}
	if e, ok := b.elementIndex.find(id); ok {
		if !sameNodes(b.cells.nodesOf(e), nodes) {
			return fmt.Errorf("element %d is defined twice, with different nodes", id)
		}
		return nil
	}
	if len(b.cells.joined) > math.MaxInt32-len(nodes) {
		return fmt.Errorf("element %d is more than a mesh with 32-bit indices can hold", id)
	}
	b.elementIndex.add(id, b.intern(id, t, nodes))
	return nil
}

func (b *Builder) elementNodes(t Type, ids []int, nodes []int32) ([]int32, error) {
	if t >= element.NumTypes {
		return nil, fmt.Errorf("has the unknown type %v", t)
	}
	if len(ids) != t.Shape().Nodes {
		return nil, fmt.Errorf("has %d nodes, but a %v has %d", len(ids), t, t.Shape().Nodes)
	}
	for _, id := range ids {
		n, ok := b.nodeIndex.find(id)
		if !ok {
			return nil, fmt.Errorf("uses node %d, which is not defined", id)
		}
		if slices.Contains(nodes, n) {
			return nil, fmt.Errorf("uses node %d twice; write a collapsed element as a wedge, pyramid or tetrahedron", id)
		}
		nodes = append(nodes, n)
	}
	return nodes, nil
}

// intern returns the element with these nodes, adding it if it is new.
func (b *Builder) intern(id int, t Type, nodes []int32) int32 {
	if b.byNodes == nil {
		b.byNodes, b.cells = map[uint64]int32{}, newCells(0, 0)
	}
	var key uint64 // a sum, so that the nodes' order does not matter
	for _, n := range nodes {
		h := (uint64(n) + 1) * 0x9e3779b97f4a7c15
		h = (h ^ h>>32) * 0xd6e8feb86659fd93
		key += h ^ h>>32
	}
	for ; ; key++ {
		e, taken := b.byNodes[key]
		if !taken {
			break
		}
		if sameNodes(b.cells.nodesOf(e), nodes) {
			return e
		}
	}
	b.byNodes[key] = b.cells.count()
	b.cells.add(t, nodes)
	b.elementIDs = append(b.elementIDs, id)
	return b.cells.count() - 1
}

func sameNodes(a, b []int32) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(n int32) bool { return !slices.Contains(b, n) })
}

func (b *Builder) group(name string) *group {
	g := b.groups[name]
	if g == nil {
		if b.groups == nil {
			b.groups = map[string]*group{}
		}
		g = new(group)
		b.groups[name] = g
	}
	return g
}

// DeclareSet makes a name known even if nothing is added to it.
func (b *Builder) DeclareSet(name string) { b.group(name) }

// SetShortName lets a set answer to a second name, wherever that fits no other set.
func (b *Builder) SetShortName(name, short string) {
	if b.shortNames == nil {
		b.shortNames = map[string]string{}
	}
	b.shortNames[name] = short
}

// AddToRegion puts an element in a region. One name may serve for a region, a
// surface and a node set at once. IDs in sets need only be defined by Build.
func (b *Builder) AddToRegion(name string, elementID int) {
	g := b.group(name)
	g.elements = append(g.elements, elementID)
}

// AddToSurface puts a face in a surface. Its corners come first, in any order,
// and its other nodes may follow. A face that no element has gives the set only
// its nodes.
func (b *Builder) AddToSurface(name string, faceNodeIDs []int) {
	g := b.group(name)
	g.faces = append(append(g.faces, len(faceNodeIDs)), faceNodeIDs...)
}

// AddToNodes puts a node in a node set.
func (b *Builder) AddToNodes(name string, nodeID int) {
	g := b.group(name)
	g.nodes = append(g.nodes, nodeID)
}

// Build returns the mesh, not yet validated. It drops the nodes that no element
// uses, and renumbers the rest and the elements so that neighbours are close.
//
// A set named "all" that is not the whole mesh becomes "file.all", the whole
// mesh is also "mesh.all", and "all" is an error wherever it could mean either.
func (b *Builder) Build() (*Mesh, error) {
	if b.cells.count() == 0 {
		return nil, errors.New("the mesh has no solid elements")
	}
	m, number := renumber(b.nodes, &b.cells)
	m.nodeIDs, m.elementIDs = permute(b.nodeIDs, number.nodes, len(m.nodes)), permute(b.elementIDs, number.elements, len(m.types))
	if b.formulations != nil {
		m.formulations = permute(padded(b.formulations, len(m.types)), number.elements, len(m.types))
	}
	m.sets.shortNames = maps.Clone(b.shortNames)
	for _, name := range slices.Sorted(maps.Keys(b.groups)) {
		of, err := b.resolve(b.groups[name], m, number)
		if err != nil {
			return nil, fmt.Errorf("the set %q holds %w", name, err)
		}
		if name == all {
			m.setAsideOwnAll(of)
		} else {
			m.sets.define(name, of)
		}
	}
	return m, nil
}

func (m *Mesh) setAsideOwnAll(of members) {
	own := &set{members: of}
	if m.differsFromWhole(own, RegionSet) || m.differsFromWhole(own, SurfaceSet) {
		m.sets.define(fileAll, of)
		m.sets.define(meshAll, m.sets.exact(all).members)
	}
}

func (b *Builder) resolve(g *group, m *Mesh, number numbering) (of members, err error) {
	of.elements, err = b.elementIndex.translate(nil, g.elements, number.elements, "element")
	if err != nil {
		return of, err
	}
	of.nodes, err = b.nodeIndex.translate(nil, g.nodes, number.nodes, "node")
	if err != nil {
		return of, err
	}
	var nodes []int32
	for rest := g.faces; len(rest) > 0; rest = rest[1+rest[0]:] {
		nodes, err = b.nodeIndex.translate(nodes[:0], rest[1:1+rest[0]], number.nodes, "node")
		if err != nil {
			return of, err
		}
		before := len(of.faces)
		of.faces = m.appendMatches(of.faces, nodes)
		if len(of.faces) == before {
			of.loose = append(of.loose, nodes...)
		}
	}
	used := func(nodes []int32) []int32 {
		return sortUnique(slices.DeleteFunc(nodes, func(n int32) bool { return n == unused }))
	}
	return members{sortUnique(of.elements), sortFaces(of.faces), used(of.nodes), used(of.loose)}, nil
}

// translate appends the new number of each ID to dst.
func (x *idIndex) translate(dst []int32, ids []int, number []int32, noun string) ([]int32, error) {
	for _, id := range ids {
		index, ok := x.find(id)
		if !ok {
			return nil, fmt.Errorf("%s %d, which is not defined", noun, id)
		}
		dst = append(dst, number[index])
	}
	return dst, nil
}

// appendMatches appends the element faces that have the corners of the given face.
func (m *Mesh) appendMatches(faces []Face, nodes []int32) []Face {
	var corners []int32
	switch len(nodes) {
	case 3, 6, 7:
		corners = nodes[:3]
	case 4, 8, 9:
		corners = nodes[:4]
	}
	if corners == nil || slices.Contains(corners, unused) {
		return faces
	}
	for _, e := range m.candidates(corners) {
		if f, ok := m.faceWith(e, corners); ok {
			faces = append(faces, f)
		}
	}
	return faces
}
