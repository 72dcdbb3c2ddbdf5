package constitutive

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/fem/tensor"
)

func sand(dilation Curve, match Match) Material {
	p := soil(Constant(10), Constant(30), dilation)
	p.Match = match
	return must(NewDruckerPrager(p))
}

// At 30 degrees Mohr-Coulomb's strength is major = 3 minor + 2 sqrt(3) c.
var unconfined = 20 * math.Sqrt(3)

func TestTriaxialMatches(t *testing.T) {
	for _, psi := range []float64{30, 10, 0, -5} {
		sin := math.Sin(psi * math.Pi / 180)
		m := sand(Constant(psi), MatchCompression)
		s := uniaxial(t, m, started(t, m, hydrostatic(-100)), -0.03, 20)
		near(t, "compression", -s.Stress()[0], 300+unconfined, 1e-9)
		near(t, "dilatancy", s.PlasticStrain().Trace()/s.Eqps(), 6*sin/(3-sin), 1e-12)

		m = sand(Constant(psi), MatchExtension)
		s = uniaxial(t, m, started(t, m, hydrostatic(-100)), 0.02, 20)
		near(t, "extension", -s.Stress()[0], (100-unconfined)/3, 1e-9)
		near(t, "dilatancy", s.PlasticStrain().Trace()/s.Eqps(), 6*sin/(3+sin), 1e-12)
	}
}

// Steady flow in plane strain, along Mohr-Coulomb's own direction, ends on its surface.
func TestPlaneStrainMatch(t *testing.T) {
	m := sand(nil, MatchPlaneStrain)
	s := started(t, m, hydrostatic(-100))
	for range 200 {
		s = advance(t, m, s, tensor.Sym{-0.01, 0, 0.03}).next
	}
	near(t, "major stress", -s.Stress()[0], -3*s.Stress()[2]+unconfined, 1e-8)
}

func TestApex(t *testing.T) {
	apex := 10 * math.Sqrt(3) // c / tan(phi)
	for _, psi := range []float64{30, 0, -10} {
		for _, strain := range []tensor.Sym{hydrostatic(0.015), {0.02, 0.015, 0.01, 0.002}} {
			m := sand(Constant(psi), MatchCompression)
			s := advance(t, m, started(t, m, hydrostatic(-100)), strain)
			nearSym(t, "stress", *s.next.Stress(), hydrostatic(apex), 1e-12)
			near(t, "plastic volume", s.next.PlasticStrain().Trace(), 0.045-(100+apex)/moduli.Bulk, 1e-15)
			if s.tangent != (tensor.Tangent{}) {
				t.Fatalf("a fixed apex has the tangent %v", s.tangent)
			}
		}
	}
}

func TestHydrostaticTensionOnAHardeningCone(t *testing.T) {
	m := must(NewDruckerPrager(soil(Linear{10, 1e3}, Voce{30, 40, 10, 0}, Constant(0))))
	s := advance(t, m, started(t, m, tensor.Sym{}), hydrostatic(0.01)).next
	nearSym(t, "stress", *s.Stress(), hydrostatic(10*math.Sqrt(3)), 1e-12)
	near(t, "eqps", s.Eqps(), 0, 0)
}

func TestReturnIsContinuousAtTheApex(t *testing.T) {
	const alpha, k, rootJ2 = 0.2, 10, 50
	for _, alphaP := range []float64{alpha, 0, -0.05} {
		m := must(NewDruckerPrager(DruckerPrager{Elasticity: moduli, Alpha: alpha, K: Constant(k), AlphaP: Constant(alphaP)}))
		edge := k/alpha + 9*moduli.Bulk*alphaP*rootJ2/moduli.Shear // the trial I1 that just reaches the apex
		for ulps := -8.0; ulps <= 8; ulps++ {
			strain := hydrostatic(edge * (1 + ulps*0x1p-52) / (9 * moduli.Bulk))
			strain[3] = math.Sqrt2 * rootJ2 / (2 * moduli.Shear)
			s := advance(t, m, started(t, m, tensor.Sym{}), strain)
			nearSym(t, "stress", *s.next.Stress(), hydrostatic(k/alpha/3), 1e-11)
		}
	}
}

// No smaller multiplier reaches the cone than the one taken, nor any at all before the apex.
func TestConeTakesTheLeastRoot(t *testing.T) {
	for _, p := range []DruckerPrager{
		soil(points(0, 10, 0.002, 300, 0.0021, 0), Constant(30), Constant(-10)),
		soil(Voce{10, 200, 2000, -4e4}, Constant(30), Constant(0)),
		matched(MatchExtension),
	} {
		for _, s := range randomSteps(t, must(NewDruckerPrager(p))) {
			trial := s.prev.Stress().Add(elasticStress(s.strain))
			for i := 0; s.flowed && i < 100; i++ {
				x := (s.next.Eqps() - s.prev.Eqps()) * float64(i) / 100
				alpha, k, alphaP := textbookCone(&p, s.prev.Eqps()+x)
				multiplier := math.Sqrt(3) * x
				f := trial.Q()/math.Sqrt(3) - moduli.Shear*multiplier + alpha*(trial.Trace()-9*moduli.Bulk*alphaP*multiplier) - k
				if f < 0 {
					t.Fatalf("f = %g at %d%% of the return from %v by %v", f, i, s.prev, s.strain)
				}
			}
		}
	}
}

func TestFrictionlessConeIsVonMises(t *testing.T) {
	mises := must(NewVonMises(VonMises{Elasticity: moduli, Yield: Linear{20, 600}}))
	for _, friction := range []Constant{0, 1e-9} {
		m := must(NewDruckerPrager(soil(Linear{10, 300}, friction, nil)))
		for _, s := range randomSteps(t, mises) {
			nearSym(t, "stress", *advance(t, m, s.prev, s.strain).next.Stress(), *s.next.Stress(), 1e-9*s.size())
		}
	}
}

// The limestone of Pucik, Brannon and Burghardt (2015) is stiffer in loading than in unloading.
func TestLimestoneLoadingModulus(t *testing.T) {
	const alpha, k, bulk = 0.315, 5.066, 20e3
	m := must(NewDruckerPrager(DruckerPrager{Elasticity: Young(30e3, 0.25), Alpha: alpha, K: Constant(k), AlphaP: Constant(0)}))
	lateral := (100/math.Sqrt(3) - 100*alpha - k) / (1/math.Sqrt(3) + 2*alpha)
	s := advance(t, m, started(t, m, tensor.Sym{-100, -lateral, -lateral}), tensor.Sym{2e-5})
	near(t, "modulus", (s.next.Stress()[0]+100)/2e-5, bulk*(1+2*math.Sqrt(3)*alpha), 1e-6)
}

func TestDruckerPragerStart(t *testing.T) {
	m := sand(Constant(0), MatchCompression)
	s := started(t, m, tensor.Sym{-334.7, -100, -100})
	near(t, "q", s.Stress().Q(), 12*math.Sqrt(3)+1.2*534.7/3, 1e-12)
	near(t, "p", s.Stress().P(), 534.7/3, 1e-12)
	nearSym(t, "apex", *started(t, m, hydrostatic(17.322)).Stress(), hydrostatic(10*math.Sqrt(3)), 1e-13)
	for _, stress := range []tensor.Sym{{-336, -100, -100}, hydrostatic(17.4)} {
		if err := m.Start(s, stress); !errors.Is(err, ErrOutsideSurface) {
			t.Errorf("Start at %v: %v", stress, err)
		}
	}
}

func TestUnboundedAngleFailsOnlyWhenReached(t *testing.T) {
	m := must(NewDruckerPrager(soil(Constant(10), Linear{30, 600}, Constant(0))))
	s := advance(t, m, started(t, m, hydrostatic(-100)), tensor.Sym{3: 0.05}).next
	if _, err := m.Update(s, s, &tensor.Sym{3: 0.2}, 1, nil); err == nil || !strings.Contains(err.Error(), "friction must be below 90") {
		t.Fatalf("got %v", err)
	}
}

// Doubtful is true of exactly those cones whose random steps dissipate negatively.
func TestDoubtfulCones(t *testing.T) {
	decaying := Voce{35, 20, 30, 0}
	for name, p := range map[string]DruckerPrager{
		"no dilation":              soil(Constant(10), Constant(30), Constant(0)),
		"contracting":              soil(Constant(10), Constant(30), Constant(-10)),
		"contracting in the end":   soil(Constant(10), Constant(30), points(0, 10, 0.01, -10)),
		"contracting, no cohesion": soil(Constant(0), Constant(30), Constant(-10)),
		"contracting cylinder":     soil(Constant(10), Constant(0), Constant(-10)),
		"dilation above friction":  soil(Constant(10), Constant(10), Constant(30)),
		"tables that cross":        soil(Constant(10), points(0, 30, 0.01, 10), points(0, 25, 0.02, 20)),
		"tables that do not":       soil(Constant(10), points(0, 30, 0.01, 10), points(0, 25, 0.01, 5)),
		"one curve twice":          soil(Constant(10), decaying, decaying),
	} {
		m := must(NewDruckerPrager(p))
		seen := slices.ContainsFunc(randomSteps(t, m), func(s *step) bool { return Doubts(m, s.next, s.prev) != 0 })
		if seen != m.Traits().Doubtful {
			t.Errorf("%s: a doubt was seen: %v, but Doubtful = %v", name, seen, m.Traits().Doubtful)
		}
	}
}

func TestNoStiffnessAtTheApex(t *testing.T) {
	m := must(NewDruckerPrager(soil(Constant(10), Constant(30), Constant(5))))
	s := advance(t, m, started(t, m, tensor.Sym{}), tensor.Sym{0.01, 0.012, 0.01, 0.001})
	got := m.(*druckerPrager).stiffness
	Continuum(m, s.next, s.flowed, &got)
	if got != (tensor.Tangent{}) {
		t.Fatalf("the continuum tangent is %v", got)
	}
}
