package post

import (
	"fmt"
	"math"
	"slices"

	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// At returns a field at a point, from the nodal values that the files hold.
func (v *View) At(field string, x tensor.Vec) (Value, error) {
	m := v.model
	sample, err := v.newSampler(field)
	if err != nil {
		return Value{}, err
	}
	whole, natural, found := m.Whole.Locate(x, func(e int32) bool { return m.WholeLayout.Of[e] != model.Absent })
	if !found {
		_, _, found = m.Whole.Locate(x, func(int32) bool { return true })
		if !found {
			lo, hi := m.Whole.Bounds()
			return Value{}, fmt.Errorf("the point %s is outside the mesh, which lies between %s and %s", humanize.Point(x), humanize.Point(lo), humanize.Point(hi))
		}
		v.warnOfRemoved("the point " + humanize.Point(x))
		return sample.pick([6]float64{}), nil
	}
	var value [6]float64
	if e, owned := m.Part.OwnElement(whole); owned {
		kind, nodes := m.Mesh.Element(e)
		var shape [element.MaxNodes]float64
		kind.Shape().Eval(natural, shape[:len(nodes)], nil)
		value = sample.interpolate(nodes, shape[:len(nodes)], m.Layout.Of[e])
	}
	m.World.Reduce(value[:], ranks.Add)
	if sample.notNegative {
		value[0] = max(value[0], 0)
	}
	return sample.pick(value), nil
}

// warnOfRemoved goes with a result of zero, which lets a record outlive the elements that it reads.
func (v *View) warnOfRemoved(what string) {
	v.model.Log.WarnOnce(v.model.Definition.Origin, what+" is in removed elements; a query there gives zero")
}

// Mean returns a field's mean over a region's volume, a surface's area or a set's nodes.
func (v *View) Mean(field, set string) (Value, error) {
	sample, err := v.newSampler(field)
	if err != nil {
		return Value{}, err
	}
	kind, err := v.model.Whole.Kind(set)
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
	v.model.World.Reduce(sum.total[:], ranks.Add)
	sum.weight = v.model.World.Sum(sum.weight)
	if err == nil && sum.weight == 0 {
		v.warnOfRemoved(fmt.Sprintf("the set %q", set))
	}
	return sample.pick(sum.value()), err
}

// A visitor is shown the part of a set that this rank owns.
type visitor = func(value [6]float64, weight float64)

func (s *sampler) overRegion(set string, visit visitor) error {
	elements, err := s.model.Whole.Region(set)
	var walker geometry.Walker
	for _, whole := range elements {
		e, owned := s.model.Part.OwnElement(whole)
		if !owned {
			continue
		}
		switch material := s.model.Layout.Of[e]; {
		case material == model.Absent:
		case s.atNodes != nil:
			walker.Element(s.model.Mesh, e, func(p *geometry.Point) { visit(s.interpolate(p.Nodes, p.Shape, material), p.Measure) })
		default:
			values := s.inElement(e)
			_, volumes := s.probe.Points(s.model.Mesh, e)
			for q, volume := range volumes {
				visit([6]float64(values[6*q:]), volume)
			}
		}
	}
	return err
}

func (s *sampler) overSurface(set string, visit visitor) error {
	faces, err := s.model.Whole.Faces(set)
	var walker geometry.Walker
	for _, f := range s.model.Part.Faces(faces) {
		material := s.model.Layout.Of[f.Element]
		if material == model.Absent || !s.model.Part.Owns(f.Element) {
			continue
		}
		// An inner face that the set holds from both sides is one area.
		share, across := 1.0, s.model.Mesh.Neighbour(f)
		if across >= 0 && s.model.Layout.Of[across] != model.Absent {
			share = 0.5
		}
		walker.Face(s.model.Mesh, f, func(p *geometry.Point) { visit(s.interpolate(p.Nodes, p.Shape, material), share*p.Measure) })
	}
	return err
}

func (s *sampler) overNodes(set string, visit visitor) error {
	nodes, err := s.model.Whole.NodeSet(set)
	var materials []int32
	for _, whole := range nodes {
		n, owned := s.model.Part.OwnNode(whole)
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
func (v *View) Max(field, set string) (float64, error) { return v.extreme(field, set, 1) }

// Min returns the least value of a scalar field or a component in a set.
func (v *View) Min(field, set string) (float64, error) { return v.extreme(field, set, -1) }

func (v *View) extreme(field, set string, sign float64) (float64, error) {
	sample, err := v.newSampler(field)
	if err != nil {
		return 0, err
	}
	if parts := ComponentNames(sample.count); parts != nil {
		return 0, fmt.Errorf("%q is not a scalar; name a component, such as %q", field, field+"_"+parts[2])
	}
	kind, err := v.model.Whole.Kind(set)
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
	best = v.model.World.Max(best)
	if err == nil && math.IsInf(best, -1) {
		v.warnOfRemoved(fmt.Sprintf("the set %q", set))
		return 0, nil
	}
	return sign * best, err
}

// Reaction returns the force of all supports on the body, summed over the set's nodes.
func (v *View) Reaction(set string) (sum tensor.Vec, err error) {
	m := v.model
	nodes, err := m.Whole.NodeSet(set)
	for _, whole := range nodes {
		if n, owned := m.Part.OwnNode(whole); owned {
			sum = sum.Add(tensor.Vec(m.Now.Reaction[3*n:]))
		}
	}
	m.World.Reduce(sum[:], ranks.Add)
	return sum, err
}

// Reactions returns a copy of the supports' force on every node of this rank's part.
func (v *View) Reactions() []float64 { return slices.Clone(v.model.Now.Reaction) }
