package dynamics

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/bc"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/tensor"
)

func shaken(f func(t float64) float64) bc.Condition {
	return bc.Condition{Kind: bc.Displacement, Set: "zmin", Vector: [3]bc.Value{bc.Number(0), bc.Number(0), bc.OfTime(f)}}
}

// The top's row of the mass is (1/6, 1/3), and its momentum does not change as the base stops.
func TestAnImpactKeepsTheMomentumOfTheFreeNodes(t *testing.T) {
	m := rod(t)
	launch(m, "all", tensor.Vec{2: 1}, false)
	begin(t, m, Settings{RhoInf: 1, Duration: 1, Steps: 10}, oscillator...)
	termtest.Near(t, "the velocity", top(m, m.Now.Velocity), 1.5, 1e-9)
	termtest.Near(t, "the energy lost", m.Now.Work.Damping, 0.5-1.5*1.5/6, 1e-9)
	checkEnergy(t, m)
}

// With the base at t + t²/2, the stretch w obeys ẅ/3 + w = -1/2, and starts at the rate -3/2.
func TestAShakenBaseDrivesTheOscillator(t *testing.T) {
	m := rod(t)
	begin(t, m, Settings{RhoInf: 1, Duration: 1, Steps: 200}, shaken(func(t float64) float64 { return t + t*t/2 }), oscillator[1]).run()
	sin, cos := math.Sincos(math.Sqrt(3))
	termtest.Near(t, "the displacement", top(m, m.Now.Displacement), 1.5-0.5*(1-cos)-1.5*sin/math.Sqrt(3), 1e-4)
	termtest.Near(t, "the damped energy", m.Now.Work.Damping, 0, 0)
	checkEnergy(t, m)
}

func TestEnergyBalancesAcrossAKink(t *testing.T) {
	for _, duration := range []float64{1, 100} { // at which mass, and then stiffness, outweighs the other
		m := rod(t)
		tent := shaken(func(t float64) float64 { return min(t/duration, 0.9-t/duration) })
		begin(t, m, Settings{RhoInf: 1, MassDamping: 0.3, Duration: duration, Steps: 10}, tent, oscillator[1]).run()
		termtest.Near(t, "the base", m.Now.Displacement[3*termtest.Must(m.Whole.NodeSet("zmin"))[0]+2], -0.1, 1e-12)
		checkEnergy(t, m)
	}
}

func TestAccelerationOfACubicIsExactUpToTheEnds(t *testing.T) {
	const step = 0.1
	m := rod(t)
	_, constraints := modeltest.Schedule(t, m, shaken(func(time float64) float64 {
		if time < 0 || time > 1 {
			t.Errorf("the motion is read at %g", time)
		}
		return time * time * time
	}))
	p, at := newPrescribed(m.Space, constraints, Settings{Duration: 1, Steps: 10}), 3*termtest.Must(m.Whole.NodeSet("zmin"))[0]+2
	rapid.Check(t, func(r *rapid.T) {
		time := float64(rapid.IntRange(0, 40).Draw(r, "fortieths")) / 40
		modeltest.Check(t, p.differentiate(time))
		// A central difference of t³ is too high by h².
		if math.Abs(p.acceleration[at]-6*time) > 1e-10 || math.Abs(p.velocity[at]-3*time*time-step*step) > 1e-10 {
			r.Fatalf("the velocity is %g, and the acceleration %g", p.velocity[at], p.acceleration[at])
		}
	})
}

func TestAKinkNearTheStartGivesItNoAcceleration(t *testing.T) {
	m := rod(t)
	_, constraints := modeltest.Schedule(t, m, shaken(func(t float64) float64 { return min(t, 0.2) }))
	p := newPrescribed(m.Space, constraints, Settings{Duration: 1, Steps: 10})
	modeltest.Check(t, p.differentiate(0))
	termtest.Near(t, "the acceleration", m.Space.Largest(p.acceleration), 0, 1e-12)
}
