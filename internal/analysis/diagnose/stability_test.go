package diagnose

import (
	"math"
	"slices"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/tensor"
)

// examined returns the monitor of a model that has taken one increment, and the conditions that failed in it.
func examined(t *testing.T, d model.Definition, displacement func(tensor.Vec) tensor.Vec) (mon *Monitor, failed []string) {
	t.Helper()
	m := modeltest.Start(t, d, nil)
	mon = NewMonitor(m)
	deform(t, m, displacement)
	mon.Examine(Increment{Stage: "load", Step: 3, Time: 0.5, NewStep: true, Timed: true}, m.Layout.Traits())
	for _, f := range mon.Findings() {
		failed = append(failed, f.Condition)
	}
	return mon, failed
}

func monitored(law constitutive.Material) model.Definition {
	d := cube(1, law)
	d.Stability = true
	return d
}

// In pure shear, a von Mises tangent keeps H / (3 G + H) of its stiffness along the flow, which is also a band's mode.
func TestShearOfAMetalHasTheMeasuresOfItsHardening(t *testing.T) {
	for slope, want := range map[float64][]string{100: nil, 0: {"localization"}, -100: {"hill", "localization"}} {
		mon, failed := examined(t, monitored(metal(slope)), shear(0.03))
		p, left := mon.model.Stability.Of(0)[0], slope/(3*isotropic.Shear+slope)
		if !slices.Equal(failed, want) || math.Abs(p.Hill-left) > 1e-9 || math.Abs(p.Localization-left) > 1e-4 {
			t.Errorf("slope %g: %q fail, with %+v for %g", slope, failed, p.Measures, left)
		}
	}
}

func TestSofteningBreaksDruckersPostulateAndEachFailureIsReportedOnce(t *testing.T) {
	const slope, more = -100, 0.01
	mon, _ := examined(t, monitored(metal(slope)), shear(0.03))
	m := mon.model
	m.Body.Commit()
	deform(t, m, shear(more))
	mon.Examine(Increment{Stage: "load", Step: 4, Time: 0.75, NewStep: true}, m.Layout.Traits())
	eqps := math.Sqrt(3) * isotropic.Shear * more / (3*isotropic.Shear + slope)
	found, work := mon.Findings(), slope*eqps*eqps
	if len(found) != 3 || len(m.Log.Remarks()) != 3 {
		t.Fatal(found)
	}
	if f := found[2]; f.Condition != "drucker" || f.Step != 4 || f.Time != 0.75 || math.Abs(f.Value-work) > 1e-10 {
		t.Errorf("%+v, want the work %g", f, work)
	}
	if got := m.Stability.Of(0)[0].SecondOrderWork; math.Abs(got-work) > 1e-10 {
		t.Errorf("the step's second-order work is %g, want %g", got, work)
	}
}

func TestABandIsSoughtUnaskedOnlyInALawThatSoftens(t *testing.T) {
	farHalf := func(x tensor.Vec) tensor.Vec { return tensor.Vec{0.03 * max(x[2]-0.5, 0)} }
	if _, failed := examined(t, cube(2, metal(0)), farHalf); failed != nil {
		t.Error(failed)
	}
	mon, failed := examined(t, cube(2, metal(-100)), farHalf)
	if !slices.Equal(failed, []string{"localization"}) || mon.Findings()[0].At[2] < 0.5 {
		t.Error(mon.Findings())
	}
	wantSaid(t, mon.model, `stage "load", step 3: ellipticity is lost`)
}

func TestViscosityGivesABandAWidth(t *testing.T) {
	mon, _ := examined(t, monitored(must(constitutive.NewViscous(metal(-100), 0.1))), shear(0.03))
	if !modeltest.Said(mon.model, "Viscosity gives it a width") || modeltest.Said(mon.model, "depends on the mesh") {
		t.Error(mon.model.Log.Remarks())
	}
}

// The upper layer shears twice as far as the lower, and so has four times its negative second-order work.
func TestAFindingNamesItsWorstPoint(t *testing.T) {
	d := cube(2, metal(-100))
	d.Stability = true
	mon, _ := examined(t, d, func(x tensor.Vec) tensor.Vec { return tensor.Vec{0.03 * x[2]} })
	mon.model.Body.Commit()
	deform(t, mon.model, func(x tensor.Vec) tensor.Vec { return tensor.Vec{0.01 * (x[2] + max(x[2]-0.5, 0))} })
	mon.Examine(Increment{}, mon.model.Layout.Traits())
	if f := mon.Findings()[2]; f.Condition != "drucker" || f.At[2] < 0.5 {
		t.Errorf("%+v", f)
	}
}

// Under a pressure p, flow dissipates p (tan φ - tan ψ), or about that, beside the cohesion's part.
func TestDilationAboveFrictionIsReportedUnasked(t *testing.T) {
	squeeze := func(x tensor.Vec) tensor.Vec { return shear(0.2)(x).Sub(x.Scale(0.01)) }
	for dilation, want := range map[float64][]string{5: nil, 30: {"dissipation"}} {
		if _, failed := examined(t, cube(1, soil(10, dilation)), squeeze); !slices.Equal(failed, want) {
			t.Errorf("dilation %g: %q", dilation, failed)
		}
	}
}

// wrapped hides that a law is isotropic.
type wrapped struct{ constitutive.Material }

// Moduli are only a scale.
func (wrapped) Moduli(constitutive.State) (bulk, shear float64) { return 300, 700 }

func TestTheAnisotropicMeasuresOfAnIsotropicLawAreItsOwn(t *testing.T) {
	cone := must(constitutive.NewDruckerPrager(constitutive.DruckerPrager{
		Elasticity: isotropic, Alpha: 0.2, AlphaP: constitutive.Constant(0.02), K: constitutive.Linear{From: 5, Slope: 20},
	}))
	skew := func(x tensor.Vec) tensor.Vec { return tensor.Vec{0.05 * x[1], -0.02 * x[1], 0.01 * (x[0] + x[2])} }
	for _, finite := range []bool{false, true} {
		measures := func(law constitutive.Material) ([]float64, []string) {
			d := monitored(law)
			d.Finite = finite
			mon, failed := examined(t, d, skew)
			p := mon.model.Stability.Of(0)[0]
			return []float64{p.Hill, p.Localization, p.Flutter, p.Achronicity}, failed
		}
		want, wantFailed := measures(cone)
		got, failed := measures(wrapped{cone})
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 2e-4 }) || !slices.Equal(failed, wantFailed) || failed == nil {
			t.Errorf("finite %v: %v and %q, want %v and %q", finite, got, failed, want, wantFailed)
		}
	}
}

// The flow of lawtest.Plastic is along its strain. With no hardening, a band forms just where that is a shear,
// and associated flow neither flutters nor outruns elastic waves. Against its Moduli it would seem to do the last.
func TestAnOrthotropicLawIsMeasuredAgainstItsOwnElasticity(t *testing.T) {
	law := lawtest.Plastic{Elastic: lawtest.Orthotropic(), K: 0.001}
	mon, _ := examined(t, monitored(law), shear(0.01))
	if p := mon.model.Stability.Of(0)[0]; math.Abs(p.Hill) > 1e-6 || math.Abs(p.Localization) > 1e-4 || p.Flutter != 0 || p.Achronicity > 1 {
		t.Errorf("in shear: %+v", p.Measures)
	}
	mon, failed := examined(t, monitored(law), func(x tensor.Vec) tensor.Vec { return x.Scale(0.01) })
	if p := mon.model.Stability.Of(0)[0]; failed != nil || math.Abs(p.Hill) > 1e-6 || !(p.Localization > 0.01 && p.Localization < 1) {
		t.Errorf("in swelling: %q fail, with %+v", failed, p.Measures)
	}
}
