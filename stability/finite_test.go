package stability

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/fem/tensor"
)

// A loaded sample has a stress of its own beside the one that guides the search.
type loaded struct {
	sample
	elastic   tensor.Tangent
	kirchhoff tensor.Sym
}

func (s *loaded) measure() Measures {
	return MeasureFinite(&s.c, &s.elastic, s.kirchhoff, s.kirchhoff.Sub(s.stress), s.bulk, s.shear)
}

// drawLoaded has stresses from 1e-4 to 0.1 of G.
func drawLoaded(r *rand.Rand, kind int) loaded {
	d := newDraw(r)
	d.bulk = min(d.bulk, 1e3)
	if r.IntN(4) == 0 {
		d.stress[1] = -1 + 0.01*r.Float64()*float64(r.IntN(2)) // a cone of bands, or nearly
	}
	s := [...]sample{
		d.plastic(cone(d.stress, 0, 0)), d.plastic(cone(d.stress, d.mu, d.beta)), d.plastic(face(0, 2, d.mu, d.beta)), d.edge(),
	}[kind%4].turned(r)
	size := math.Pow(10, -1-3*r.Float64())
	s.stress = s.stress.Scale(size)
	l := loaded{s, isotropic(s.bulk, s.shear), s.stress}
	if kind >= 4 {
		l.kirchhoff = l.kirchhoff.Add(d.full().Scale(size * s.shear))
	}
	return l
}

func TestTheLatticeFindsWhatTheWholeSearchDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for i := range 30 * *draws {
		s := drawLoaded(r, i%6)
		ref, _ := newReference(&s.c, s.bulk, s.shear)
		a := newStressed(&s.c, &s.elastic, s.kirchhoff, ref)
		got, want := s.measure(), a.search(hemisphere)
		if got.Localization > want.Localization+1e-4 || got.Achronicity < want.Achronicity-1e-4 || got.Flutter < want.Flutter-1e-4 {
			t.Errorf("draw %d: got %+v, want %+v", i, got, want)
		}
		near(t, "localization at the band's normal", -a.value(singularity, got.BandNormal), got.Localization, 1e-6)
	}
}

// Hill and Hutchinson (1975): an incompressible solid in plane tension σ, with the shear moduli μ* along
// the axes' diagonals and μ on them, admits a band where (μ - σ/2) n₂⁴ + 2 (2μ* - μ) n₁² n₂² + (μ + σ/2) n₁⁴ = 0.
func TestHillAndHutchinson(t *testing.T) {
	const bulk, stress = 1e6, 0.2
	critical := (1 - math.Sqrt(1-stress*stress/4)) / 2
	angle := math.Atan(math.Pow((1+stress/2)/(1-stress/2), 0.25))
	for _, part := range []float64{0.99, 1, 1.01} {
		shearing := tensor.Sym{1, -1}
		s := loaded{plastic(bulk, part*critical/(1-part*critical), shearing, cone(shearing, 0, 0)), isotropic(bulk, 1), tensor.Sym{stress, 0, stress / 2}}
		m := s.measure()
		near(t, "localization", m.Localization, (part-1)*critical, 2e-6)
		near(t, "degrees", degrees(m.BandNormal, tensor.Vec{math.Cos(angle), math.Sin(angle)}), 0, 0.01)
		near(t, "achronicity", m.Achronicity, 1, 0)
	}
}

func TestFiniteMeasuresOfBadInputAndTheirAllocation(t *testing.T) {
	s := drawLoaded(rand.New(rand.NewPCG(1, 1)), 5)
	near(t, "allocations", testing.AllocsPerRun(1, func() { s.measure() }), 0, 0)
	s.kirchhoff[3] = math.NaN()
	if !math.IsNaN(s.measure().Localization) {
		t.Error("a stress that is not a number was measured")
	}
}

func BenchmarkMeasureFinite(b *testing.B) {
	for kind, name := range []string{"von_mises", "cone", "face", "edge", "von_mises_backstress", "cone_backstress"} {
		r := rand.New(rand.NewPCG(1, 1))
		var samples [64]loaded
		for i := range samples {
			samples[i] = drawLoaded(r, kind)
		}
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				samples[i%len(samples)].measure()
			}
		})
	}
}
