package post

import (
	"math"
	"slices"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Surface is the body's boundary, for pictures. As in the result files, a node
// has one point for each material that meets there.
type Surface struct {
	// Faces lists each face's points, anticlockwise seen from outside. With six
	// or eight, every other one lies midway along an edge.
	Faces [][]int32

	Points, Displacement []tensor.Vec
	Material             []int32   // by point: an index in Materials
	Field                string    // "eqps", or "q" if nothing on the surface has yielded
	Values               []float64 // of that field, by point
	Gravity              tensor.Vec
}

// MaterialUse is a material and where the model has it.
type MaterialUse struct {
	Regions     []string
	Description string
	Elements    int // now
}

// Materials returns every material that the model has had so far.
func (v *View) Materials() []MaterialUse {
	l := &v.model.WholeLayout
	uses := make([]MaterialUse, len(l.Materials))
	for i, material := range l.Materials {
		uses[i] = MaterialUse{Regions: []string{l.Regions[i]}, Description: material.Description}
	}
	for _, a := range v.model.Definition.Materials {
		if i := slices.Index(l.Materials, a.Material); i >= 0 && a.Region != l.Regions[i] {
			uses[i].Regions = append(uses[i].Regions, a.Region)
		}
	}
	for _, i := range l.Of {
		if i != model.Absent {
			uses[i].Elements++
		}
	}
	return uses
}

// Surface returns the boundary of the elements that are there. It does not change
// as the model does. On a cluster, only the leader gets it.
func (v *View) Surface() *Surface {
	m := v.model
	surface := &Surface{Gravity: m.Definition.Gravity}
	points := newPointTable(m.Mesh)
	var ring []int32
	eachOuterFace(m, func(e int32, side *element.Side) {
		_, nodes := m.Mesh.Element(e)
		corners := side.Facet.Corners
		ring = ring[:0]
		for k := range corners {
			ring = append(ring, points.add(nodes[side.Nodes[k]], m.Layout.Of[e]))
			if len(side.Nodes) > corners {
				ring = append(ring, points.add(nodes[side.Nodes[corners+k]], m.Layout.Of[e]))
			}
		}
		surface.Faces = append(surface.Faces, slices.Clone(ring))
	})
	surface.Material = points.material
	surface.Points, surface.Displacement = make([]tensor.Vec, len(points.node)), make([]tensor.Vec, len(points.node))
	for p, n := range points.node {
		surface.Points[p], surface.Displacement[p] = m.Mesh.Nodes()[n], tensor.Vec(m.Now.Displacement[3*n:])
	}
	if canFlow(v) {
		surface.Field, surface.Values = "eqps", v.onSurface("eqps", points)
	}
	const noise = 1e-7 // the flow that the solver's tolerance can cause at a point on the yield surface
	if m.World.Max(vector.Largest(surface.Values)) < noise {
		surface.Field, surface.Values = "q", v.onSurface("q", points)
	}
	if m.Part.IsWhole() {
		return surface
	}
	return joinSurfaces(m, surface, points)
}

// joinSurfaces gives the leader the whole surface, with no seams between the ranks.
func joinSurfaces(m *model.Model, own *Surface, points *pointTable) *Surface {
	type piece struct {
		Surface Surface
		Nodes   []int32 // by point, in the whole mesh
	}
	nodes := make([]int32, len(points.node))
	for p, n := range points.node {
		nodes[p] = m.Part.WholeNode(n)
	}
	whole, known := &Surface{Gravity: own.Gravity, Field: own.Field}, map[[2]int32]int32{}
	ranks.Collect(m.World, piece{*own, nodes}, func(next piece) {
		s := &next.Surface
		for _, face := range s.Faces {
			for k, p := range face {
				key := [2]int32{next.Nodes[p], s.Material[p]}
				if _, seen := known[key]; !seen {
					known[key] = int32(len(whole.Points))
					whole.Points, whole.Displacement = append(whole.Points, s.Points[p]), append(whole.Displacement, s.Displacement[p])
					whole.Material, whole.Values = append(whole.Material, s.Material[p]), append(whole.Values, s.Values[p])
				}
				face[k] = known[key]
			}
		}
		whole.Faces = append(whole.Faces, s.Faces...)
	})
	return whole
}

// eachOuterFace visits this rank's faces with no element behind them. To seek every
// face's neighbour would be slow, so each face first toggles a hash of its corners
// at the lowest of them: inner faces cancel, and only the nodes left need a search.
func eachOuterFace(m *model.Model, visit func(e int32, side *element.Side)) {
	unmatched := make([]uint32, len(m.Mesh.Nodes()))
	for e, i := range m.Layout.Of {
		if i == model.Absent {
			continue
		}
		kind, nodes := m.Mesh.Element(int32(e))
		sides := kind.Shape().Sides
		for k := range sides {
			lowest, hash := faceKey(&sides[k], nodes)
			unmatched[lowest] ^= hash
		}
	}
	for n, hash := range unmatched {
		if hash == 0 {
			continue
		}
		for _, e := range m.Mesh.ElementsAt(int32(n)) {
			kind, nodes := m.Mesh.Element(e)
			sides := kind.Shape().Sides
			for k := 0; k < len(sides) && m.Layout.Of[e] != model.Absent && m.Part.Owns(e); k++ {
				if lowest, _ := faceKey(&sides[k], nodes); lowest != int32(n) {
					continue
				}
				if other := m.Mesh.Neighbour(mesh.Face{Element: e, Side: uint8(k)}); other < 0 || m.Layout.Of[other] == model.Absent {
					visit(e, &sides[k])
				}
			}
		}
	}
}

// faceKey returns a face's lowest corner, and a hash that does not depend on the corners' order.
func faceKey(side *element.Side, nodes []int32) (lowest int32, hash uint32) {
	lowest = math.MaxInt32
	var sum uint64
	for _, a := range side.Nodes[:side.Facet.Corners] {
		x := uint64(nodes[a]+1) * 0x9e3779b97f4a7c15
		lowest, sum = min(lowest, nodes[a]), sum+x*x
	}
	return lowest, uint32(sum >> 32)
}

// onSurface returns a scalar field of the integration points, one that is never negative, as the files hold it.
func (v *View) onSurface(name string, points *pointTable) []float64 {
	m := v.model
	field, _ := v.newSampler(name)
	values, shares := make([]float64, len(points.node)), make([]float64, len(points.node))
	if field.admitted {
		for p, n := range points.node {
			values[p] = field.atNode(n, points.material[p])[0]
		}
		return values
	}
	seen := make([]bool, len(m.Layout.Of))
	for _, n := range points.node {
		for _, e := range m.Mesh.ElementsAt(n) {
			if seen[e] || m.Layout.Of[e] == model.Absent {
				continue
			}
			seen[e] = true
			_, nodes := m.Mesh.Element(e)
			inside := field.inElement(e)
			count := len(inside) / 6
			for a, node := range nodes {
				if p := points.find(node, m.Layout.Of[e]); p >= 0 {
					for q, weight := range model.Reference(m.Mesh, e).Extrapolate[a*count:][:count] {
						values[p] += weight * inside[6*q]
					}
					shares[p]++
				}
			}
		}
	}
	for p := range values {
		values[p] = max(values[p]/shares[p], 0)
	}
	return values
}
