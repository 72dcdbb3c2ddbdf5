package dynamics

import (
	"math"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/dof"
)

// prescribed finds the velocity and the acceleration of the supports, by central
// differences over a step. Newmark's formulas would oscillate for ever after a kink.
type prescribed struct {
	constraints *constraint.Set
	moves       bool
	duration    float64
	steps       int

	velocity, acceleration []float64 // nil unless they move
	motion, near, far      []float64
}

func newPrescribed(space *dof.Space, constraints *constraint.Set, s Settings) prescribed {
	p := prescribed{constraints: constraints, moves: constraints.Moves(), duration: s.Duration, steps: max(s.Steps, 2)}
	if p.moves {
		for _, v := range []*[]float64{&p.velocity, &p.acceleration, &p.motion, &p.near, &p.far} {
			*v = space.NewVector()
		}
	}
	return p
}

func (p *prescribed) step() float64 { return p.duration / float64(p.steps) }

// differentiate reads the motion only inside the stage.
func (p *prescribed) differentiate(t float64) error {
	if !p.moves {
		return nil
	}
	h := p.step()
	centre := min(max(t, h), p.duration-h)
	if err := p.difference(p.velocity, p.acceleration, centre); err != nil {
		return err
	}
	beyond := t - centre
	vector.AddScaled(p.velocity, beyond, p.acceleration)
	if math.Abs(beyond) < 1e-6*h || p.steps < 4 {
		return nil
	}
	// Within a step of either end, second order needs the trend of the acceleration.
	// It is the lesser of two estimates, so that a kink has none.
	inwards := -math.Copysign(h, beyond)
	if err := p.difference(nil, p.near, centre+inwards); err != nil {
		return err
	}
	if err := p.difference(nil, p.far, centre+2*inwards); err != nil {
		return err
	}
	for i, a := range p.acceleration {
		first, second := a-p.near[i], p.near[i]-p.far[i]
		change := (max(min(first, second), 0) + min(max(first, second), 0)) * math.Abs(beyond) / h
		p.acceleration[i] += change
		p.velocity[i] += change * beyond / 2
	}
	return nil
}

// difference sets the slope, unless it is nil, and the curvature at a time.
func (p *prescribed) difference(slope, curvature []float64, t float64) error {
	h := p.step()
	memory.Clear(slope)
	memory.Clear(curvature)
	for side := -1.0; side <= 1; side++ {
		if err := p.constraints.Prescribed(p.motion, min(max(t+side*h, 0), p.duration)); err != nil {
			return err
		}
		vector.AddScaled(slope, side/(2*h), p.motion)
		vector.AddScaled(curvature, (3*side*side-2)/(h*h), p.motion)
	}
	return nil
}
