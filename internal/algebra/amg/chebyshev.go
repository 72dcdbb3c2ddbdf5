package amg

import (
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

const entriesPerTask = 8 * nodesPerTask

// chebyshev smooths a level by a polynomial in its symmetric Gauss-Seidel sweep. With the relaxation w,
//
//	a = F + G + c I,   F = I/w + L,   G = I/w + (U less its diagonal),   c = 1 - 2/w,
//
// and F⁻¹ a G⁻¹ d = t + F⁻¹(d + c t) with t = G⁻¹ d, so a degree reads the matrix only once (Eisenstat 1981).
// The eigenvalues of that product lie between 0 and -1/c, which is all that the polynomials of the fourth
// kind need to know (Lottes 2023). Their effect on slow errors grows as the square of the degree.
type chebyshev struct {
	*level
	degree int

	residual, step []float32 // F⁻¹(b - a x), and d
	moved          []float32 // t; zero before a backward sweep, so that U's diagonal adds nothing
	keep, take     float32   // the next d is keep d + take residual

	begin, advance, finish func(lo, hi int)
}

func newChebyshev(l *level, degree int) *chebyshev {
	s := &chebyshev{level: l, degree: degree, residual: l.vector(), step: l.vector(), moved: l.vector()}
	s.begin, s.advance, s.finish = s.beginRange, s.advanceRange, s.finishRange
	return s
}

// cycle is the level's, with the same polynomial before and after the coarse correction.
func (s *chebyshev) cycle() {
	w := s.relaxation
	clear(s.x)
	s.smooth(s.b)
	if s.down == nil {
		return
	}
	// The last t leaves b - a x = F(residual - t) - (d + c t).
	s.lower.run(kernel.Combination{Dst: s.spare, U: s.residual, A: 1 / w, V: s.step, B: -1, X: s.residual, C: 1})
	s.down.correct()
	s.upper.run(kernel.Combination{Dst: s.step, U: s.b, A: 1, V: s.x, B: 1 / w, X: s.x, C: -1})
	s.smooth(s.step)
}

// smooth improves x, given b - a x + F x.
func (s *chebyshev) smooth(given []float32) {
	w := s.relaxation
	c := 1 - 2/w
	s.sweeper.forward(kernel.Combination{Dst: s.residual, U: given, A: w, V: given, X: s.residual, C: -w})
	s.take = -c * 4 / 3
	parallel.Range(len(s.x), entriesPerTask, s.begin)
	for k := 1; ; k++ {
		s.sweeper.backward(kernel.Combination{Dst: s.moved, U: s.step, A: w, V: s.step, X: s.moved, C: -w})
		if k == s.degree {
			break
		}
		s.sweeper.forward(kernel.Combination{Dst: s.spare, U: s.step, A: w, V: s.moved, B: w * c, X: s.spare, C: -w})
		s.keep, s.take = float32(2*k-1)/float32(2*k+3), -c*float32(8*k+4)/float32(2*k+3)
		parallel.Range(len(s.x), entriesPerTask, s.advance)
	}
	parallel.Range(len(s.x), entriesPerTask, s.finish)
}

func (s *chebyshev) beginRange(lo, hi int) {
	r, d, take := s.residual[lo:hi], s.step[lo:hi], s.take
	for i, x := range s.x[lo:hi] {
		left := r[i] - x
		r[i], d[i] = left, take*left
	}
}

func (s *chebyshev) advanceRange(lo, hi int) {
	x, r, d, t, u := s.x[lo:hi], s.residual[lo:hi], s.step[lo:hi], s.moved[lo:hi], s.spare[lo:hi]
	keep, take := s.keep, s.take
	for i, moved := range t {
		left := r[i] - moved - u[i]
		x[i], r[i], d[i], t[i] = x[i]+moved, left, keep*d[i]+take*left, 0
	}
}

func (s *chebyshev) finishRange(lo, hi int) {
	x, r, d, t := s.x[lo:hi], s.residual[lo:hi], s.step[lo:hi], s.moved[lo:hi]
	c := 1 - 2/s.relaxation
	for i, moved := range t {
		x[i], r[i], d[i], t[i] = x[i]+moved, r[i]-moved, d[i]+c*moved, 0
	}
}
