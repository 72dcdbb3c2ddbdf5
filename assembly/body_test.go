package assembly_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func setWorkers(t *testing.T, n int) {
	before := parallel.Workers()
	parallel.SetWorkers(n)
	t.Cleanup(func() { parallel.SetWorkers(before) })
}

func TestLinearDisplacementGivesItsStrain(t *testing.T) {
	gradient := tensor.Mat{{1, 2, 3}, {-4, 5, 6}, {7, -8, 9}}
	want := tensor.FromComponents([6]float64{1, 5, 9, -1, -1, 5})
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		var u []float64
		for _, x := range warp(t, m).Nodes() {
			moved := gradient.MulVec(x)
			u = append(u, moved[:]...)
		}
		var probe assembly.Probe
		for e := range int32(m.NumElements()) {
			for _, strain := range probe.Strains(m, e, u) {
				expectClose(t, "strain", strain[:], want[:], 1e-12)
			}
		}
	})
}

func TestRigidModesTakeNoForce(t *testing.T) {
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		body, system := newSystem(t, warp(t, m), elastic(t, 0.3))
		for _, mode := range body.RigidModes(schedule(t, m)) {
			if slices.Max(mode) < 0.1 {
				t.Fatal("a mode does not move")
			}
			expectClose(t, "force", product(system, mode), make([]float64, len(mode)), 1e-12)
		}
	})
}

func TestWeightActsAtTheCentroid(t *testing.T) {
	gravity := tensor.Vec{1, -2, -9}
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		// A trapezoid from height 1 to 2: its volume is 3/2.
		check(t, m.Map(func(x tensor.Vec) (tensor.Vec, error) { return tensor.Vec{x[0], x[1], x[2] * (1 + x[0])}, nil }))
		body, _ := newSystem(t, m, elastic(t, 0.3))
		weight := make([]float64, 3*len(m.Nodes()))
		body.AddWeight(weight, gravity)
		var force, moment tensor.Vec
		for n, x := range m.Nodes() {
			force, moment = force.Add(tensor.Vec(weight[3*n:])), moment.Add(x.Cross(tensor.Vec(weight[3*n:])))
		}
		wantForce := gravity.Scale(2 * 1.5)
		wantMoment := tensor.Vec{5. / 9, 0.5, 7. / 9}.Cross(wantForce)
		expectClose(t, "force", force[:], wantForce[:], 1e-12)
		expectClose(t, "moment", moment[:], wantMoment[:], 1e-12)
	})
}

func TestATrialLeavesNoTrace(t *testing.T) {
	m := warp(t, meshtest.Mixed(2))
	body, _ := newSystem(t, m, soil(t, 0.3), metal(t, 0.3))
	u := shear(m, 0.02, 1e-3)
	first := forces(t, body, u)
	forces(t, body, shear(m, -0.1, 1e-2))
	expectClose(t, "second try", forces(t, body, u), first, 0)
	body.Commit()
	committed := make([]float64, len(u))
	body.CommittedForces(committed)
	expectClose(t, "committed", committed, first, 0)
}

func TestThreadedLoopsRepeatToTheBit(t *testing.T) {
	m := warp(t, meshtest.Mixed(6))
	run := func(workers int) []float64 {
		setWorkers(t, workers)
		body, system := newSystem(t, m, soil(t, 0.3), metal(t, 0.3))
		f := forces(t, body, shear(m, 0.01, 1e-4))
		body.AddWeight(f, tensor.Vec{0, 0, -1})
		check(t, system.Assemble(0))
		return append(f, system.Matrix().Values()...)
	}
	first := run(4)
	for range 3 {
		expectClose(t, "again", run(4), first, 0)
	}
	expectClose(t, "one thread", run(1), first, 1e-13)
}

// A loop costs a few closures, however many elements it visits.
func TestLoopsDoNotAllocateByTheElement(t *testing.T) {
	setWorkers(t, 1)
	eachType(t, 4, func(t *testing.T, m *mesh.Mesh) {
		body, system := newSystem(t, m, soil(t, 0.3), metal(t, 0.3))
		held := schedule(t, m, bc.Condition{Kind: bc.Roller, Set: "zmin"})
		u, f := shear(m, 0.02, 1e-4), make([]float64, 3*len(m.Nodes()))
		allocations := testing.AllocsPerRun(1, func() {
			_, err := body.Forces(f, u, 1)
			check(t, errors.Join(err, system.Assemble(0)))
			system.Hold(held)
			body.CommittedForces(f)
			body.AddWeight(f, tensor.Vec{0, 0, -1})
		})
		if allocations > 16 {
			t.Errorf("%v allocations for %d elements", allocations, m.NumElements())
		}
	})
}

func TestAFailureNamesItsPoint(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	body, _ := newSystem(t, m, metal(t, 0.3))
	err := body.Start(func(e int32, q int) (stress tensor.Sym) {
		if e == 5 && q == 3 {
			stress[0] = 1
		}
		return stress
	})
	positions, _ := new(assembly.Probe).Points(m, 5)
	var at *assembly.PointError
	if !errors.Is(err, constitutive.ErrOutsideSurface) || !errors.As(err, &at) || at.Element != m.ElementID(5) || at.At != positions[3] {
		t.Errorf("got %v", err)
	}
	check(t, body.Start(nil))
	u := shear(m, 0.02, 0)
	u[4] = math.NaN()
	if _, err := body.Forces(make([]float64, len(u)), u, 1); !errors.Is(err, constitutive.ErrNotFinite) {
		t.Errorf("got %v", err)
	}
	forces(t, body, shear(m, 0.02, 0))
}

func TestBadPartsAreRefused(t *testing.T) {
	m, material := meshtest.Cube(mesh.Hex8, 2), elastic(t, 0.3)
	for name, parts := range map[string][]assembly.Part{
		"no element":  {{Material: material}},
		"no material": {{Elements: []int32{0}}},
		"outside":     {{Elements: []int32{8}, Material: material}},
		"twice":       {{Elements: []int32{1}, Material: material}, {Elements: []int32{1}, Material: material}},
	} {
		if _, err := assembly.NewBody(m, parts); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
