package lab

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

type constant = constitutive.Constant

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func steel(yield constitutive.Curve, kinematic ...constitutive.Kinematic) constitutive.Material {
	return must(constitutive.NewVonMises(constitutive.VonMises{Elasticity: constitutive.Young(200e3, 0.3), Yield: yield, Kinematic: kinematic}))
}

// sand has N = (1 + sin phi) / (1 - sin phi) = 3.
func sand(cohesion, dilation float64) constitutive.Material {
	return must(constitutive.NewMohrCoulomb(constitutive.MohrCoulomb{
		Elasticity: constitutive.Young(30e3, 0.3), Cohesion: constant(cohesion), Friction: constant(30), Dilation: constant(dilation),
	}))
}

func cone(dilation float64) constitutive.Material {
	return must(constitutive.NewDruckerPrager(constitutive.DruckerPrager{
		Elasticity: constitutive.Young(30e3, 0.3), Cohesion: constant(10), Friction: constant(30), Dilation: constant(dilation),
	}))
}

var cell = tensor.Sym{-100, -100, -100}

// axial is a leg that controls xx alone.
func axial(steps int, control Control, target float64) Leg {
	return Leg{Steps: steps, Duration: 1, Control: [6]Control{control}, Target: [6]float64{target}}
}

func run(t *testing.T, m constitutive.Material, stress tensor.Sym, legs ...Leg) []Row {
	t.Helper()
	result, err := Test{Material: m, Stress: stress, Legs: legs}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result.Rows
}

func last(rows []Row) Row { return rows[len(rows)-1] }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func TestElasticTension(t *testing.T) {
	leg := axial(4, Stress, 100)
	leg.Duration = 3
	rows := run(t, steel(constant(250)), tensor.Sym{}, leg, Leg{Steps: 1, Duration: 2})
	near(t, "rows", float64(len(rows)), 6, 0)
	near(t, "time", last(rows).Time, 5, 0)
	near(t, "lateral strain", last(rows).Strain[1], -0.3*100/200e3, 1e-17)
	near(t, "work", last(rows).Work, 100*100/(2*200e3), 1e-15)
	near(t, "strain while holding", last(rows).Strain.Sub(rows[4].Strain).Norm(), 0, 0)
}

func TestUnloadingFromTheSurfaceIsElastic(t *testing.T) {
	for _, slope := range []float64{5000, 0, -5000} {
		rows := run(t, steel(constitutive.Linear{From: 250, Slope: slope}), tensor.Sym{}, axial(5, Strain, 0.01), axial(1, Stress, 0))
		near(t, "eqps", last(rows).Eqps, rows[5].Eqps, 0)
		near(t, "permanent strain", last(rows).Strain[0], (0.01-250/200e3)/(1+slope/200e3), 1e-12)
	}
}

func TestStressCrossesAYieldPlateau(t *testing.T) {
	plateau := must(constitutive.NewTable([][2]float64{{0, 250}, {0.02, 250}, {0.12, 350}}))
	near(t, "eqps", last(run(t, steel(plateau), tensor.Sym{}, axial(3, Stress, 260))).Eqps, 0.03, 1e-10)
}

func TestAnEdgeFlowsEquallyOnBothPlanes(t *testing.T) {
	for _, unit := range []float64{1e-6, 1, 1e6} {
		m := must(constitutive.NewMohrCoulomb(constitutive.MohrCoulomb{
			Elasticity: constitutive.Young(30e3*unit, 0.3), Cohesion: constant(0), Friction: constant(30), Dilation: constant(0),
		}))
		end := last(run(t, m, cell.Scale(unit), axial(7, Strain, -0.02), axial(1, Strain, -0.3)))
		plastic := 0.3 - 200/30e3
		near(t, "axial stress", end.Stress[0]/unit, -300, 1e-8)
		near(t, "plastic strain yy", end.PlasticStrain[1], plastic/2, 1e-11)
		near(t, "plastic strain zz", end.PlasticStrain[2], plastic/2, 1e-11)
	}
}

func TestTheSmallestIncrementIsTakenOnReachingAnEdge(t *testing.T) {
	// The elastic answer is lopsided, since yy has further to go than zz.
	leg := Leg{Steps: 1, Control: [6]Control{Strain, Stress}, Target: [6]float64{-0.05, -100}}
	end := last(run(t, sand(0, 0), tensor.Sym{-100, -160, -100}, leg))
	near(t, "yy less zz", end.Strain[1]-end.Strain[2], 0, 1e-12)

	// With little flow, equal strains would need a negative multiplier: all flow goes to zz.
	leg = Leg{Steps: 1, Control: [6]Control{Strain, Stress}, Target: [6]float64{-0.008, -100}}
	end = last(run(t, sand(0, 0), tensor.Sym{-100, -160, -100}, leg))
	near(t, "plastic strain yy", end.PlasticStrain[1], 0, 1e-10)
	near(t, "plastic strain zz", end.PlasticStrain[2], 0.008-(200+0.3*60)/30e3, 1e-10)
}

func TestStressLeavesAnEdgeAndAnApex(t *testing.T) {
	leg := Leg{Steps: 1, Control: [6]Control{Strain, Stress}, Target: [6]float64{-0.06, -100.001}}
	rows := run(t, sand(0, 0), cell, axial(3, Strain, -0.03), leg)
	near(t, "flow along the middle stress", last(rows).PlasticStrain[1]-rows[3].PlasticStrain[1], 0, 1e-12)

	apart := Leg{Steps: 2, Control: [6]Control{Strain, Strain, Strain}, Target: [6]float64{0.02, 0.02, 0.02}}
	back := Leg{Steps: 1, Control: [6]Control{Stress, Stress, Stress}, Target: [6]float64{-50, -50, -50}}
	rows = run(t, sand(0, 10), cell, apart, back)
	near(t, "volume regained", rows[2].Strain.Trace()-last(rows).Strain.Trace(), 50/25e3, 1e-12)
}

// A stress that some strain gives can be reached, by a strain that is no longer.
func TestMixedControlFindsTheStressOfAnyStrain(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	laws := []constitutive.Material{
		sand(10, 30), sand(0, 30), cone(30), steel(constant(250)),
		steel(constitutive.Voce{From: 200, To: 300, Rate: 50}, constitutive.Kinematic{C: 40e3, Gamma: 300}),
	}
	for trial := range 1500 {
		m, size := laws[trial%len(laws)], math.Pow(10, -3+1.5*random.Float64())
		leg := Leg{Steps: 1, Control: [6]Control{Strain, Strain, Strain, Strain, Strain, Strain}}
		for i := range 3 + 3*(trial%2) {
			leg.Target[i] = size * random.NormFloat64()
		}
		want := last(run(t, m, cell, leg))
		for i, stress := range want.Stress.Components() {
			if random.IntN(2) == 0 {
				leg.Control[i], leg.Target[i] = Stress, stress
			}
		}
		result, err := Test{Material: m, Stress: cell, Legs: []Leg{leg}}.Run(t.Context())
		if err != nil {
			t.Errorf("trial %d, %v: %v", trial, leg, err)
			continue
		}
		got := last(result.Rows)
		if got.Stress.Sub(want.Stress).Norm() > 1e-3*(100+want.Stress.Norm()) || got.Strain.Norm() > 1.001*want.Strain.Norm() {
			t.Errorf("trial %d, %v:\n got %.6g at %.6g\nwant %.6g at %.6g", trial, leg.Control, got.Stress, got.Strain, want.Stress, want.Strain)
		}
	}
}

func TestAStressBeyondTheStrengthIsAnError(t *testing.T) {
	for name, c := range map[string]struct {
		m             constitutive.Material
		start         tensor.Sym
		target, limit float64
		step          int
	}{
		"perfect":    {steel(constant(250)), tensor.Sym{}, 300, 250, 9},
		"barely":     {steel(constant(250)), tensor.Sym{}, 250.001, 250, 10},
		"softening":  {steel(constitutive.Linear{From: 250, Slope: -1000}), tensor.Sym{}, 300, 250, 9},
		"saturating": {steel(constant(200), constitutive.Kinematic{C: 40e3, Gamma: 200}), tensor.Sym{}, 450, 400, 9},
		"edge":       {sand(0, 10), cell, -400, -300, 7},
		"apex":       {sand(0, 10), tensor.Sym{}, 10, 0, 1},
	} {
		_, err := Test{Material: c.m, Stress: c.start, Legs: []Leg{{Steps: 1}, axial(10, Stress, c.target)}}.Run(t.Context())
		stalled, ok := errors.AsType[*Stalled](err)
		if !ok || stalled.Place != (Place{2, c.step}) || !strings.Contains(err.Error(), "cannot reach") {
			t.Fatalf("%s: %v", name, err)
		}
		near(t, name, stalled.Reached[0], c.limit, 1e-4)
	}
}

// Newton's method overshoots these onto the plateau of unlimited flow, in parts of any size.
func TestMixedControlLeavesAnApexWithNoDilation(t *testing.T) {
	m, random := sand(10, 0), rand.New(rand.NewPCG(3, 4))
	apart := Leg{Steps: 1, Control: [6]Control{Strain, Strain, Strain, Strain, Strain, Strain}, Target: [6]float64{0.01, 0.01, 0.01}}
	for trial := range 2000 {
		leg := apart
		for i := range leg.Target {
			leg.Target[i] += 1e-3 * random.NormFloat64()
		}
		want := last(run(t, m, cell, apart, leg)).Stress.Components()
		for i := range want {
			if random.IntN(2) == 0 {
				leg.Control[i], leg.Target[i] = Stress, want[i]
			}
		}
		result, err := Test{Material: m, Stress: cell, Legs: []Leg{apart, leg}}.Run(t.Context())
		if err != nil {
			t.Fatalf("trial %d, %v: %v", trial, leg, err)
		}
		for i, got := range last(result.Rows).Stress.Components() {
			if leg.Control[i] == Stress {
				near(t, "controlled stress", got, want[i], 1e-8)
			}
		}
	}
}

func TestStressJumpsPastAnUpperYieldPoint(t *testing.T) {
	dip := must(constitutive.NewTable([][2]float64{{0, 250}, {0.01, 200}, {0.11, 300}}))
	for _, steps := range []int{1, 3, 100} {
		near(t, "eqps", last(run(t, steel(dip), tensor.Sym{}, axial(steps, Stress, 260))).Eqps, 0.07, 1e-10)
	}
}

// At its peak this clay softens faster than it unloads, so the axial strain would have to turn back.
func TestTriaxialPassesASnapBack(t *testing.T) {
	const confining, slope, pc = 2.75, 1.2, 150
	m := must(constitutive.NewCamClay(constitutive.CamClay{M: slope, Lambda: 0.2, Kappa: 0.04, E0: 1, Pc: pc, Nu: 0.3}))
	for steps := 10; steps <= 400; steps += 13 {
		result, err := Triaxial(m, confining, 0.17, steps, 1, true).Run(t.Context())
		if err != nil {
			t.Fatalf("%d steps: %v", steps, err)
		}
		end := last(result.Rows)
		p, q := end.Stress.P(), end.Stress.Q()
		through := p + q*q/(slope*slope*p)
		near(t, "lateral stress", end.Stress[0], -confining, 1e-9)
		near(t, "volume on the state boundary", end.Strain.Trace(), -0.02*math.Log(p/confining)-0.08*math.Log(through/pc), 1e-10)
	}
}

// timid refuses large increments, as a law may.
type timid struct{ constitutive.Material }

func (m timid) Update(next, prev constitutive.State, strain *tensor.Sym, dt float64, tangent *tensor.Tangent) (bool, error) {
	if strain.Norm() > 1e-3 {
		return false, constitutive.ErrNotFinite
	}
	return m.Material.Update(next, prev, strain, dt, tangent)
}

func TestARefusedStepIsTakenInParts(t *testing.T) {
	rows := run(t, timid{steel(constitutive.Linear{From: 250, Slope: 1000})}, tensor.Sym{}, axial(1, Stress, 270))
	near(t, "rows", float64(len(rows)), 2, 0)
	near(t, "strain", last(rows).Strain[0], 0.02+270/200e3, 1e-10)
}

func TestUndrainedTriaxial(t *testing.T) {
	end := last(must(Triaxial(sand(0, 0), 100, -0.05, 10, 1, false).Run(t.Context())).Rows)
	near(t, "q = M p at constant p", end.Stress.Q(), 120, 1e-9)
	near(t, "pore pressure = q / 3", end.PorePressure, 40, 1e-9)
}

func TestOnlyTheFirstDoubtIsKept(t *testing.T) {
	// q + mg p turns negative as the sample contracts towards the apex.
	shear := Leg{Steps: 50, Control: [6]Control{Strain, Strain, Strain, Strain}, Target: [6]float64{3: 0.05}}
	result := must(Test{Material: cone(-10), Stress: cell, Legs: []Leg{shear}}.Run(t.Context()))
	if len(result.Doubts) != 1 || result.Doubts[0].Reason != constitutive.NegativeDissipation {
		t.Fatalf("doubts: %v", result.Doubts)
	}
	rows, step := result.Rows, result.Doubts[0].Step
	if rows[step].PlasticWork >= rows[step-1].PlasticWork || rows[step-1].PlasticWork <= rows[step-2].PlasticWork {
		t.Errorf("step %d is not the first in which the plastic work falls", step)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Oedometer(sand(0, 0), cell, -0.01, 10, 1).Run(ctx); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func BenchmarkTriaxialStep(b *testing.B) {
	test := Triaxial(sand(10, 10), 100, -0.1, 1000, 1, true)
	for b.Loop() {
		must(test.Run(b.Context()))
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(1000*b.N), "ns/step")
}
