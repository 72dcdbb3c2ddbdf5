package diagnose

import (
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/tensor"
)

func strained(t *testing.T, d model.Definition, displacement func(tensor.Vec) tensor.Vec) *model.Model {
	t.Helper()
	m := modeltest.Start(t, d, nil)
	deform(t, m, displacement)
	m.Body.Commit()
	return m
}

// A strain along one axis has the size sqrt(5) / 3 of it, and a shear 1 / sqrt(3) of its angle.
func TestTheElasticStrainIsTheTrueOneForAnyLinearLaw(t *testing.T) {
	stretch := func(axis int, by float64) func(tensor.Vec) tensor.Vec {
		return func(x tensor.Vec) (u tensor.Vec) {
			u[axis] = by * x[axis]
			return u
		}
	}
	for name, law := range map[string]constitutive.Material{
		"isotropic": must(constitutive.NewElastic(isotropic)), "orthotropic": lawtest.Orthotropic(), "unsymmetric": lawtest.Unsymmetric(true),
	} {
		t.Run(name, func(t *testing.T) {
			for _, c := range []struct {
				displacement func(tensor.Vec) tensor.Vec
				words        string
			}{
				{stretch(0, 0.24), ""}, {stretch(0, 0.3), "elastic strain reaches 0.224,"}, {stretch(2, -0.3), "elastic strain reaches 0.224,"},
				{shear(0.34), ""}, {shear(0.36), "elastic strain reaches 0.208,"},
			} {
				m := strained(t, cube(1, law), c.displacement)
				new(StrainCheck).Check(m, Stage{}, true)
				new(StrainCheck).Check(m, Stage{Name: "later"}, true)
				wantSaid(t, m, c.words)
			}
		})
	}
}

func TestPlasticStrainWarnsByItsShareOfTheBody(t *testing.T) {
	layer := func(x tensor.Vec) tensor.Vec { return tensor.Vec{0.8 * max(x[2]-0.75, 0)} }
	m := strained(t, cube(4, metal(0)), layer)
	new(StrainCheck).Check(m, Stage{"dig", "deck:4"}, true)
	wantSaid(t, m, `deck:4: stage "dig": the plastic strain is over 0.2 in 25% of the body`)

	m = strained(t, cube(4, metal(0)), layer)
	m.Now.Collapsed = true
	new(StrainCheck).Check(m, Stage{}, true)
	wantSaid(t, m, "")
}

func TestARotationWarnsAndATranslationDoesNot(t *testing.T) {
	turn := func(x tensor.Vec) tensor.Vec { return tensor.Vec{-0.5 * x[1], 0.5 * x[0]} }
	for _, c := range []struct {
		finite       bool
		displacement func(tensor.Vec) tensor.Vec
		words        string
	}{{false, turn, "has moved 0.5 against another"}, {true, turn, ""}, {false, func(tensor.Vec) tensor.Vec { return tensor.Vec{9, -9} }, ""}} {
		d := cube(1, metal(0))
		d.Finite = c.finite
		m := strained(t, d, c.displacement)
		new(StrainCheck).Check(m, Stage{}, true)
		wantSaid(t, m, c.words)
	}
}

func TestWithinAStageStrainsAreLookedAtWhenTheMovementHasDoubled(t *testing.T) {
	m, check := modeltest.Start(t, cube(1, must(constitutive.NewElastic(isotropic))), nil), new(StrainCheck)
	for _, words := range []string{"", "", "", "reaches 0.381"} { // 0.3, 0.42, 0.54 and 0.66
		more := 0.12
		if check.movement == 0 {
			more = 0.3
		}
		deform(t, m, shear(more))
		m.Body.Commit()
		check.Check(m, Stage{}, false)
		wantSaid(t, m, words)
	}
}
