package bc

import (
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/mesh"
)

// Pressed returns the faces that each pressure acts on, one after another.
func (s *Schedule) Pressed() (faces []mesh.Face) {
	for i := range s.loads {
		for _, f := range s.loads[i].faces {
			if s.loads[i].Kind == Pressure && s.loads[i].acts() && s.body.Exposed(f) {
				faces = append(faces, f)
			}
		}
	}
	return faces
}

// AppendPressures appends the pressure at time t at each integration point of the Pressed faces.
func (s *Schedule) AppendPressures(dst []float64, t float64) ([]float64, error) {
	for i := range s.loads {
		l := &s.loads[i]
		if l.Kind != Pressure || !l.acts() {
			continue
		}
		err := s.eachPoint(l, func(index int, p *geometry.Point, acts bool) error {
			if !acts {
				return nil
			}
			value, err := l.amounts[0].at(index, p.X, s.valueTime(t))
			dst = append(dst, value*l.amounts[0].trend.factor(t/s.duration))
			return err
		})
		if err != nil {
			return nil, l.wrap(err)
		}
	}
	return dst, nil
}
