package abaqus

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"example.com/fem/internal/base/humanize"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Gmsh 4.8 writes no pyramids to an .inp file, and says nothing. Where no set lists them, only the holes reveal them.

const pyramidCure = "Gmsh leaves pyramids out of .inp files: save it as .msh"

// A polygon is the corners of a face in their order, by their numbers in the mesh. A triangle ends with -1.
type polygon [4]int

func (p polygon) isTriangle() bool { return p[3] < 0 }

func (p polygon) sorted() polygon {
	slices.Sort(p[:])
	return p
}

// A freeFace is one that only one solid has.
type freeFace struct {
	polygon
	inside tensor.Vec // a point of that solid
}

// A skin is the free faces of the solids, with the face elements of the file.
type skin struct {
	free     []freeFace
	shells   []polygon
	position map[int]tensor.Vec // of the corners of the free faces
}

func (a *assembly) checkHoles(m *mesh.Mesh) error {
	if !a.mixesTetsAndQuadrilaterals() {
		return nil
	}
	s := a.skin(m)
	at, found := s.emptyPyramid()
	if !found && a.isWholeGmshExport() {
		at, found = s.bareTriangle()
	}
	if found {
		return fmt.Errorf("%s: the mesh has holes where pyramids belong, the first near %s (%s)", a.path, humanize.Point(at), pyramidCure)
	}
	return nil
}

// mixesTetsAndQuadrilaterals reports whether the mesh can need a pyramid.
func (a *assembly) mixesTetsAndQuadrilaterals() bool {
	tets, quadrilaterals := false, false
	for _, s := range a.scopes {
		for _, b := range s.bodies {
			for _, c := range b.blocks {
				isTet := c.solid && c.kind.Shape().Corners == 4
				tets = tets || isTet
				quadrilaterals = quadrilaterals || c.solid && !isTet || c.face && faceCorners(c.size) == 4
			}
		}
	}
	return tets && quadrilaterals
}

func faceCorners(nodes int) int {
	switch nodes {
	case 3, 6:
		return 3
	case 4, 8, 9:
		return 4
	}
	return 0
}

func (a *assembly) skin(m *mesh.Mesh) *skin {
	s := &skin{position: map[int]tensor.Vec{}}
	for e := range int32(m.NumElements()) {
		kind, nodes := m.Element(e)
		for i, side := range kind.Shape().Sides {
			if m.Neighbour(mesh.Face{Element: e, Side: uint8(i)}) >= 0 {
				continue
			}
			f := freeFace{polygon: polygon{3: -1}}
			for k, corner := range side.Nodes[:side.Facet.Corners] {
				f.polygon[k] = m.NodeID(nodes[corner])
				s.position[f.polygon[k]] = m.Nodes()[nodes[corner]]
			}
			for _, n := range nodes {
				f.inside = f.inside.Add(m.Nodes()[n].Scale(1 / float64(len(nodes))))
			}
			s.free = append(s.free, f)
		}
	}
	for _, in := range a.scopes {
		for _, b := range in.bodies {
			for _, c := range b.blocks {
				s.addShells(c, in.offset)
			}
		}
	}
	return s
}

func (s *skin) addShells(c *elementCard, offset int) {
	for _, e := range c.elements {
		if corners := faceCorners(len(e.nodes)); c.face && corners > 0 {
			p := polygon{3: -1}
			for k, n := range e.nodes[:corners] {
				p[k] = offset + n
			}
			s.shells = append(s.shells, p)
		}
	}
}

// emptyPyramid looks for a quadrilateral on whose edges three or four free triangles rise to one apex, and face inwards.
func (s *skin) emptyPyramid() (tensor.Vec, bool) {
	type rise struct {
		apex int
		face *freeFace
	}
	edge := func(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }
	rises, bases := map[[2]int][]rise{}, slices.Clone(s.shells)
	for i, f := range s.free {
		if !f.isTriangle() {
			bases = append(bases, f.polygon)
			continue
		}
		for k := range 3 {
			e := edge(f.polygon[k], f.polygon[(k+1)%3])
			rises[e] = append(rises[e], rise{f.polygon[(k+2)%3], &s.free[i]})
		}
	}
	for _, base := range bases {
		centre, known := s.centre(base)
		if base.isTriangle() || !known {
			continue
		}
		walls := map[int]int{} // by apex
		for k := range base {
			for _, r := range rises[edge(base[k], base[(k+1)%4])] {
				if !slices.Contains(base[:], r.apex) && s.looksAt(r.face, centre) {
					walls[r.apex]++
				}
				if walls[r.apex] == 3 {
					return centre, true
				}
			}
		}
	}
	return tensor.Vec{}, false
}

// centre also reports whether every corner is on a free face.
func (s *skin) centre(p polygon) (tensor.Vec, bool) {
	corners := p[:]
	if p.isTriangle() {
		corners = p[:3]
	}
	var sum tensor.Vec
	for _, n := range corners {
		x, known := s.position[n]
		if !known {
			return sum, false
		}
		sum = sum.Add(x)
	}
	return sum.Scale(1 / float64(len(corners))), true
}

// looksAt reports whether x is outside a triangle, by more than the rounding of a file's coordinates.
func (s *skin) looksAt(f *freeFace, x tensor.Vec) bool {
	const gap = 1e-3
	origin := s.position[f.polygon[0]]
	normal := s.position[f.polygon[1]].Sub(origin).Cross(s.position[f.polygon[2]].Sub(origin))
	if normal.Dot(f.inside.Sub(origin)) > 0 {
		normal = normal.Scale(-1)
	}
	return normal.Dot(x.Sub(origin)) > gap*math.Pow(normal.Norm(), 1.5)
}

// bareTriangle looks for a free triangle that no face element covers. It finds the pyramids that
// share their sides, as those of a QuadTri extrusion do.
func (s *skin) bareTriangle() (tensor.Vec, bool) {
	covered := map[polygon]bool{}
	for _, p := range s.shells {
		covered[p.sorted()] = true
		for k := 0; k < 4 && !p.isTriangle(); k++ { // two tetrahedra may meet one quadrilateral
			half := p
			half[k] = -1
			covered[half.sorted()] = true
		}
	}
	for _, f := range s.free {
		if f.isTriangle() && !covered[f.sorted()] {
			return s.centre(f.polygon)
		}
	}
	return tensor.Vec{}, false
}

var gmshEntity = regexp.MustCompile(`^(Line|Surface|Volume)\d+$`)

// isWholeGmshExport reports whether the elements are all that Gmsh saves of a geometry without
// physical groups, which includes the faces around every volume.
func (a *assembly) isWholeGmshExport() bool {
	if slices.ContainsFunc(a.root.sets, func(c *setCard) bool { return c.kind == elementSet }) {
		return false
	}
	entities := map[string]bool{}
	next := 0 // a gap before the solids shows that someone has taken faces out
	for _, c := range a.root.blocks {
		match := gmshEntity.FindStringSubmatch(c.set)
		if match == nil || len(c.elements) == 0 || !entities["Volume"] && next > 0 && c.elements[0].id != next {
			return false
		}
		entities[match[1]], next = true, c.elements[len(c.elements)-1].id+1
	}
	return len(entities) == 3
}
