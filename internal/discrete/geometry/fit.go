package geometry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/tensor"
)

// fitNormals corrects the normals where straight-edged faces stand for a curved
// surface. Their mean is off by O(h) on an irregular mesh, and a body that slides
// along such normals takes a false stress that no refinement removes.
func (s *surface) fitNormals() {
	const enoughPoints = 10
	for i := range s.patches {
		p := &s.patches[i]
		if f := &s.faces[p.Faces[0]]; !f.flat || !slices.Contains(f.nodes[:f.corners], p.Node) {
			continue
		}
		ring := s.widen(p.Faces)
		if s.isRuled(ring) || slices.ContainsFunc(ring, func(f int) bool { return !s.faces[f].flat }) {
			continue
		}
		points := s.offsets(ring, p.Node)
		if len(points) < enoughPoints {
			points = s.offsets(s.widen(ring), p.Node)
		}
		p.Normal, p.fitted = fitNormal(points, p.Normal)
	}
	for i := range s.faces {
		s.interpolate(&s.faces[i])
	}
}

// widen returns the faces with those that smoothly touch them.
func (s *surface) widen(faces []int) (ring []int) {
	for _, f := range faces {
		for _, patch := range s.faces[f].patches[:s.faces[f].corners] {
			if patch >= 0 {
				ring = append(ring, s.patches[patch].Faces...)
			}
		}
	}
	slices.Sort(ring)
	return slices.Compact(ring)
}

// isRuled reports whether the faces all hold one direction, as in a plane or an
// extruded mesh. Their own normals then let the body slide along it exactly.
func (s *surface) isRuled(faces []int) bool {
	var ruling tensor.Vec
	for _, f := range faces {
		if cross := s.faces[f].normal.Cross(s.faces[faces[0]].normal); cross.Dot(cross) > ruling.Dot(ruling) {
			ruling = cross
		}
	}
	return ruling.Norm() < 1e-4 ||
		!slices.ContainsFunc(faces, func(f int) bool { return math.Abs(s.faces[f].normal.Dot(ruling)) > 1e-5*ruling.Norm() })
}

// offsets returns the corners of the faces, as seen from a node.
func (s *surface) offsets(faces []int, from int32) (offsets []tensor.Vec) {
	seen := []int32{from}
	for _, f := range faces {
		for _, n := range s.faces[f].nodes[:s.faces[f].corners] {
			if !slices.Contains(seen, n) {
				seen, offsets = append(seen, n), append(offsets, s.x[n].Sub(s.x[from]))
			}
		}
	}
	return offsets
}

// interpolate gives the nodes between fitted corners the mean of their normals.
func (s *surface) interpolate(f *surfaceFace) {
	if slices.Contains(f.patches, -1) {
		return
	}
	for a := f.corners; a < len(f.nodes); a++ {
		var sum tensor.Vec
		fitted := true
		for _, corner := range f.parents(a) {
			p := &s.patches[f.patches[corner]]
			sum, fitted = sum.Add(p.Normal), fitted && p.fitted
		}
		if fitted {
			s.patches[f.patches[a]].Normal = unit(sum)
		}
	}
}

// fitNormal returns the normal at the origin of a quadric through it and near the
// points. If they lie on no smooth surface, it returns the guess and false.
func fitNormal(points []tensor.Vec, guess tensor.Vec) (normal tensor.Vec, ok bool) {
	// The second pass starts perpendicular to the surface, where the quadric's form is exact.
	normal = guess
	for range 2 {
		normal, ok = refit(points, normal)
		if !ok {
			return guess, false
		}
	}
	if normal.Dot(guess) < smoothCosine {
		return guess, false
	}
	return normal, true
}

// refit fits w = a u + b v + c u² + d uv + e v² + f w² by least squares, with w
// along the normal. That holds cylinders and spheres exactly.
func refit(points []tensor.Vec, normal tensor.Vec) (better tensor.Vec, ok bool) {
	const (
		terms     = 6
		ridge     = 1e-4 // keeps at zero the curvatures that the points leave open
		roughness = 0.05 // the share of the heights that the fit may miss
	)
	if len(points) <= terms {
		return normal, false
	}
	size := 0.0
	for _, p := range points {
		size = max(size, p.Norm())
	}
	first := unit(normal.Cross(points[0]))
	second := normal.Cross(first)
	rows := len(points) + terms - 2
	basis, heights := mat.NewDense(rows, terms, nil), mat.NewVecDense(rows, nil)
	for i, p := range points {
		u, v, w := p.Dot(first)/size, p.Dot(second)/size, p.Dot(normal)/size
		basis.SetRow(i, []float64{u, v, u * u, u * v, v * v, w * w})
		heights.SetVec(i, w)
	}
	for j := 2; j < terms; j++ {
		basis.Set(len(points)+j-2, j, ridge)
	}
	var fit, miss mat.VecDense
	if err := fit.SolveVec(basis, heights); err != nil {
		return normal, false
	}
	miss.MulVec(basis, &fit)
	miss.SubVec(&miss, heights)
	better = unit(normal.Sub(first.Scale(fit.AtVec(0))).Sub(second.Scale(fit.AtVec(1))))
	return better, miss.Norm(2) <= roughness*heights.Norm(2)
}
