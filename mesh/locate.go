package mesh

import (
	"math"

	"example.com/fem/internal/discrete/element"
	"example.com/fem/tensor"
)

const (
	// How far outside an element a point may be, in natural coordinates, to
	// count as in it, and as on its boundary to the digits that people type.
	insideTolerance   = 1e-9
	boundaryTolerance = 1e-3
	// searchMargin, as a share of an element's size, covers every allowance for curvature.
	searchMargin = 0.25
	// sharpestBend is the angle in radians above which two faces meet at a real
	// edge, and are not facets of one curved surface.
	sharpestBend = 0.8
)

// Locate returns an element that holds p, and p's natural coordinates there:
// in [-1, 1]³ for hexahedra and for pyramids (whose top is collapsed), in the
// unit simplex for tetrahedra, and in the unit triangle times [-1, 1] for
// wedges. Only elements for which among is true are tried; it may be nil.
//
// A point just outside is taken to the boundary if it is within a thousandth of
// an element, or within what the mesh may cut off a curved surface.
func (m *Mesh) Locate(p tensor.Vec, among func(e int32) bool) (e int32, natural tensor.Vec, ok bool) {
	m.tree.once.Do(func() { m.tree.build(m) })
	e, nearest := -1, math.Inf(1)
	for _, margin := range [...]float64{insideTolerance, searchMargin} {
		for _, candidate := range m.tree.near(p, margin) {
			if among != nil && !among(candidate) {
				continue
			}
			hit := m.project(candidate, p)
			if hit.excess <= insideTolerance {
				return candidate, hit.natural, true
			}
			if margin != searchMargin {
				continue
			}
			m.approach(candidate, p, &hit)
			if distance := hit.gap.Norm(); distance < nearest &&
				(hit.excess <= boundaryTolerance || distance <= m.curvatureAllowance(candidate, hit.gap)) {
				e, natural, nearest = candidate, hit.natural, distance
			}
		}
	}
	return e, natural, e >= 0
}

// projection is a point of an element close to a target.
type projection struct {
	natural tensor.Vec
	gap     tensor.Vec // from there to the target
	excess  float64    // how far outside the target is, in natural coordinates
}

// project inverts an element's map by Newton's method. Every iterate is kept in
// the element, where the map can be inverted.
func (m *Mesh) project(e int32, p tensor.Vec) projection {
	var buffer positions
	var n [element.MaxNodes]float64
	var dn [3 * element.MaxNodes]float64
	shape, x := m.shape(e), m.local(e, &buffer)
	target := p.Sub(m.nodes[m.nodesOf(e)[0]])
	hit := projection{natural: shape.Centre}
	for range 30 {
		shape.Eval(hit.natural, n[:], dn[:])
		hit.gap = target.Sub(interpolate(x, n[:]))
		jacobian := element.Jacobian(x, dn[:])
		inverse, det := jacobian.Inverse()
		step := inverse.MulVec(hit.gap)
		if det == 0 || !finite(step) { // as at a pyramid's apex
			hit.excess = hit.gap.Norm() / x[1].Norm()
			break
		}
		next := shape.Clamp(hit.natural.Add(step))
		if m.types[e] == Pyramid5 { // its first two coordinates span ever less towards the apex
			width := (1 - hit.natural[2]) / 2
			step[0], step[1] = width*step[0], width*step[1]
		}
		hit.excess = step.Norm()
		if next.Sub(hit.natural).Norm() < 1e-13 {
			break
		}
		hit.natural = next
	}
	return hit
}

// approach slides a hit towards the element's nearest point to p, which in a
// skewed element is not the nearest in natural coordinates. It moves parallel
// to each edge in turn.
func (m *Mesh) approach(e int32, p tensor.Vec, hit *projection) {
	var buffer positions
	var n [element.MaxNodes]float64
	shape, x := m.shape(e), m.local(e, &buffer)
	target := p.Sub(m.nodes[m.nodesOf(e)[0]])
	gapAt := func(natural tensor.Vec) tensor.Vec {
		shape.Eval(natural, n[:], nil)
		return target.Sub(interpolate(x, n[:]))
	}
	for range 20 {
		before := hit.gap.Norm()
		for _, along := range edgeDirections(shape) {
			const probe = 1e-3
			rate := hit.gap.Sub(gapAt(hit.natural.Add(along.Scale(probe)))).Scale(1 / probe)
			next := shape.Clamp(hit.natural.Add(along.Scale(hit.gap.Dot(rate) / rate.Dot(rate))))
			if gap := gapAt(next); gap.Norm() < hit.gap.Norm() { // false for NaN, as at an apex
				hit.natural, hit.gap = next, gap
			}
		}
		if hit.gap.Norm() >= 0.999*before {
			return
		}
	}
}

var simplexEdges = []tensor.Vec{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, -1, 0}, {1, 0, -1}, {0, 1, -1}}

// edgeDirections returns the directions of a shape's edges, in natural coordinates.
func edgeDirections(shape *element.Shape) []tensor.Vec {
	switch shape.Corners {
	case 4:
		return simplexEdges
	case 6:
		return simplexEdges[:4]
	}
	return simplexEdges[:3]
}

// curvatureAllowance returns how far the true surface may lie from an element
// in the direction of gap. It is zero where the boundary is flat.
func (m *Mesh) curvatureAllowance(e int32, gap tensor.Vec) (allowance float64) {
	for s := range m.shape(e).Sides {
		f := Face{e, uint8(s)}
		if m.Neighbour(f) >= 0 {
			continue
		}
		normal, width := m.facing(f)
		// Validate may not have run, so the winding does not tell which way is out.
		var buffer [4]int32
		outwards := m.mean(m.corners(f, &buffer)).Sub(m.mean(m.nodesOf(e)))
		if math.Copysign(1, normal.Dot(outwards))*normal.Dot(gap) < gap.Norm()/4 {
			continue
		}
		// An arc that turns by θ leaves its chord by θ/8 of the chord's length; allow twice that.
		sag := m.bend(f, normal) * width / 4
		if bulge := m.bulge(e); bulge > sag/100 {
			sag = bulge / 10 // a parabola follows the arc far more closely
		}
		allowance = max(allowance, sag)
	}
	return allowance
}

// facing returns the unit normal of a face's corners, and the greatest distance
// between two of them.
func (m *Mesh) facing(f Face) (normal tensor.Vec, width float64) {
	var buffer [4]int32
	c := m.corners(f, &buffer)
	normal = m.nodes[c[2]].Sub(m.nodes[c[0]]).Cross(m.nodes[c[len(c)-1]].Sub(m.nodes[c[1]]))
	for k, a := range c {
		for _, b := range c[:k] {
			width = max(width, m.nodes[a].Sub(m.nodes[b]).Norm())
		}
	}
	return normal.Scale(1 / normal.Norm()), width
}

// bend returns the largest gentle angle between a boundary face and those of
// the elements that touch it.
func (m *Mesh) bend(f Face, normal tensor.Vec) (largest float64) {
	var buffer [4]int32
	for _, n := range m.corners(f, &buffer) {
		for _, e := range m.ElementsAt(n) {
			for s := range m.shape(e).Sides {
				other := Face{e, uint8(s)}
				direction, _ := m.facing(other)
				angle := math.Atan2(normal.Cross(direction).Norm(), normal.Dot(direction))
				if angle > largest && angle < sharpestBend && m.Neighbour(other) < 0 {
					largest = angle
				}
			}
		}
	}
	return largest
}
