package loads

import (
	"errors"

	"example.com/fem/internal/algebra/vector"
)

// Proportional is a stage's change of load, scaled by a factor. Weight, water and the supports' motion are not scaled.
type Proportional struct {
	Zero, One State // at those factors
	loading   *Loading
}

// Proportional returns the scaled load. With excavates, the excavation forces are released in proportion too;
// without, they hold a weight that is yet to be applied, and are gone at a factor of zero.
func (l *Loading) Proportional(excavates bool) (*Proportional, error) {
	p := &Proportional{loading: l, One: l.NewState()}
	if err := l.At(p.One, 1, 0); err != nil {
		return nil, err
	}
	p.Zero = p.One.Clone()
	last := l.model.Space.NewVector()
	if err := errors.Join(l.schedule.AddLoads(p.Zero.external, 0), l.schedule.AddLoads(last, l.duration)); err != nil {
		return nil, err
	}
	vector.AddScaled(p.Zero.external, -1, last)
	if err := l.pressuresAt(p.Zero, 0); err != nil {
		return nil, err
	}
	vector.AddScaled(p.Zero.released, 1, l.released)
	if excavates {
		vector.AddScaled(p.Zero.external, 1, l.excavation)
	}
	return p, nil
}

// Set makes the target that of a factor.
func (p *Proportional) Set(factor float64) {
	p.loading.Target.Blend(p.Zero, p.One, factor)
	copy(p.loading.Target.motion, p.One.motion)
}

// Slope sets dst to the derivative of the nodal forces by the factor, after an increment of displacement.
func (p *Proportional) Slope(dst, increment []float64) {
	vector.SetSum(dst, p.One.external, -1, p.Zero.external)
	vector.AddScaled(dst, -1, p.Zero.released)
	if f := p.loading.follower; f.wholePoints > 0 {
		vector.AddScaled(dst, 1, f.evaluate(p.One.pressures, increment))
		vector.AddScaled(dst, -1, f.evaluate(p.Zero.pressures, increment))
	}
}
