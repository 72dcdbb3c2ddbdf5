package constitutive

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/fem/tensor"
)

// Admit is judged by each law's textbook yield function, at the hardening of random steps.
func TestAdmitMovesOnlyWhatIsOutsideAndOnlyToTheSurface(t *testing.T) {
	for _, l := range laws {
		t.Run(l.name, func(t *testing.T) {
			m, random := l.build(1), rand.New(rand.NewPCG(3, 4))
			moved := 0
			for _, s := range randomSteps(t, m) {
				stress, size := s.next.Stress().Sub(Backstress(m, s.next)), s.next.Stress().Norm()+30
				for i := range stress {
					stress[i] += 0.3 * size * random.NormFloat64()
				}
				surface := SurfaceAt(m, s.next.Eqps(), Pc(m, s.next))
				admitted := surface.Admit(stress)
				if !m.Traits().Plastic || l.yield(stress, s.next) < 0 {
					nearSym(t, "an admissible stress", admitted, stress, 0)
					continue
				}
				moved++
				near(t, "yield function", l.yield(admitted, s.next), 0, 1e-9*size)
				if q := admitted.Q(); q > 0.01*size {
					near(t, "strength", surface.Strength(admitted), q, 1e-6*size)
				}
			}
			if m.Traits().Plastic && moved == 0 {
				t.Error("no stress was outside")
			}
		})
	}
}

// Extrapolation to the surface of the ground can take pc to zero and below.
func TestAdmitWithNoPc(t *testing.T) {
	for _, l := range laws {
		for _, p := range []float64{-1, 0, 1} {
			if m := l.build(1); m.Traits().Compacts {
				admitted := SurfaceAt(m, 0, -1e-9).Admit(tensor.Sym{-p, -p, -p, 0.1})
				if math.IsNaN(admitted.Norm()) || admitted.P() > 1e-12 {
					t.Errorf("%s admits %v", l.name, admitted)
				}
			}
		}
	}
}
