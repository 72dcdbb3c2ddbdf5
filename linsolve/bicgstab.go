package linsolve

import (
	"context"
	"math"
	"math/rand/v2"
)

const (
	// breakdownCosine is the cosine below which a dot product is only rounding.
	breakdownCosine = 1e-15
	// leastCosine keeps omega from vanishing on a skew or indefinite matrix,
	// after Sleijpen and van der Vorst (1995).
	leastCosine = 0.7
)

// bicgstab runs one cycle of right-preconditioned BiCGSTAB. A breakdown ends the
// cycle, and the next takes another shadow residual.
func (s *Solver) bicgstab(ctx context.Context, cycle int) error {
	work := s.vectors(5)
	r, shadow, p, v, z, t := s.r, work[0], work[1], work[2], work[3], work[4]
	s.chooseShadow(shadow, cycle)
	s.space.scale(p, 1, r)
	rho, shadowNorm := s.space.dot(shadow, r), s.space.norm(shadow)
	for {
		if err := s.monitor.next(ctx); err != nil {
			return err
		}
		var sums [2]float64
		s.precondition(z, p)
		s.multiply(v, z)
		s.space.dots(sums[:], v, shadow, v)
		if !(math.Abs(sums[0]) > breakdownCosine*shadowNorm*math.Sqrt(sums[1])) {
			return nil
		}
		alpha := rho / sums[0]
		residual := s.space.combine(r, []float64{-alpha}, v)
		s.advance(alpha, z, residual)
		if s.monitor.ends(residual) {
			return nil
		}

		s.precondition(z, r)
		s.multiply(t, z)
		s.space.dots(sums[:], t, r, t)
		length := math.Sqrt(sums[1])
		cosine := sums[0] / (length * residual)
		omega := math.Copysign(max(math.Abs(cosine), leastCosine), cosine) * residual / length
		residual = s.space.combine(r, []float64{-omega}, t)
		s.advance(omega, z, residual)
		if s.monitor.ends(residual) {
			return nil
		}

		previous := rho
		rho = s.space.dot(shadow, r)
		if !(math.Abs(rho) > breakdownCosine*shadowNorm*residual) {
			return nil
		}
		s.space.axpby(p, -omega, v, 1)
		s.space.axpby(p, 1, r, rho/previous*alpha/omega)
	}
}

// chooseShadow takes the residual at first, and seeded noise after a breakdown.
func (s *Solver) chooseShadow(shadow []float64, cycle int) {
	if cycle == 0 {
		s.space.scale(shadow, 1, s.r)
		return
	}
	var noise rand.PCG
	noise.Seed(uint64(cycle), 0)
	for i := range shadow {
		shadow[i] = float64(int64(noise.Uint64())) / (1 << 63)
	}
}
