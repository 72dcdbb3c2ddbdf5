package stage_test

import (
	"math"
	"testing"

	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/physics/dynamics"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/stagetest"
	"example.com/fem/tensor"
)

// A confined cube is an oscillator whose mass is a half if lumped, and a third if not.
// The trapezoidal rule turns its phase by 2 atan(ω dt / 2) a step.
func TestASuddenLoadMakesACubeOscillate(t *testing.T) {
	const steps, duration, load = 8, 0.1, 5
	for lumped, mass := range map[bool]float64{true: 1.0 / 2, false: 1.0 / 3} {
		procedure := stage.Dynamic{RhoInf: 1, Lumped: lumped}
		r := cube(t, stagetest.Elastic(t)).Must(t,
			stage.Stage{Procedure: procedure, Steps: steps, Duration: duration, Conditions: confined(press(load))},
			stage.Stage{Procedure: procedure, Steps: steps, Duration: duration})
		turn := 2 * math.Atan(math.Sqrt(young/mass)*duration/steps/2)
		for i, got := range r.Tip {
			near(t, "the displacement", got, -load/young*(1-math.Cos(turn*float64(i))), 1e-8)
		}
		near(t, "the displacement at rest", r.Must(t, static(1)).Displacement()[2], -load/young, 1e-9)
		if r.Model.Now.Velocity != nil {
			t.Error("a static stage leaves the body moving")
		}
	}
}

func TestRayleighDampingDecaysAsItsRatioSays(t *testing.T) {
	const load, onMass, onStiffness = 5, 4, 0.001
	omega := math.Sqrt(2 * young)
	decay := (onMass + onStiffness*omega*omega) / 2
	half := math.Pi / math.Sqrt(omega*omega-decay*decay)
	r := cube(t, stagetest.Elastic(t)).Must(t, stage.Stage{
		Procedure: stage.Dynamic{RhoInf: 1, Lumped: true, MassDamping: onMass, StiffnessDamping: onStiffness},
		Steps:     60, Duration: half, Conditions: confined(press(load)),
	})
	near(t, "the overshoot", -r.Displacement()[2]*young/load-1, math.Exp(-decay*half), 1e-3)
}

func TestAnInitialVelocityWaitsForTheNextDynamicStageAlone(t *testing.T) {
	d := stagetest.Column(t, 1, stagetest.Elastic(t))
	d.Gravity[2] = -10
	nodes, err := d.Mesh.NodeSet("all")
	modeltest.Check(t, err)
	velocity := dynamics.InitialVelocity{Nodes: nodes, Origin: "deck:3"}
	for range nodes {
		velocity.Velocities = append(velocity.Velocities, tensor.Vec{2: 3})
	}
	r := stagetest.New(t, d, nil)
	r.Velocities = []dynamics.InitialVelocity{velocity}
	refuse(t, r, "deck:3: initial_velocity needs a dynamic stage", static(1, confined()...))
	flight := stage.Stage{Procedure: stage.Dynamic{RhoInf: 1}, Steps: 2, Duration: 0.25}
	r.Must(t, flight, flight)
	for i, time := range r.Times {
		near(t, "the height", r.Tip[i], 3*time-5*time*time, 1e-7)
	}
}
