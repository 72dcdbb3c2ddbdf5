package bc

import (
	"math"
	"slices"

	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// rollerRestraints holds, at each node, one normal for each smooth patch that
// meets there. All rollers are taken together, so that a curved wall in two
// sets does not lock along their seam.
func (s *Schedule) rollerRestraints() (all []restraint) {
	var faces []mesh.Face
	var owners []*support
	for i := range s.supports {
		rolling := s.rollingFaces(&s.supports[i])
		faces = append(faces, rolling...)
		owners = append(owners, slices.Repeat([]*support{&s.supports[i]}, len(rolling))...)
	}
	for _, p := range geometry.Patches(s.mesh, faces) {
		all = append(all, restraint{node: p.Node, axis: -1, platen: -1, direction: snapToAxes(p.Normal), by: owners[p.Faces[0]]})
	}
	return all
}

// rollingFaces returns a roller's exposed faces or, for a surface that lies
// wholly inside the body, its inner ones.
func (s *Schedule) rollingFaces(by *support) []mesh.Face {
	faces := slices.DeleteFunc(slices.Clone(by.faces), func(f mesh.Face) bool { return !s.body.Exposed(f) })
	if len(faces) > 0 {
		return faces
	}
	return slices.DeleteFunc(slices.Clone(by.faces), func(f mesh.Face) bool { return !s.body.HasElement(f.Element) })
}

// snapToAxes returns v at unit length, exactly along an axis if only rounding keeps it off.
func snapToAxes(v tensor.Vec) tensor.Vec {
	length := v.Norm()
	for i := range v {
		if math.Abs(v[i]) < 1e-10*length {
			v[i] = 0
		}
	}
	length = v.Norm()
	return tensor.Vec{v[0] / length, v[1] / length, v[2] / length}
}
