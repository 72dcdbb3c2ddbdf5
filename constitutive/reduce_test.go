package constitutive

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/fem/tensor"
)

func TestReducedAnglesAndTheirSlopes(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 17))
	cohesion, friction, dilation := Voce{15, 5, 30, 2}, Voce{25, 38, 20, 0}, Voce{24, 0, 15, 0}
	for range 200 {
		r, x := Reduction{Factor: 0.5 + 2*random.Float64(), Davis: random.IntN(2) == 0}, 0.001+0.2*random.Float64()
		c, tanPhi := valueAt(cohesion, x)/r.Factor, math.Tan(valueAt(friction, x)*degree)/r.Factor
		phi := math.Atan(tanPhi)
		want := []float64{c, phi / degree, min(valueAt(dilation, x), phi/degree)}
		if r.Davis {
			psi := math.Atan(math.Tan(valueAt(dilation, x)*degree) / r.Factor)
			share := math.Cos(phi) * math.Cos(psi) / (1 - math.Sin(phi)*math.Sin(psi))
			want = []float64{share * c, math.Atan(share*tanPhi) / degree}
		}
		var got [3]Curve
		got[0], got[1], got[2] = r.angles(cohesion, friction, dilation)
		if (got[2] == nil) != r.Davis {
			t.Fatalf("%+v: only Davis's law is associated", r)
		}
		for i := range want {
			const h = 1e-7
			value, slope := got[i].At(x)
			difference := (valueAt(got[i], x+h) - valueAt(got[i], x-h)) / (2 * h)
			if !(math.Abs(value-want[i]) < 1e-11 && math.Abs(slope-difference) < 1e-5*(1+math.Abs(slope))) {
				t.Errorf("%+v, curve %d at %g: %g with slope %g, want %g with %g", r, i, x, value, slope, want[i], difference)
			}
		}
	}
}

// At a factor of one, every law that has a strength is itself, less its viscosity.
func TestReducedByOneIsTheLawItself(t *testing.T) {
	strain := tensor.Sym{1e-3, -4e-3, 5e-4, 3e-3, -1e-3, 2e-3}
	for _, l := range laws {
		m := l.build(1)
		given := m
		if m.Traits().Plastic {
			given = must(NewViscous(m, 10))
		}
		reduced, err := Reduced(given, Reduction{Factor: 1})
		if strings.HasPrefix(l.name, "clay") {
			if err == nil || !strings.Contains(err.Error(), m.Traits().Name) {
				t.Errorf("%s should be refused by name: %v", l.name, err)
			}
			continue
		}
		if err != nil {
			t.Errorf("%s: %v", l.name, err)
			continue
		}
		if strings.Contains(l.name, "dilating") {
			continue // its dilation is capped at its friction
		}
		var states [2]State
		for i, law := range []Material{m, reduced} {
			states[i] = make(State, m.StateSize())
			if err := law.Start(states[i], tensor.Sym{}); err != nil {
				t.Fatal(l.name, err)
			}
			if _, err := law.Update(states[i], states[i], &strain, 1, nil); err != nil {
				t.Fatal(l.name, err)
			}
		}
		for i, want := range states[0] {
			if !(math.Abs(states[1][i]-want) <= 1e-8*(1+math.Abs(want))) {
				t.Errorf("%s: entry %d of the state is %g, want %g", l.name, i, states[1][i], want)
			}
		}
		if m.Traits().Softens && !reduced.Traits().Softens {
			t.Errorf("%s no longer says that it softens", l.name)
		}
	}
}

func TestReducedRefusesAnImpossibleFactor(t *testing.T) {
	for _, factor := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		if _, err := Reduced(laws[0].build(1), Reduction{Factor: factor}); err == nil {
			t.Errorf("a factor of %g is accepted", factor)
		}
	}
}

func TestReducedLawsStillRefuseARightAngle(t *testing.T) {
	friction := Linear{30, 600}
	for _, m := range []Material{
		must(NewDruckerPrager(soil(Constant(10), friction, Constant(0)))),
		must(NewMohrCoulomb(mohr(Constant(10), friction, Constant(0)))),
	} {
		reduced := must(Reduced(m, Reduction{Factor: 1.5}))
		s := started(t, reduced, hydrostatic(-100))
		if _, err := reduced.Update(s, s, &tensor.Sym{3: 0.2}, 1, nil); err == nil || !strings.Contains(err.Error(), "friction must be below 90") {
			t.Errorf("%s: got %v, with eqps = %g", m.Traits().Name, err, s.Eqps())
		}
	}
}

// The choice of linear solver must not change when a metal gains viscosity or backstresses, or loses strength.
func TestOnlyMetalsAreWellConditioned(t *testing.T) {
	for _, l := range laws {
		m := l.build(1)
		forms := []Material{m}
		if m.Traits().Plastic {
			forms = append(forms, must(NewViscous(m, 1)))
		}
		if reduced, err := Reduced(m, Reduction{Factor: 1.2}); err == nil {
			forms = append(forms, reduced)
		}
		for _, form := range forms {
			if got := form.Traits().WellConditioned; got != strings.HasPrefix(l.name, "mises/") {
				t.Errorf("%s as %T: WellConditioned = %v", l.name, form, got)
			}
		}
	}
}
