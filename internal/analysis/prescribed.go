package analysis

import (
	"math"

	"example.com/fem/bc"
	"example.com/fem/internal/base/memory"
)

// prescribed finds the velocity and the acceleration of the supports, by central
// differences over a step. Newmark's formulas would ring for ever after a kink.
type prescribed struct {
	schedule *bc.Schedule
	moves    bool
	duration float64
	steps    int

	velocity, acceleration []float64 // nil unless they move
	motion, near, far      []float64
}

func newPrescribed(r *stageRun) prescribed {
	p := prescribed{schedule: r.schedule, moves: r.schedule.Moves(), duration: r.stage.Duration, steps: max(r.stage.Steps, 2)}
	if p.moves {
		p.velocity, p.acceleration, p.motion, p.near, p.far = r.newVector(), r.newVector(), r.newVector(), r.newVector(), r.newVector()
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
	addScaled(p.velocity, beyond, p.acceleration)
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
		if err := p.schedule.Motion(p.motion, min(max(t+side*h, 0), p.duration)); err != nil {
			return err
		}
		addScaled(slope, side/(2*h), p.motion)
		addScaled(curvature, (3*side*side-2)/(h*h), p.motion)
	}
	return nil
}
