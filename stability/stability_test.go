package stability

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/tensor"
)

var draws = flag.Int("draws", 4, "tangents of each kind to check against the dense sweep")

// both returns the measures by the two routes.
func (s *sample) both() map[string]Measures {
	return map[string]Measures{
		"Measure":        Measure(&s.c, s.bulk, s.shear),
		"MeasureCoaxial": MeasureCoaxial(&s.c, s.stress, s.bulk, s.shear),
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

func degrees(a, b tensor.Vec) float64 { return math.Atan2(a.Cross(b).Norm(), a.Dot(b)) * 180 / math.Pi }

// forEachKind runs check on count seeded tangents of every kind, a sixth of them with -short.
func forEachKind(t *testing.T, count int, check func(t *testing.T, k kind, s sample)) {
	if testing.Short() {
		count = (count + 5) / 6
	}
	for seed, k := range kinds {
		t.Run(k.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(uint64(seed), uint64(count)))
			for i := range count {
				s := k.build(newDraw(r)).turned(r)
				check(t, k, s)
				if t.Failed() {
					t.Fatalf("at draw %d, with K/G = %g", i, s.bulk/s.shear)
				}
			}
		})
	}
}

// witnesses returns the directions in which the search finds its extremes.
func (s *sample) witnesses() (directions []tensor.Vec) {
	ref, _ := newReference(&s.c, s.bulk, s.shear)
	c := s.c
	for i := range c {
		c[i] = tensor.Sym(c[i]).Scale(ref.unit)
	}
	for _, top := range newAcoustic(&c, ref).maxima(hemisphere) {
		if top.n != (tensor.Vec{}) {
			directions = append(directions, top.n)
		}
	}
	return directions
}

func TestExtremesMatchADenseSweep(t *testing.T) {
	forEachKind(t, *draws, func(t *testing.T, _ kind, s sample) {
		want := s.sweep()
		// A region too thin for the sweep counts once the oracle has confirmed it.
		for _, n := range s.witnesses() {
			for g, v := range s.pointwise(n) {
				want[g].value = max(want[g].value, v)
			}
		}
		for route, m := range s.both() {
			near(t, route+": hill", m.Hill, s.hill(), 1e-8*(1+math.Abs(m.Hill)))
			near(t, route+": localization", m.Localization, -want[0].value, 1e-4)
			near(t, route+": flutter", m.Flutter, want[1].value, 1e-4)
			near(t, route+": achronicity", m.Achronicity, want[2].value, 1e-4)
			near(t, route+": localization at the normal", -s.pointwise(m.BandNormal)[0], m.Localization, 1e-5)
			near(t, route+": length of the normal", m.BandNormal.Norm(), 1, 1e-12)
		}
	})
}

func TestTheTwoRoutesAgreeAndRoundingRaisesNoAlarm(t *testing.T) {
	forEachKind(t, 4**draws, func(t *testing.T, k kind, s sample) {
		routes := s.both()
		general, fast := routes["Measure"], routes["MeasureCoaxial"]
		near(t, "hill", fast.Hill, general.Hill, 1e-8*(1+math.Abs(fast.Hill)))
		near(t, "localization", fast.Localization, general.Localization, 1e-5)
		near(t, "flutter", fast.Flutter, general.Flutter, 5e-5)
		near(t, "achronicity", fast.Achronicity, general.Achronicity, 1e-5)
		for route, m := range routes {
			if k.calm && m.Flutter != 0 || k.associated && m.Achronicity > 1 {
				t.Errorf("%s: a false alarm in %+v", route, m)
			}
			for _, component := range m.BandNormal {
				if component > 1e-4 {
					break
				} else if component < -1e-4 {
					t.Errorf("%s: the normal %v has the wrong sign", route, m.BandNormal)
				}
			}
		}
	})
}

func TestTheUsualTangentsNeedNoSearch(t *testing.T) {
	forEachKind(t, 600, func(t *testing.T, k kind, s sample) {
		ref, _ := newReference(&s.c, s.bulk, s.shear)
		o := orthotropic{reference: ref}
		aligned := o.align(&s.c, &s.stress)
		if _, round := o.roundPlane(); k.closed && (!aligned || !o.rankOne() && !round) {
			t.Error("no closed form was found")
		}
	})
}

// Rudnicki and Rice (1975): the critical hardening modulus, and the band's angle.
func TestRudnickiAndRice(t *testing.T) {
	r := rand.New(rand.NewPCG(19, 75))
	for range 40 {
		nu, mu, beta, middle := 0.45*r.Float64(), 0.6*r.Float64(), 0.3*r.Float64(), 0.8*r.Float64()-0.4
		bulk := 2 * (1 + nu) / (3 * (1 - 2*nu))
		// The deviator over the equivalent shear stress.
		top, bottom := (-middle+math.Sqrt(4-3*middle*middle))/2, (-middle-math.Sqrt(4-3*middle*middle))/2
		stress := tensor.Sym{top, middle, bottom}
		critical := (1 + nu) * ((beta-mu)*(beta-mu)/(9*(1-nu)) - square(middle+(beta+mu)/3)/2)
		xi := (1+nu)*(beta+mu)/3 - middle*(1-nu)
		angle := math.Atan(math.Sqrt((xi - bottom) / (top - xi)))
		for _, h := range []float64{critical - 0.05, critical, critical + 0.05} {
			s := plastic(bulk, h, stress, cone(stress, mu, beta))
			for route, m := range s.both() {
				near(t, route+": localization", m.Localization, (h-critical)/(h+1+bulk*mu*beta), 1e-9)
				near(t, route+": degrees off the normal", degrees(m.BandNormal, tensor.Vec{math.Sin(angle), 0, math.Cos(angle)}), 0, 0.01)
				if h == critical && m.Localization != 0 {
					t.Errorf("%s: localization is %g at the critical modulus", route, m.Localization)
				}
			}
		}
	}
}

// Near a triaxial state the bands lie on a ridge that is almost level.
func TestBothRoutesChooseTheSameBand(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 60 {
		d := newDraw(r)
		d.stress[1] = 1 - math.Pow(10, -4*r.Float64())
		s := d.plastic(cone(d.stress, d.mu/2, d.beta/2)).turned(r)
		m := s.both()
		near(t, "the angle between the normals", degrees(m["Measure"].BandNormal, m["MeasureCoaxial"].BandNormal), 0, 0.25)
	}
}

func TestPerfectAssociatedPlasticityIsExactlyNeutral(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 60 {
		d := newDraw(r)
		d.h = 0
		s := d.plastic(face(0, 2, d.mu, d.mu)).turned(r)
		for route, m := range s.both() {
			if m.Hill != 0 || m.Localization != 0 {
				t.Fatalf("%s: %+v", route, m)
			}
		}
	}
}

func TestElasticTangent(t *testing.T) {
	for _, bulk := range []float64{0.1, 2, 1e5} {
		s := plastic(bulk, 0, tensor.Sym{1, 2, 3, 4, 5, 6})
		for route, m := range s.both() {
			near(t, route+": hill", m.Hill, Elastic().Hill, 1e-9)
			near(t, route+": localization", m.Localization, Elastic().Localization, 1e-9)
			near(t, route+": flutter", m.Flutter, Elastic().Flutter, 0)
			near(t, route+": achronicity", m.Achronicity, Elastic().Achronicity, 0)
		}
	}
}

// Take the tangent Ce - a ⊗ b, with a = (p I + s) and b = (p I - s), for a shear s of size τ.
// A has G and G + μ, where μ² - (L - X - Y) μ - L Y = 0, X = p² - σ² and Y = σ² - |s n|².
// With p² = L + τ² and n across the shear, σ = 0 and μ = ± i τ √L, which is the most.
func TestFlutterOfANonCoaxialTangent(t *testing.T) {
	const bulk, shear, l = 5.0 / 3, 1.0, 2.0
	for _, tau := range []float64{0.5, 0.05, 0.001} {
		s := sample{isotropic(bulk, shear), tensor.Sym{3, 2, 1}, bulk, shear}
		p, slip := identity.Scale(math.Sqrt(l+tau*tau)), tensor.FromComponents([6]float64{3: tau})
		for i, a := range p.Add(slip) {
			s.c[i] = tensor.Sym(s.c[i]).Sub(p.Sub(slip).Scale(a))
		}
		want := tau * math.Sqrt(l) / 3
		a := s.acousticOf(tensor.Vec{1, 0, 0})
		var e mat.Eigen
		e.Factorize(mat.NewDense(3, 3, append(append(a[0][:], a[1][:]...), a[2][:]...)), mat.EigenNone)
		v := e.Values(nil)
		near(t, "gonum's imaginary part", max(imag(v[0]), imag(v[1]), imag(v[2])), want, 1e-9)
		for _, s := range []sample{s, s.turned(rand.New(rand.NewPCG(6, 6)))} {
			for route, m := range s.both() {
				near(t, route+": flutter", m.Flutter, want, 1e-7)
			}
		}
	}
}

func TestBadInputIsNeverCalledStable(t *testing.T) {
	good := plastic(2, 0, tensor.Sym{1}, cone(tensor.Sym{1}, 0, 0))
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		entry, bulk, shear, stress := good, good, good, good
		entry.c[4][1], bulk.bulk, shear.shear, stress.stress[3] = bad, bad, bad, bad
		for _, s := range []sample{entry, bulk, shear, {}, {bulk: -1, shear: 1}} {
			for route, m := range s.both() {
				if !math.IsNaN(m.Hill) || !math.IsNaN(m.Localization) || !math.IsNaN(m.Flutter) || !math.IsNaN(m.Achronicity) {
					t.Errorf("%s: %+v from %+v", route, m, s)
				}
			}
		}
		// The stress is only a hint. In uniaxial tension the value is (1 + nu) / 6.
		near(t, "localization", stress.both()["MeasureCoaxial"].Localization, (1+2.0/7)/6, 1e-9)
	}
}

func TestNoAllocation(t *testing.T) {
	forEachKind(t, 1, func(t *testing.T, _ kind, s sample) {
		if n := testing.AllocsPerRun(1, func() { MeasureCoaxial(&s.c, s.stress, s.bulk, s.shear) }); n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}

func BenchmarkMeasureCoaxial(b *testing.B) {
	for _, k := range kinds {
		b.Run(k.name, func(b *testing.B) {
			r := rand.New(rand.NewPCG(7, 7))
			var samples [64]sample
			for i := range samples {
				samples[i] = k.build(newDraw(r)).turned(r)
			}
			for i := 0; b.Loop(); i++ {
				s := &samples[i%len(samples)]
				MeasureCoaxial(&s.c, s.stress, s.bulk, s.shear)
			}
		})
	}
}
