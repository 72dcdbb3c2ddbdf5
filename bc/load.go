package bc

import (
	"errors"
	"slices"

	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// load is a pressure, traction, force or drain on one of faces, elements or nodes.
type load struct {
	*Condition
	faces     []mesh.Face
	elements  []int32
	nodes     []int32
	amounts   [3]amount // a pressure has the first alone
	inherited bool
}

func (l *load) acts() bool {
	return slices.ContainsFunc(l.amounts[:], func(a amount) bool { return a.trend != absent })
}

// end removes each component, over the stage or at once.
func (l *load) end(ramped [3]bool) {
	for i := range l.amounts {
		if a := &l.amounts[i]; l.inherited && ramped[i] && a.trend != absent {
			a.trend = falling
		} else {
			a.trend = absent
		}
	}
}

func (s *Schedule) declareLoad(c *Condition) error {
	l := load{Condition: c}
	if err := s.place(&l); err != nil {
		return err
	}
	values := c.Vector
	if c.Kind == Pressure || c.Kind == Drained {
		values = [3]Value{c.Value}
	}
	var ramped [3]bool
	for i, v := range values {
		ramped[i] = v.isNumber() && c.Ramp.Or(s.ramped) || s.proportional
		switch {
		case v.given && ramped[i]:
			l.amounts[i] = amount{Value: v, trend: rising}
		case v.given:
			l.amounts[i] = amount{Value: v, trend: steady}
		}
	}
	if !l.acts() {
		return errors.New("it is given no value")
	}
	for i := range s.loads {
		if earlier := &s.loads[i]; earlier.Kind == c.Kind && earlier.Set == c.Set {
			if !earlier.inherited && earlier.acts() {
				s.warn(c, "it replaces %s, in the same stage; the two are not added", earlier.cite())
			}
			earlier.end(ramped)
		}
	}
	if s.extent(&l) == 0 {
		s.warn(c, "no part of this set is exposed in this stage, so the load does not act")
	}
	s.loads = append(s.loads, l)
	return nil
}

// place finds what the load is spread over.
func (s *Schedule) place(l *load) error {
	kind, err := s.mesh.Kind(l.Set)
	switch {
	case err != nil:
	case l.Kind == Force && kind == mesh.RegionSet:
		l.elements, err = s.mesh.Region(l.Set)
	case l.Kind == Force && kind == mesh.NodeSet, l.Kind == Drained:
		l.nodes, err = s.mesh.NodeSet(l.Set)
	default:
		l.faces, err = s.mesh.Faces(l.Set)
	}
	return err
}

// eachPoint visits the load's integration points in a fixed order, with whether
// it acts on each in this stage, and stops at an error.
func (s *Schedule) eachPoint(l *load, visit func(index int, p *geometry.Point, acts bool) error) error {
	index := 0
	var acts bool
	var err error
	one := func(p *geometry.Point) {
		if err == nil {
			err = visit(index, p, acts)
		}
		index++
	}
	var walker geometry.Walker
	for _, f := range l.faces {
		acts = s.body.Exposed(f)
		walker.Face(s.mesh, f, one)
	}
	for _, e := range l.elements {
		acts = s.body.HasElement(e)
		walker.Element(s.mesh, e, one)
	}
	for _, n := range l.nodes {
		acts = s.body.HasNode(n)
		walker.Node(s.mesh, n, one)
	}
	return err
}

// extent returns the area, volume or number of nodes that the load acts on.
func (s *Schedule) extent(l *load) (total float64) {
	_ = s.eachPoint(l, func(_ int, p *geometry.Point, acts bool) error {
		if acts {
			total += p.Measure
		}
		return nil
	})
	return total
}

// AddLoads adds the nodal forces of the loads at time t to dst.
func (s *Schedule) AddLoads(dst []float64, t float64) error {
	return s.addAll(dst, s.loads, t)
}

// AddLastLoads adds to dst the loads that the stage before left, at their
// final values, as they act on this stage's body.
func (s *Schedule) AddLastLoads(dst []float64) error {
	return s.addAll(dst, s.inherits, 0)
}

// valueTime returns the time at which loads' functions are read.
func (s *Schedule) valueTime(t float64) float64 {
	if s.proportional {
		return s.duration
	}
	return t
}

func (s *Schedule) addAll(dst []float64, loads []load, t float64) error {
	for i := range loads {
		if err := s.add(dst, &loads[i], t); err != nil {
			return loads[i].wrap(err)
		}
	}
	return nil
}

func (s *Schedule) add(dst []float64, l *load, t float64) error {
	if l.Kind == Drained {
		return nil
	}
	share := 1.0
	if l.Kind == Force {
		share = 1 / s.extent(l)
	}
	return s.eachPoint(l, func(index int, p *geometry.Point, acts bool) error {
		if !acts {
			return nil
		}
		var force tensor.Vec
		for i := range l.amounts {
			if a := &l.amounts[i]; a.trend != absent {
				v, err := a.at(index, p.X, s.valueTime(t))
				if err != nil {
					return err
				}
				force[i] = v * a.trend.factor(t/s.duration) * p.Measure * share
			}
		}
		if l.Kind == Pressure {
			force = p.Normal.Scale(-force[0])
		}
		for a, node := range p.Nodes {
			if n := s.part.Node(node); n != partition.None {
				at := (*tensor.Vec)(dst[3*n:])
				*at = at.Add(force.Scale(p.Shape[a]))
			}
		}
		return nil
	})
}

// freeze returns the load as it stands at time t. A function is evaluated now,
// on hidden faces too, since it may answer differently later.
func (s *Schedule) freeze(l *load, t float64) (load, error) {
	frozen := *l
	frozen.inherited = true
	if l.Kind == Drained && s.proportional { // no factor scales a drain
		t = s.duration
	}
	for i := range l.amounts {
		a, factor := &l.amounts[i], l.amounts[i].trend.factor(t/s.duration)
		last := amount{trend: steady}
		var err error
		switch {
		case factor == 0:
			last.trend = absent
		case a.frozen == nil && a.ofPlace == nil:
			last.number, err = a.at(0, [3]float64{}, s.valueTime(t))
			last.number *= factor
		default:
			err = s.eachPoint(l, func(index int, p *geometry.Point, _ bool) error {
				v, err := a.at(index, p.X, s.valueTime(t))
				last.frozen = append(last.frozen, factor*v)
				return err
			})
		}
		if err != nil {
			return load{}, err
		}
		frozen.amounts[i] = last
	}
	return frozen, nil
}
