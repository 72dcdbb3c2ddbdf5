package constitutive

import (
	"math"
	"testing"

	"example.com/fem/tensor"
)

func TestReserve(t *testing.T) {
	elasticity := Young(1000, 0.3)
	plateau, _ := NewTable([][2]float64{{0, 2}, {0.1, 2}, {3, 5}, {4, 1}})
	rising, _ := NewTable([][2]float64{{0, 0}, {0.1, 30}})
	built := func(m Material, err error) Material {
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	mises := func(yield Curve, terms ...Kinematic) Material {
		return built(NewVonMises(VonMises{Elasticity: elasticity, Yield: yield, Kinematic: terms}))
	}
	for name, c := range map[string]struct {
		law  Material
		want float64
	}{
		"elastic":       {built(NewElastic(elasticity)), 0},
		"perfect":       {mises(Constant(2)), 0},
		"softening":     {mises(Linear{2, -1}), 0},
		"a far peak":    {mises(plateau), 3},
		"endless":       {mises(Linear{2, 7}), 7},
		"viscous":       {built(NewViscous(mises(plateau), 1)), 3},
		"a backstress":  {mises(Constant(2), Kinematic{C: 400, Gamma: 100}), 4},
		"a cone's k":    {built(NewDruckerPrager(DruckerPrager{Elasticity: elasticity, Alpha: 0.1, K: plateau})), 3 * math.Sqrt(3)},
		"friction at p": {built(NewMohrCoulomb(MohrCoulomb{Elasticity: elasticity, Cohesion: Constant(1), Friction: rising, Dilation: Constant(0)})), math.Sqrt(3) + 8},
	} {
		s := make(State, c.law.StateSize())
		if err := c.law.Start(s, tensor.Sym{-10, -10, -10}); err != nil {
			t.Fatal(err)
		}
		if got := Reserve(c.law, s); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}
