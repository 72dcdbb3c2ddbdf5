package lab

import (
	"math"
	"slices"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

const (
	// leastSubstep of a step is where halving ends; a limit stress is then known to six digits.
	leastSubstep = 1.0 / (1 << 24)
	mostSubsteps = 4096
)

// point is the state of a material point during a test.
type point struct {
	material constitutive.Material
	doubtful bool

	state, trial constitutive.State
	strain       tensor.Sym
	flowed       bool
	doubts       constitutive.Doubt // of the last step
	peak         float64            // the largest stress so far

	// aim is the stress, without the iteration's error where it is controlled.
	// Holding that error would push a sample off an edge of its surface.
	aim tensor.Sym

	// Scratch, kept here so that passing it to the law does not allocate.
	tangent   tensor.Tangent
	increment tensor.Sym
}

func newPoint(m constitutive.Material, start func(constitutive.State, tensor.Sym) error, stress tensor.Sym) (*point, error) {
	if start == nil {
		start = m.Start
	}
	p := &point{
		material: m, doubtful: m.Traits().Doubtful,
		state: make(constitutive.State, m.StateSize()), trial: make(constitutive.State, m.StateSize()),
	}
	err := start(p.state, stress)
	p.aim = *p.state.Stress()
	p.peak = p.aim.Norm()
	return p, err
}

// ramp is a leg with its start. Each component of from and to is a strain or a stress, as the leg says.
type ramp struct {
	Leg
	from, to tensor.Sym
	free     []tensor.Sym // orthonormal directions in which the stress is controlled
}

func (p *point) begin(leg Leg) ramp {
	r := ramp{Leg: leg, from: p.aim, to: tensor.FromComponents(leg.Target)}
	for i, control := range leg.Control {
		if control == Strain {
			r.from[i] = p.strain[i]
			continue
		}
		if control == Hold {
			r.to[i] = r.from[i]
		}
		var direction tensor.Sym
		direction[i] = 1
		r.free = append(r.free, direction)
	}
	if leg.round {
		r.free = []tensor.Sym{{math.Sqrt2 / 2, math.Sqrt2 / 2}}
	}
	return r
}

// at returns the controlled values after so many steps.
func (r *ramp) at(steps float64) tensor.Sym {
	if steps == float64(r.Steps) {
		return r.to
	}
	return r.from.Add(r.to.Sub(r.from).Scale(steps / float64(r.Steps)))
}

// step takes a step by Newton's method, whole or else in substeps.
// If those fail, it starts again with pseudo-transient continuation.
func (p *point) step(r *ramp, number int) *Stalled {
	p.doubts = 0
	end, dt := r.at(float64(number)), r.Duration/float64(r.Steps)
	if ok, _ := p.advance(r, end, dt, newton); ok {
		return nil
	}
	start := *p
	start.state, start.trial = slices.Clone(p.state), slices.Clone(p.trial)
	stalled := p.substep(r, number)
	if stalled == nil {
		return nil
	}
	*p = start
	if ok, _ := p.advance(r, end, dt, pseudoTransient); ok {
		return nil
	}
	return stalled
}

func (p *point) substep(r *ramp, number int) *Stalled {
	done, part := 0.0, 0.5
	for tries := 2; done < 1; tries++ {
		part = min(part, 1-done)
		ok, cause := p.advance(r, r.at(float64(number-1)+done+part), part*r.Duration/float64(r.Steps), newton)
		switch {
		case ok:
			done, part = done+part, 2*part
		case part > leastSubstep && tries < mostSubsteps:
			part /= 2
		default:
			return p.stalled(r, r.at(float64(number)), cause)
		}
	}
	return nil
}

func (p *point) stalled(r *ramp, wanted tensor.Sym, cause error) *Stalled {
	e := &Stalled{Reached: *p.state.Stress(), Cause: cause}
	if len(r.free) > 0 {
		e.Wanted = describe(wanted, func(i int, x float64) bool {
			return r.Control[i] != Strain && (i < 3 || x != 0 || r.Control[i] == Stress)
		})
	}
	return e
}

// advance moves the point to the controlled values, or leaves it as it was.
func (p *point) advance(r *ramp, values tensor.Sym, dt float64, by method) (ok bool, cause error) {
	b := mixedControl{point: p, free: r.free, dt: dt}
	for i, control := range r.Control {
		if control == Strain {
			b.given[i] = values[i] - p.strain[i]
		} else {
			b.target[i] = values[i]
		}
	}
	if !b.solve(by) {
		return false, b.cause
	}
	if p.doubtful {
		p.doubts |= constitutive.Doubts(p.material, p.trial, p.state)
	}
	p.state, p.trial, p.flowed = p.trial, p.state, b.flowing
	p.strain, p.aim = p.strain.Add(p.increment), *p.state.Stress()
	p.peak = max(p.peak, p.aim.Norm())
	for i, control := range r.Control {
		if control == Strain {
			p.strain[i] = values[i]
		} else {
			p.aim[i] = values[i]
		}
	}
	return true, nil
}
