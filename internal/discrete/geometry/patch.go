package geometry

import (
	"cmp"
	"math"
	"slices"

	"example.com/fem/internal/base/disjoint"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Faces that meet at up to 30 degrees are one smooth surface.
var smoothCosine = math.Cos(math.Pi/6) - 1e-9

// Patch is the faces that form one smooth surface around a node.
type Patch struct {
	Node   int32
	Normal tensor.Vec // unit and outwards
	Faces  []int      // rising indices into the faces given

	fitted bool
}

// surface is some faces with their patches.
type surface struct {
	x       []tensor.Vec
	faces   []surfaceFace
	patches []Patch
}

type surfaceFace struct {
	nodes   []int32
	corners int
	patches []int // by node; -1 where the face has no normal
	normal  tensor.Vec
	flat    bool // its edges are straight
}

// faceNormal is one face's contribution to the normal at one of its nodes.
type faceNormal struct {
	node   int32
	face   int
	normal tensor.Vec // its length is its weight
}

// Patches returns the smooth patches of some faces, in the order of their nodes.
// The sides of a knife edge are two patches, and so are those of an inner surface.
func Patches(m *mesh.Mesh, faces []mesh.Face) []Patch {
	s := surface{x: m.Nodes(), faces: make([]surfaceFace, len(faces))}
	var normals []faceNormal
	var walker Walker
	for i, f := range faces {
		facet, nodes := walker.side(m, f)
		face := &s.faces[i]
		face.nodes, face.corners, face.patches = slices.Clone(nodes), facet.Corners, slices.Repeat([]int{-1}, len(nodes))
		walker.nodeNormals(m, f, func(node int32, normal tensor.Vec) {
			normals, face.normal = append(normals, faceNormal{node, i, normal}), face.normal.Add(normal)
		})
		face.normal, face.flat = unit(face.normal), s.hasStraightEdges(face)
	}
	slices.SortStableFunc(normals, func(a, b faceNormal) int { return cmp.Compare(a.node, b.node) })
	for len(normals) > 0 {
		count := 1
		for count < len(normals) && normals[count].node == normals[0].node {
			count++
		}
		s.addPatches(normals[:count])
		normals = normals[count:]
	}
	s.fitNormals()
	return s.patches
}

// addPatches groups the faces at one node.
func (s *surface) addPatches(normals []faceNormal) {
	groups := disjoint.New(len(normals))
	for i, a := range normals {
		for j, b := range normals[:i] {
			if a.normal.Dot(b.normal) >= smoothCosine*a.normal.Norm()*b.normal.Norm() {
				groups.Join(int32(i), int32(j))
			}
		}
	}
	for i, first := range normals {
		p := Patch{Node: first.node}
		for j, member := range normals {
			if groups.Find(int32(j)) == int32(i) {
				p.Normal, p.Faces = p.Normal.Add(member.normal), append(p.Faces, member.face)
			}
		}
		if p.Normal.Norm() == 0 {
			continue
		}
		for _, f := range p.Faces {
			s.faces[f].patches[slices.Index(s.faces[f].nodes, p.Node)] = len(s.patches)
		}
		p.Normal = unit(p.Normal)
		s.patches = append(s.patches, p)
	}
}

// parents returns the corners between which a face's later node lies.
func (f *surfaceFace) parents(a int) []int {
	if edge := a - f.corners; edge < f.corners {
		return []int{edge, (edge + 1) % f.corners}
	}
	return []int{0, 1, 2, 3}
}

func (s *surface) hasStraightEdges(f *surfaceFace) bool {
	for a := f.corners; a < min(len(f.nodes), 2*f.corners); a++ {
		ends := f.parents(a)
		from := s.x[f.nodes[ends[0]]]
		chord := s.x[f.nodes[ends[1]]].Sub(from)
		if s.x[f.nodes[a]].Sub(from).Cross(chord).Norm() > 1e-4*chord.Dot(chord) {
			return false
		}
	}
	return true
}

func unit(v tensor.Vec) tensor.Vec { return v.Scale(1 / v.Norm()) }
