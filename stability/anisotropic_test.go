package stability

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/tensor"
)

func TestAMultipleOfAnOrthotropicTangent(t *testing.T) {
	for _, share := range []float64{1, 0.5, 1.2} {
		var c tensor.Tangent
		for i := range c {
			c[i] = tensor.Sym(lawtest.Stiffness[i]).Scale(share)
		}
		got := MeasureAnisotropic(&c, &lawtest.Stiffness, tensor.Sym{})
		near(t, "Hill", got.Hill, share, 1e-12)
		near(t, "localization", got.Localization, share*share*share, 1e-9)
		near(t, "achronicity", got.Achronicity, share, 1e-6)
		near(t, "flutter", got.Flutter, 0, 0)
	}
	if got := MeasureAnisotropic(&lawtest.Stiffness, new(tensor.Tangent), tensor.Sym{}); !math.IsNaN(got.Hill) {
		t.Errorf("against no stiffness: %+v", got)
	}
}

// Perfect plasticity that flows along sym(a ⊗ n) admits a band of normal n or a, whatever the elasticity.
func TestBandInAnOrthotropicSolid(t *testing.T) {
	flow, c := tensor.Sym{3: 1}, lawtest.Stiffness
	lost := c.Apply(flow)
	for i := range c {
		c[i] = tensor.Sym(c[i]).Sub(lost.Scale(lost[i] / lost.Dot(flow)))
	}
	got := MeasureAnisotropic(&c, &lawtest.Stiffness, tensor.Sym{})
	near(t, "localization", got.Localization, 0, 1e-4)
	near(t, "normal", max(math.Abs(got.BandNormal[0]), math.Abs(got.BandNormal[1])), 1, 1e-4)
	near(t, "Hill", got.Hill, 0, 0)
	near(t, "achronicity", got.Achronicity, 1, 1e-4)
}

func TestAnisotropicMeasuresOfAnIsotropicSolid(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 9))
	for i := range 12 {
		s := drawLoaded(r, i%6)
		got, want := MeasureAnisotropic(&s.c, &s.elastic, s.kirchhoff), s.measure()
		near(t, "Hill", got.Hill, want.Hill, 1e-8)
		near(t, "localization", got.Localization, want.Localization, 2e-4)
		near(t, "achronicity", got.Achronicity, want.Achronicity, 2e-4)
		near(t, "flutter", got.Flutter, want.Flutter, 2e-4)
	}
}
