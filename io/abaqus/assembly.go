package abaqus

import (
	"fmt"
	"maps"
	"slices"

	"example.com/fem/internal/files/textfile"
	"example.com/fem/mesh"
)

// A scope is an instance, or the file's top level, with its own numbers and names.
type scope struct {
	*instance
	bodies   []*body
	offset   int          // added to its numbers, which makes them those of the mesh
	nodes    map[int]bool // whether an element uses it
	elements map[int]*element
	sets     map[string]*set // by folded name
	shared   map[[4]int]int  // how many solids have a face with these corners; made when first needed
}

// An assembly makes the mesh from the cards.
type assembly struct {
	*reader
	builder mesh.Builder
	scopes  []*scope
	byName  map[string]*scope
	stride  int // from the offset of one scope to that of the next
	solids  int
}

func (a *assembly) build() (*mesh.Mesh, error) {
	if err := a.makeScopes(); err != nil {
		return nil, err
	}
	for _, s := range a.scopes {
		for _, step := range []func(*scope, *body) error{a.addNodes, a.addElements, a.fillSets, a.fillSurfaces} {
			for _, b := range s.bodies {
				if err := step(s, b); err != nil {
					return nil, err
				}
			}
		}
	}
	if a.solids == 0 {
		if len(a.skippedElements) == 0 {
			return nil, fmt.Errorf("%s: the file has no elements: it is cut off, or was saved before meshing", a.path)
		}
		return nil, fmt.Errorf("%s: the mesh has no solid elements, only %s; mesh a volume with C3D elements "+
			"(extrude a plane model; in Gmsh add a Physical Volume, and use gmsh -3)", a.path, brief(slices.Sorted(maps.Keys(a.skippedElements))))
	}
	if err := a.defineSets(); err != nil {
		return nil, err
	}
	m, err := a.builder.Build()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.path, err)
	}
	if err := a.checkHoles(m); err != nil {
		return nil, err
	}
	return m, nil
}

// makeScopes puts the top level last, as its sets draw on those of the instances.
func (a *assembly) makeScopes() error {
	if len(a.instances) == 0 { // some preprocessors write parts and no assembly
		for _, p := range a.partOrder {
			a.instances = append(a.instances, &instance{place: p.place, name: p.name, part: p.name})
		}
	}
	for a.stride = 10; a.stride <= a.greatest; {
		a.stride *= 10
	}
	add := func(i *instance, bodies ...*body) *scope {
		s := &scope{instance: i, bodies: bodies, offset: a.stride * len(a.scopes),
			nodes: map[int]bool{}, elements: map[int]*element{}, sets: map[string]*set{}}
		a.scopes = append(a.scopes, s)
		return s
	}
	a.byName = map[string]*scope{}
	sizes := map[*part]int{}
	for _, i := range a.instances {
		p := a.parts[textfile.Fold(i.part)]
		if p == nil {
			return i.errorf("the instance %q is of the part %q, which is not defined", i.name, i.part)
		}
		if a.byName[textfile.Fold(i.name)] != nil {
			return i.errorf("the instance %q is defined twice", i.name)
		}
		if !p.placed {
			p.placed, sizes[p] = true, p.size()
		}
		if err := a.reserve(sizes[p], i.place); err != nil {
			return err
		}
		a.byName[textfile.Fold(i.name)] = add(i, &p.body, &i.own)
	}
	add(&instance{}, &a.root)
	return nil
}

// size counts the numbers that a copy of the body takes.
func (b *body) size() int {
	const perCard = 16
	n := perCard * (len(b.nodes) + len(b.blocks) + len(b.sets))
	for _, c := range b.nodes {
		n += 4 * len(c.nodes)
	}
	for _, c := range b.blocks {
		for _, e := range c.elements {
			n += 1 + len(e.nodes)
		}
	}
	for _, c := range b.sets {
		n += len(c.entries)
	}
	return n
}

func (a *assembly) addNodes(s *scope, b *body) error {
	for _, c := range b.nodes {
		named := s.declare(c.set, nodeSet)
		for _, n := range c.nodes {
			if err := a.builder.AddNode(s.offset+n.id, s.frame.apply(n.x)); err != nil {
				return n.errorf("%w", err)
			}
			s.nodes[n.id] = false
			named.add(s.offset + n.id)
		}
	}
	return nil
}

func (a *assembly) addElements(s *scope, b *body) error {
	var nodes []int
	for _, c := range b.blocks {
		if err := c.checkOverlong(s); err != nil {
			return err
		}
		named := s.declare(c.set, elementSet)
		for i := range c.elements {
			e := &c.elements[i]
			if first := s.elements[e.id]; first != nil && !slices.Equal(first.nodes, e.nodes) {
				return e.errorf("element %d is defined twice, with different nodes", e.id)
			} else if first == nil || c.solid {
				s.elements[e.id] = e
			}
			named.add(s.offset + e.id)
			nodes = nodes[:0]
			for _, n := range e.nodes {
				if used, defined := s.nodes[n]; !defined && (c.solid || c.face) {
					return e.errorf("element %d uses node %d, which is not defined", e.id, n)
				} else if defined && !used {
					s.nodes[n] = true
				}
				nodes = append(nodes, s.offset+n)
			}
			if !c.solid {
				a.skippedElements[c.name]++
				continue
			}
			a.solids++
			if err := a.builder.AddElement(s.offset+e.id, c.kind, nodes); err != nil {
				return e.errorf("%w", err)
			}
			if err := a.builder.SetFormulation(s.offset+e.id, c.formulation); err != nil {
				return e.errorf("%w", err)
			}
		}
	}
	return nil
}

// elementAt finds an element by its number in the mesh.
func (a *assembly) elementAt(id int) (*scope, *element) {
	s := a.scopes[id/a.stride]
	return s, s.elements[id-s.offset]
}

// appendNodes appends the mesh's numbers of those of an element's nodes that are defined.
func (s *scope) appendNodes(ids []int, e *element) []int {
	for _, n := range e.nodes {
		if s.nodes[n] {
			ids = append(ids, s.offset+n)
		}
	}
	return ids
}

func (a *assembly) unusedNodes() (n int) {
	for _, s := range a.scopes {
		for _, used := range s.nodes {
			if !used {
				n++
			}
		}
	}
	return n
}

func (a *assembly) defineSets() error {
	for _, s := range a.scopes {
		for _, named := range s.sets {
			name := named.name
			if s.name != "" {
				name = s.name + "." + name
				a.builder.SetShortName(name, named.name)
			}
			a.builder.DeclareSet(name)
			if named.broken {
				continue
			}
			if err := a.defineSet(name, named); err != nil {
				return err
			}
		}
	}
	return nil
}

// defineSet gives the mesh the node set, the element set and the surface of one name.
func (a *assembly) defineSet(name string, named *set) error {
	nodes, elements, faces := named.lists[nodeSet].sorted(), named.lists[elementSet].sorted(), named.lists[surface].sorted()
	solid, lines := false, false
	for _, id := range elements {
		_, e := a.elementAt(id)
		if e.card.solid {
			a.builder.AddToRegion(name, id)
		}
		solid, lines = solid || e.card.solid, lines || !e.card.solid && !e.card.face
	}
	var buffer []int
	listsNodes := lines && len(nodes) == 0
	for i := 0; i < len(elements) && !solid; i++ { // beside solids, shells would turn the region into a surface
		s, e := a.elementAt(elements[i])
		if err := a.reserve(len(e.nodes), e.place); err != nil {
			return err
		}
		buffer = s.appendNodes(buffer[:0], e)
		if e.card.face && len(faces) == 0 {
			a.builder.AddToSurface(name, buffer)
		}
		if listsNodes {
			nodes = append(nodes, buffer...)
		}
	}
	for _, id := range nodes {
		a.builder.AddToNodes(name, id)
	}
	for _, face := range faces {
		s, e := a.elementAt(face / sidesPerElement)
		a.builder.AddToSurface(name, s.appendFace(buffer[:0], e, face%sidesPerElement))
	}
	return nil
}
