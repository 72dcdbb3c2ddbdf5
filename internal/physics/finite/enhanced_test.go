package finite

import (
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

var (
	sheared = tensor.Mat{{1.3, 0.4, 0}, {-0.2, 0.8, 0.1}, {0.1, 0.3, 0.95}}
	extra   = tensor.Sym{0.1, -0.05, 0.02, 0.08, -0.03, 0.04}
)

func TestEnhanceAddsToGreensStrain(t *testing.T) {
	squared := func(f tensor.Mat) tensor.Sym { return Transform(new(f.T()), tensor.Sym{1, 1, 1}) }
	f, ok := Enhance(&sheared, extra)
	if gain := squared(f).Sub(squared(sheared)).Scale(0.5); !ok || !(gain.Sub(extra).Norm() < 1e-14) {
		t.Errorf("the strain gained %v, want %v", gain, extra)
	}
	if _, ok := Enhance(&sheared, tensor.Sym{-1, -1}); ok {
		t.Error("a length whose square is negative was taken")
	}
}

func TestGreenTangentIsTheDerivativeOfTheStress(t *testing.T) {
	law, err := constitutive.NewVonMises(constitutive.VonMises{Elasticity: constitutive.Young(2.6, 0.3), Yield: constitutive.Linear{From: 0.2, Slope: 0.1}})
	if err != nil {
		t.Fatal(err)
	}
	var start, end Point
	before, next := make(constitutive.State, law.StateSize()), make(constitutive.State, law.StateSize())
	start.Start(law, before, 1)
	stress := func(h float64, c *tensor.Tangent) tensor.Sym {
		f, _ := Enhance(&sheared, extra.Scale(h))
		s, flowed, err := end.UpdateGreen(&start, law, next, before, &f, &f, 1, c)
		if err != nil || !flowed {
			t.Fatal(flowed, err)
		}
		return s
	}
	const h = 1e-6
	var c tensor.Tangent
	slope := stress(h, &c).Sub(stress(-h, &c)).Scale(0.5 / h)
	stress(0, &c)
	if got := c.Apply(extra); !(got.Sub(slope).Norm() < 1e-8) {
		t.Errorf("the tangent gives %v, and differences %v", got, slope)
	}
}
