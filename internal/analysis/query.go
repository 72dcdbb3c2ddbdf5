package analysis

import (
	"fmt"
	"math"
	"slices"

	"example.com/fem/internal/base/spell"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// At returns a field at a point, from the nodal values that the files hold.
func (s *State) At(field string, x tensor.Vec) (Value, error) {
	m := s.model
	sample, err := m.newSampler(field)
	if err != nil {
		return Value{}, err
	}
	whole, natural, found := m.whole.Locate(x, func(e int32) bool { return m.plan.of[e] != absent })
	if !found {
		if _, _, found = m.whole.Locate(x, func(int32) bool { return true }); !found {
			lo, hi := m.whole.Bounds()
			return Value{}, fmt.Errorf("the point %s is outside the mesh, which lies between %s and %s", spell.Point(x), spell.Point(lo), spell.Point(hi))
		}
		m.warnOfRemoved("the point " + spell.Point(x))
		return sample.pick([6]float64{}), nil
	}
	var value [6]float64
	if e, owned := m.part.OwnElement(whole); owned {
		kind, nodes := m.mesh.Element(e)
		var shape [element.MaxNodes]float64
		kind.Shape().Eval(natural, shape[:len(nodes)], nil)
		value = sample.interpolate(nodes, shape[:len(nodes)], m.layout.of[e])
	}
	if m.world.Reduce(value[:], ranks.Add); sample.notNegative {
		value[0] = max(value[0], 0)
	}
	return sample.pick(value), nil
}

// warnOfRemoved lets a record outlive the elements that it watches.
func (m *Model) warnOfRemoved(what string) {
	m.warnOnce(m.definition.Origin, what, "is in removed elements; a query there gives zero")
}

// Mean returns a field's mean over a region's volume, a surface's area or a set's nodes.
func (s *State) Mean(field, set string) (Value, error) {
	sample, err := s.model.newSampler(field)
	if err != nil {
		return Value{}, err
	}
	kind, err := sample.whole.Kind(set)
	if err != nil {
		return Value{}, err
	}
	var sum mean
	switch kind {
	case mesh.RegionSet:
		err = sample.overRegion(set, sum.add)
	case mesh.SurfaceSet:
		err = sample.overSurface(set, sum.add)
	default:
		err = sample.overNodes(set, sum.add)
	}
	sample.world.Reduce(sum.total[:], ranks.Add)
	if sum.weight = sample.world.Sum(sum.weight); err == nil && sum.weight == 0 {
		sample.warnOfRemoved(fmt.Sprintf("the set %q", set))
	}
	return sample.pick(sum.value()), err
}

// A visitor is shown the part of a set that this rank owns.
type visitor = func(value [6]float64, weight float64)

func (s *sampler) overRegion(set string, visit visitor) error {
	elements, err := s.whole.Region(set)
	var walker geometry.Walker
	for _, whole := range elements {
		e, owned := s.part.OwnElement(whole)
		if !owned {
			continue
		}
		switch material := s.layout.of[e]; {
		case material == absent:
		case s.atNodes != nil:
			walker.Element(s.mesh, e, func(p *geometry.Point) { visit(s.interpolate(p.Nodes, p.Shape, material), p.Measure) })
		default:
			values := s.inElement(e)
			_, volumes := s.probe.Points(s.mesh, e)
			for q, volume := range volumes {
				visit([6]float64(values[6*q:]), volume)
			}
		}
	}
	return err
}

func (s *sampler) overSurface(set string, visit visitor) error {
	faces, err := s.whole.Faces(set)
	var walker geometry.Walker
	for _, f := range s.part.Faces(faces) {
		material := s.layout.of[f.Element]
		if material == absent || !s.part.Owns(f.Element) {
			continue
		}
		// An inner face that the set holds from both sides is one area.
		share, across := 1.0, s.mesh.Neighbour(f)
		if across >= 0 && s.layout.of[across] != absent {
			share = 0.5
		}
		walker.Face(s.mesh, f, func(p *geometry.Point) { visit(s.interpolate(p.Nodes, p.Shape, material), share*p.Measure) })
	}
	return err
}

func (s *sampler) overNodes(set string, visit visitor) error {
	nodes, err := s.whole.NodeSet(set)
	var materials []int32
	for _, whole := range nodes {
		n, owned := s.part.OwnNode(whole)
		if !owned {
			continue
		}
		materials = s.materialsAt(n, materials[:0])
		for _, material := range materials {
			visit(s.atNode(n, material), 1/float64(len(materials)))
		}
	}
	return err
}

// Max returns the greatest value of a scalar field or a component in a set.
func (s *State) Max(field, set string) (float64, error) { return s.extreme(field, set, 1) }

// Min returns the least value of a scalar field or a component in a set.
func (s *State) Min(field, set string) (float64, error) { return s.extreme(field, set, -1) }

func (s *State) extreme(field, set string, sign float64) (float64, error) {
	sample, err := s.model.newSampler(field)
	if err != nil {
		return 0, err
	}
	if parts := ComponentNames(sample.count); parts != nil {
		return 0, fmt.Errorf("%q is not a scalar; name a component, such as %q", field, field+"_"+parts[2])
	}
	kind, err := sample.whole.Kind(set)
	if err != nil {
		return 0, err
	}
	best := math.Inf(-1)
	take := func(value [6]float64, _ float64) { best = max(best, sign*value[sample.first]) }
	if kind == mesh.RegionSet && sample.atPoints != nil {
		err = sample.overRegion(set, take)
	} else {
		err = sample.overNodes(set, take)
	}
	if best = sample.world.Max(best); err == nil && math.IsInf(best, -1) {
		sample.warnOfRemoved(fmt.Sprintf("the set %q", set))
		return 0, nil
	}
	return sign * best, err
}

// Reaction returns the force of all supports on the body, summed over the set's nodes.
func (s *State) Reaction(set string) (sum tensor.Vec, err error) {
	m := s.model
	nodes, err := m.whole.NodeSet(set)
	for _, whole := range nodes {
		if n, owned := m.part.OwnNode(whole); owned {
			sum = sum.Add(tensor.Vec(m.now.reaction[3*n:]))
		}
	}
	m.world.Reduce(sum[:], ranks.Add)
	return sum, err
}

// Reactions returns a copy of the supports' force on every node of this rank's part.
func (s *State) Reactions() []float64 { return slices.Clone(s.model.now.reaction) }
