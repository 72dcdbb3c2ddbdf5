package bc

import (
	"fmt"
	"math"

	"example.com/fem/internal/discrete/geometry"
)

// Drains sets, for each node, whether it is drained and its excess pore pressure at time t.
func (s *Schedule) Drains(pressure []float64, drained []bool, t float64) error {
	clear(pressure)
	clear(drained)
	by := map[int32]*load{}
	for i := range s.loads {
		l := &s.loads[i]
		if l.Kind != Drained || l.amounts[0].trend != steady && l.amounts[0].trend != rising {
			continue
		}
		err := s.eachPoint(l, func(index int, p *geometry.Point, acts bool) error {
			n := p.Nodes[0]
			value, err := s.drainValue(l.Set, index, p, t)
			if other := by[n]; other != nil && math.Abs(value-pressure[n]) > 1e-6*(math.Abs(value)+math.Abs(pressure[n])) {
				return fmt.Errorf("it and %s prescribe different pore pressures at %s; make the sets disjoint", other.cite(), s.describeNode(n))
			}
			if acts {
				pressure[n], drained[n], by[n] = value, true, l
			}
			return err
		})
		if err != nil {
			return l.wrap(err)
		}
	}
	return nil
}

// LastDrains sets the excess pore pressure that the stage before left prescribed, and zero elsewhere.
func (s *Schedule) LastDrains(pressure []float64) error {
	last := Schedule{mesh: s.mesh, body: s.body, duration: 1, loads: s.inherits}
	return last.Drains(pressure, make([]bool, len(pressure)), 0)
}

// drainValue sums a set's falling and rising values at a point.
func (s *Schedule) drainValue(set string, index int, p *geometry.Point, t float64) (sum float64, err error) {
	for i := range s.loads {
		if l := &s.loads[i]; l.Kind == Drained && l.Set == set && l.amounts[0].trend != absent {
			value, err := l.amounts[0].at(index, p.X, s.valueTime(t))
			if err != nil {
				return 0, err
			}
			sum += value * l.amounts[0].trend.factor(t/s.duration)
		}
	}
	return sum, nil
}
