package stage_test

import (
	"math"
	"slices"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/testing/stagetest"
)

func collapse(conditions ...bc.Condition) stage.Stage {
	return stage.Stage{Procedure: stage.Collapse{}, Conditions: conditions}
}

func safety(conditions ...bc.Condition) stage.Stage {
	return stage.Stage{Procedure: stage.Safety{}, Conditions: conditions}
}

func TestCollapseScalesTheChangeOfLoadToTheYieldStress(t *testing.T) {
	for _, p := range []float64{5, 40} {
		r := cube(t, stagetest.Metal(t, 0)).Must(t, static(1, unconfined(press(4))...), collapse(press(p)))
		last, want := r.Last(), (yield-4)/(p-4)
		near(t, "the load factor", last.LoadFactor, want, 1e-6*want)
		near(t, "the bracket", last.Bracket[1], want, 2e-3*want)
		if last.Progress != 1 || last.Planned != 0 || last.Steps != len(last.Curve)-1 || r.Model.Now.Time != 2 || r.Warnings("") != nil {
			t.Errorf("%+v, and %q", last, r.Warnings(""))
		}
		near(t, "the movement", last.Curve[last.Steps].Movement, r.Displacement().Sub([3]float64{2: -4 / young}).Norm(), 1e-9)
		// The load lasts at the limit, and not at the value that was written.
		near(t, "the stress after the next stage", r.Must(t, static(1)).Model.Stress(0, 0)[2], -yield, 1e-5)
	}
}

func TestCollapseFindsThePeakOfASofteningBar(t *testing.T) {
	r := cube(t, stagetest.Metal(t, -100)).Must(t, collapse(unconfined(press(3))...))
	near(t, "the load factor", r.Last().LoadFactor, yield/3, 2e-3*yield/3)
}

func TestABarThatHardensWithoutEndHasNoLoadFactor(t *testing.T) {
	r := cube(t, stagetest.Metal(t, 300))
	notConverged(t, r.Solve(t.Context(), collapse(unconfined(press(3))...)), "still rising")
	if last := r.Last(); last.LoadFactor != 0 || !last.Caveats.Hardens {
		t.Errorf("%+v", last)
	}
}

func TestSafetyIsStrengthOverStressAndLeavesTheStateAlone(t *testing.T) {
	r := cube(t, stagetest.Metal(t, 0)).Must(t, static(1, unconfined(press(4))...))
	before := slices.Concat(r.Model.Now.Displacement, r.Model.Body.States())
	last := r.Must(t, safety()).Last()
	near(t, "the factor", last.SafetyFactor, yield/4, 1e-4)
	if !slices.Equal(before, slices.Concat(r.Model.Now.Displacement, r.Model.Body.States())) {
		t.Error("the state has changed")
	}
	if last.Steps != 1 || r.Model.Now.Time != 2 || !slices.Equal(r.Points, last.Curve) || r.Points[0].Factor != 1 {
		t.Errorf("%+v, after %v", last, r.Points)
	}
	// Plastic flow keeps the volume, which the elastic displacement does not.
	tip := r.Mechanisms[0][len(r.Mechanisms[0])-3:]
	near(t, "the mechanism's spread", tip[0]/tip[2], -0.5, 1e-4)
	near(t, "its own strength afterwards", r.Must(t, static(1, press(9))).Displacement()[2], -9/young, 1e-9)
}

func TestSafetyBelowOneIsFound(t *testing.T) {
	r := cube(t, stagetest.Metal(t, 0)).Must(t, safety(unconfined(press(3*yield))...))
	near(t, "the factor", r.Last().SafetyFactor, 1.0/3, 1e-4)
	notConverged(t, cube(t, stagetest.Metal(t, 0)).Solve(t.Context(), safety(unconfined(press(100*yield))...)), "even at 64 times")
}

// An unconfined Mohr-Coulomb bar carries 2 c (tan φ + sec φ). Davis multiplies c and tan φ by
// cos φ where there is no dilation, with the φ that is already reduced.
func TestSafetyReducesCohesionAndFrictionTogether(t *testing.T) {
	const factor, friction = 1.6, 30
	for _, davis := range []bool{false, true} {
		c, tan := yield/2/factor, math.Tan(friction*math.Pi/180)/factor
		if davis {
			c, tan = c/math.Hypot(1, tan), tan/math.Hypot(1, tan)
		}
		r := cube(t, stagetest.Soil(t, friction, 0))
		r.Must(t, static(1, unconfined(press(2*c*(tan+math.Hypot(1, tan))))...), stage.Stage{Procedure: stage.Safety{Davis: davis}})
		near(t, "the factor", r.Last().SafetyFactor, factor, 0.004)
	}
}

func TestSafetyAppliesWhatItRemovesOnTheBodysOwnStrength(t *testing.T) {
	dig := safety()
	dig.Remove = []string{"top"}
	r := heavy(t, 2, stagetest.Metal(t, 0), 4).Must(t, static(1, unconfined()...), dig)
	mean := 0.0
	for q := range 8 {
		mean += r.Model.Stress(0, q)[2] / 8
	}
	near(t, "the mean stress", mean, -2, 1e-6)
}

func TestSafetyLeavesItsDisplacementsToTheNextStage(t *testing.T) {
	side := bc.Condition{Kind: bc.Pressure, Set: "xmax", Value: bc.Number(4)}
	r := cube(t, stagetest.Metal(t, 0)).Must(t, safety(unconfined(side, stagetest.Lift(bc.Number(0.001)))...))
	near(t, "the displacement after it", r.Displacement()[2], 0, 0)
	near(t, "the displacement after the next", r.Must(t, static(1)).Displacement()[2], 0.001, 1e-12)
}
