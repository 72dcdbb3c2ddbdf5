package constitutive_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/tensor"
)

func expectTangent(t *testing.T, what string, got, want *tensor.Tangent, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(tensor.Sym(got[i]).Sub(want[i]).Norm() <= tolerance) {
			t.Fatalf("%s: row %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func strained(t *testing.T, m constitutive.Material, strain tensor.Sym) constitutive.State {
	t.Helper()
	s := make(constitutive.State, m.StateSize())
	if err := m.Start(s, tensor.Sym{}); err != nil {
		t.Fatal(err)
	}
	if _, err := m.Update(s, s, &strain, 1, nil); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEmbeddingALawPromisesNothing(t *testing.T) {
	m := lawtest.Orthotropic()
	if !constitutive.IsLinear(m.Material) || !constitutive.IsIsotropic(m.Material) {
		t.Error("the isotropic elastic material is not known for what it is")
	}
	if constitutive.IsLinear(m) || constitutive.IsIsotropic(m) {
		t.Error("a law has inherited a promise")
	}
	for says, want := range map[constitutive.Traits]bool{
		{Linear: true}: true, {}: false, {Linear: true, Plastic: true}: false,
		{Linear: true, VariableModuli: true}: false, {Linear: true, RateDependent: true}: false,
	} {
		if constitutive.IsLinear(lawtest.Declared{Material: m, Says: says}) != want {
			t.Errorf("%+v: IsLinear should be %v", says, want)
		}
	}
}

// The plastic law has no tolerance, so about half of its states flow again under no strain.
func TestTangentsOfALawThatDeclaresNone(t *testing.T) {
	plastic := lawtest.Plastic{Elastic: lawtest.Orthotropic(), K: 0.01}
	viscous, err := constitutive.NewViscous(plastic, 0.5)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		var strain tensor.Sym
		for i := range strain {
			strain[i] = 0.1 * random.NormFloat64()
		}
		for _, m := range []constitutive.Material{plastic, viscous} {
			s := strained(t, m, strain)
			var got, want tensor.Tangent
			constitutive.ElasticTangent(m, s, &got)
			expectTangent(t, "elastic", &got, &lawtest.Stiffness, 1e-12)
			elastic := strain.Sub(s.PlasticStrain())
			if got := constitutive.ElasticStrain(m, s, *s.Stress()); !(got.Sub(elastic).Norm() < 1e-14) {
				t.Fatalf("the elastic strain is %v, want %v", got, elastic)
			}
			if got, want := constitutive.StoredEnergy(m, s), s.Stress().Dot(elastic)/2; !(math.Abs(got-want) < 1e-12*want) {
				t.Fatalf("the energy is %g, want %g", got, want)
			}
			_, onSurface := constitutive.Inviscid(m, s)
			stress := *onSurface.Stress()
			for i := range want { // C - stress⊗stress / K²
				want[i] = tensor.Sym(lawtest.Stiffness[i]).Sub(stress.Scale(stress[i] / (plastic.K * plastic.K)))
			}
			constitutive.Continuum(m, s, true, &got)
			expectTangent(t, "continuum", &got, &want, 1e-6)
		}
	}
}

// kelvin has a dashpot beside its spring, and so no tangent for a step of no time.
type kelvin struct{ lawtest.Elastic }

func (m kelvin) Update(next, prev constitutive.State, strain *tensor.Sym, dt float64, c *tensor.Tangent) (bool, error) {
	for i := range m.C {
		m.C[i][i] += 1 / dt
	}
	return m.Elastic.Update(next, prev, strain, dt, c)
}

func TestElasticTangentFallsBack(t *testing.T) {
	m := lawtest.Orthotropic()
	var got, isotropic tensor.Tangent
	constitutive.ElasticTangent(kelvin{m}, make(constitutive.State, 6), &got)
	expectTangent(t, "the spring", &got, &lawtest.Stiffness, 1e-12)

	softening := lawtest.Stiffening{Elastic: m, Rate: -1}
	constitutive.ElasticTangent(softening, strained(t, softening, tensor.Sym{1}), &got)
	expectTangent(t, "past the peak", &got, &lawtest.Stiffness, 1e-12)

	m.C = tensor.Tangent{}
	constitutive.ElasticTangent(m, make(constitutive.State, 6), &got)
	constitutive.ElasticTangent(m.Material, make(constitutive.State, 6), &isotropic)
	expectTangent(t, "with no stiffness", &got, &isotropic, 0)
}

func TestReducedAsksTheLaw(t *testing.T) {
	plastic, halved := lawtest.Plastic{Elastic: lawtest.Orthotropic(), K: 0.01}, constitutive.Reduction{Factor: 2}
	viscous, err := constitutive.NewViscous(plastic, 0.5)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := constitutive.Reduced(viscous, halved); err != nil || got.(lawtest.Plastic).K != 0.005 {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := constitutive.Reduced(plastic.Elastic, halved); err != nil || got != plastic.Elastic {
		t.Errorf("an elastic law became %v, %v", got, err)
	}
	_, err = constitutive.Reduced(lawtest.Declared{Material: plastic, Says: plastic.Traits()}, halved)
	if err == nil || !strings.Contains(err.Error(), "ellipsoid") || !strings.Contains(err.Error(), "Reducible") {
		t.Errorf("a law that cannot be reduced gives %v", err)
	}
}

func TestCheckNamesWhatAStateLacks(t *testing.T) {
	plastic := lawtest.Plastic{Elastic: lawtest.Orthotropic()}
	short := lawtest.Declared{Material: plastic.Elastic, Says: plastic.Traits()}
	for want, m := range map[string]constitutive.Material{
		"no law":         nil,
		"plastic strain": short,
		"Backstress":     lawtest.Declared{Material: plastic, Says: constitutive.Traits{Plastic: true, Kinematic: true}},
	} {
		if err := constitutive.Check(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a word of %q", err, want)
		}
	}
	if _, err := constitutive.NewViscous(short, 1); err == nil {
		t.Error("viscosity was given to a law with no plastic strain")
	}
	if err := constitutive.Check(plastic); err != nil {
		t.Error(err)
	}
}

// remembering is an elastic law that sums its strain in its state, from the given number on.
type remembering struct {
	constitutive.Material
	at int
}

func (remembering) StateSize() int { return 20 }

func (m remembering) Update(next, prev constitutive.State, strain *tensor.Sym, dt float64, tangent *tensor.Tangent) (bool, error) {
	*(*tensor.Sym)(next[m.at:]) = tensor.Sym(prev[m.at:]).Add(*strain)
	return m.Material.Update(next[:6], prev[:6], strain, dt, tangent)
}

func TestALawThatCannotFlowMustLeaveThePlasticStrainZero(t *testing.T) {
	elastic, err := constitutive.NewElastic(constitutive.Young(1, 0))
	if err != nil {
		t.Fatal(err)
	}
	if err := constitutive.Check(remembering{elastic, 6}); err == nil || !strings.Contains(err.Error(), "numbers 6 to 13") {
		t.Errorf("got %v", err)
	}
	if err := constitutive.Check(remembering{elastic, 14}); err != nil {
		t.Error(err)
	}
}
