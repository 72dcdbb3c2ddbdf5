package post

import (
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/tensor"
)

// sampler reads one field where a query wants it.
type sampler struct {
	model *model.Model
	selection
	probe  assembly.Probe
	points [6 * element.MaxPoints]float64
	nodal  [6]float64
	known  map[[2]int32][6]float64 // by node and material

	admitted   bool // the field comes from stresses, in place of known
	stresses   map[[2]int32]*recovered
	recovering []float64
}

func (v *View) newSampler(name string) (*sampler, error) {
	s, err := selectField(name)
	if err == nil {
		err = s.check(v.model)
	}
	return &sampler{
		model: v.model, selection: s, admitted: err == nil && v.admits(s.Field),
		known: map[[2]int32][6]float64{}, stresses: map[[2]int32]*recovered{},
	}, err
}

// inElement returns the field at an element's integration points, six numbers apart.
func (s *sampler) inElement(e int32) []float64 {
	s.atPoints(s.model, e, &s.probe, s.points[:], 6)
	return s.points[:6*s.model.Body.Points(e)]
}

// atNode returns the field as the files hold it for that node and material.
func (s *sampler) atNode(n, material int32) (value [6]float64) {
	if s.atNodes != nil {
		s.atNodes(s.model, n, material, s.nodal[:])
		return s.nodal
	}
	if s.toNodes == critical {
		*(*tensor.Vec)(value[:]) = bandNormalAt(s.model, n, material)
		return value
	}
	if s.admitted {
		copy(value[:], s.ofStress.in(s.recoveredAt(n, material)))
		return value
	}
	value, known := s.known[[2]int32{n, material}]
	if known {
		return value
	}
	var sum mean
	for _, e := range s.model.Mesh.ElementsAt(n) {
		if s.model.Layout.Of[e] != material {
			continue
		}
		_, nodes := s.model.Mesh.Element(e)
		points := s.inElement(e)
		count := len(points) / 6
		var own mean
		for q, weight := range model.Reference(s.model.Mesh, e).Extrapolate[slices.Index(nodes, n)*count:][:count] {
			own.add([6]float64(points[6*q:]), weight)
		}
		if s.toNodes == bounded {
			least, greatest := bounds(points, count, 6)
			own.total[0] = min(max(own.total[0], least), greatest)
		}
		sum.add(own.total, 1)
	}
	value = sum.value()
	if s.notNegative {
		value[0] = max(value[0], 0)
	}
	s.known[[2]int32{n, material}] = value
	return value
}

// bounds returns the range of count values that lie stride apart.
func bounds(values []float64, count, stride int) (least, greatest float64) {
	least, greatest = values[0], values[0]
	for q := range count {
		least, greatest = min(least, values[q*stride]), max(greatest, values[q*stride])
	}
	return least, greatest
}

// interpolate sums shape functions times the values at their nodes.
func (s *sampler) interpolate(nodes []int32, shape []float64, material int32) [6]float64 {
	if s.toNodes == critical {
		return s.atNode(nodes[slices.Index(shape, slices.Max(shape))], material)
	}
	if s.admitted {
		return s.interpolateStress(nodes, shape, material)
	}
	var sum mean
	for a, n := range nodes {
		sum.add(s.atNode(n, material), shape[a])
	}
	return sum.total
}

// materialsAt returns the materials that meet at a node.
func (s *sampler) materialsAt(n int32, dst []int32) []int32 {
	for _, e := range s.model.Mesh.ElementsAt(n) {
		if i := s.model.Layout.Of[e]; i != model.Absent && !slices.Contains(dst, i) {
			dst = append(dst, i)
		}
	}
	return dst
}

// mean is a weighted mean on its way.
type mean struct {
	total  [6]float64
	weight float64
}

func (m *mean) add(value [6]float64, weight float64) {
	for i, v := range value {
		m.total[i] += weight * v
	}
	m.weight += weight
}

func (m *mean) value() (value [6]float64) {
	for i := 0; i < len(value) && m.weight != 0; i++ {
		value[i] = m.total[i] / m.weight
	}
	return value
}
