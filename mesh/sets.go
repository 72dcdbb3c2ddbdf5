package mesh

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"example.com/fem/internal/base/suggest"
	"example.com/fem/internal/files/textfile"
)

// The whole mesh is the region all. Where a file gives that name to something
// else, the two go by the longer names.
const (
	all     = "all"
	meshAll = "mesh.all"
	fileAll = "file.all"
)

// SetKind says what a set is made of.
type SetKind uint8

// The kinds of set.
const (
	RegionSet  SetKind = iota // elements
	SurfaceSet                // element faces
	NodeSet                   // nodes
)

// String returns "region", "surface" or "node set".
func (k SetKind) String() string {
	switch k {
	case RegionSet:
		return "region"
	case SurfaceSet:
		return "surface"
	}
	return "node set"
}

// members is what one name stands for: a file may use it for a region, a
// surface and a node set at once. Each list is sorted.
type members struct {
	elements []int32
	faces    []Face
	nodes    []int32
	loose    []int32 // nodes of surface faces that match no element
}

// set is immutable but for what it derives, once, from its members.
type set struct {
	members
	nodesOnce, facesOnce, kindOnce sync.Once
	derivedNodes                   []int32
	derivedFaces                   []Face
	kind                           SetKind
}

type setTable struct {
	mutex  sync.RWMutex
	byName map[string]*set

	shortNames map[string]string // by full name; never changed
}

func (t *setTable) define(name string, of members) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.byName[name] = &set{members: of}
}

// transform returns a new table with each set's members changed by f.
func (t *setTable) transform(f func(members) members) *setTable {
	t.mutex.RLock()
	defer t.mutex.RUnlock()
	next := &setTable{byName: make(map[string]*set, len(t.byName)), shortNames: t.shortNames}
	for name, s := range t.byName {
		next.byName[name] = &set{members: f(s.members)}
	}
	return next
}

func (t *setTable) exact(name string) *set {
	t.mutex.RLock()
	defer t.mutex.RUnlock()
	return t.byName[name]
}

// Sets returns the name of every set in order, with "all" and any that hold no solid.
func (m *Mesh) Sets() []string {
	m.sets.mutex.RLock()
	defer m.sets.mutex.RUnlock()
	return slices.Sorted(maps.Keys(m.sets.byName))
}

// Canonical returns a set's name as the mesh spells it. Like every lookup, it
// takes an exact match, and otherwise the only one without regard to case.
// Failing that, it takes the only set with that short name, as NAME is for INSTANCE.NAME.
func (m *Mesh) Canonical(name string) (string, error) {
	if m.sets.exact(name) != nil {
		return name, nil
	}
	folded := textfile.Fold(name)
	var matches []string
	for _, fits := range []func(full string) bool{
		func(full string) bool { return textfile.Fold(full) == folded },
		func(full string) bool { return name != "" && textfile.Fold(m.sets.shortNames[full]) == folded },
	} {
		matches = slices.DeleteFunc(m.Sets(), func(full string) bool { return !fits(full) })
		if len(matches) > 0 {
			break
		}
	}
	switch len(matches) {
	case 0:
		return "", fmt.Errorf("the mesh has no set %q%s", name, suggest.Hint(name, m.Sets()))
	case 1:
		return matches[0], nil
	}
	return "", fmt.Errorf("the set name %q is ambiguous: write one of %s", name, strings.Join(matches, ", "))
}

// find returns a set that holds something, to be used as the given kind.
func (m *Mesh) find(name string, use SetKind) (*set, error) {
	name, err := m.Canonical(name)
	if err != nil {
		return nil, err
	}
	s := m.sets.exact(name)
	if len(s.elements)+len(s.faces)+len(s.nodes)+len(s.loose) == 0 {
		return nil, fmt.Errorf("the set %q holds no solid element, nor any face or node of one", name)
	}
	if own := m.sets.exact(fileAll); name == all && own != nil && m.differsFromWhole(own, use) {
		return nil, fmt.Errorf("%q is ambiguous, as the mesh file gives that name to only a part of the mesh: "+
			"write %q for that group, or %q for the whole mesh", all, fileAll, meshAll)
	}
	return s, nil
}

// differsFromWhole reports whether a set can serve as the given kind, and then
// means less than the whole mesh does.
func (m *Mesh) differsFromWhole(s *set, use SetKind) bool {
	switch {
	case use == RegionSet:
		return len(s.elements) > 0 && len(s.elements) < len(m.types)
	case use == SurfaceSet && len(s.faces) > 0:
		return true
	}
	nodes := m.nodesIn(s)
	return len(nodes) > 0 && len(nodes) < len(m.nodes)
}

// Kind returns what a set is made of. A name with several meanings counts as a
// surface if it is one, and then as a node set, unless that merely lists the
// nodes of the region.
func (m *Mesh) Kind(name string) (SetKind, error) {
	s, err := m.find(name, RegionSet)
	if err != nil {
		return 0, err
	}
	return m.kindOf(s), nil
}

func (m *Mesh) kindOf(s *set) SetKind {
	s.kindOnce.Do(func() {
		switch {
		case len(s.faces) > 0:
			s.kind = SurfaceSet
		case len(s.elements) > 0 && (len(s.nodes) == 0 || slices.Equal(s.nodes, m.regionNodes(s.elements))):
			s.kind = RegionSet
		default:
			s.kind = NodeSet
		}
	})
	return s.kind
}

// Region returns the elements of a region, in rising order.
func (m *Mesh) Region(name string) ([]int32, error) {
	s, err := m.find(name, RegionSet)
	if err != nil {
		return nil, err
	}
	if len(s.elements) == 0 {
		regions := slices.DeleteFunc(m.Sets(), func(other string) bool { return len(m.sets.exact(other).elements) == 0 })
		return nil, fmt.Errorf("%q is a %v, where a region of elements is needed%s", name, m.kindOf(s), suggest.Hint(name, regions))
	}
	return s.elements, nil
}

// NodeSet returns the nodes of a set of any kind, in rising order. A name with
// several meanings gives its node set, or failing that its surface's nodes.
func (m *Mesh) NodeSet(name string) ([]int32, error) {
	s, err := m.find(name, NodeSet)
	if err != nil {
		return nil, err
	}
	return m.nodesIn(s), nil
}

func (m *Mesh) nodesIn(s *set) []int32 {
	s.nodesOnce.Do(func() {
		switch {
		case len(s.nodes) > 0:
			s.derivedNodes = s.nodes
		case len(s.faces) > 0:
			s.derivedNodes = sortUnique(append(m.faceNodes(s.faces), s.loose...))
		default:
			s.derivedNodes = sortUnique(append(m.regionNodes(s.elements), s.loose...))
		}
	})
	return s.derivedNodes
}

func (m *Mesh) faceNodes(faces []Face) (nodes []int32) {
	for _, f := range faces {
		of := m.nodesOf(f.Element)
		for _, a := range m.side(f).Nodes {
			nodes = append(nodes, of[a])
		}
	}
	return nodes
}

func (m *Mesh) regionNodes(elements []int32) []int32 {
	if len(elements) < len(m.types)/64 { // thousands of small regions must not each cost the whole mesh
		var nodes []int32
		for _, e := range elements {
			nodes = append(nodes, m.nodesOf(e)...)
		}
		return sortUnique(nodes)
	}
	marked := make([]bool, len(m.nodes))
	for _, e := range elements {
		for _, n := range m.nodesOf(e) {
			marked[n] = true
		}
	}
	return indicesOf(marked)
}

// Faces returns, in order, the element faces of a surface, or those whose nodes
// are all in a node set or region. A face between two elements is given for both.
func (m *Mesh) Faces(name string) ([]Face, error) {
	s, err := m.find(name, SurfaceSet)
	if err != nil {
		return nil, err
	}
	if len(s.faces) > 0 {
		return s.faces, nil
	}
	s.facesOnce.Do(func() { s.derivedFaces = m.covered(m.nodesIn(s)) })
	if len(s.derivedFaces) == 0 {
		return nil, fmt.Errorf("the nodes of %q cover no whole element face, so it cannot serve as a surface", name)
	}
	return s.derivedFaces, nil
}
