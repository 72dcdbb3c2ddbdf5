package linsolve

import (
	"context"
	"math"

	"example.com/fem/internal/base/memory"
)

const (
	// The basis is as long as basisBytes allows, within these bounds: restarts
	// forget the small eigenvalues that a nearly singular system turns on.
	shortestBasis, longestBasis = 30, 150
	basisBytes                  = 768 << 20
	basisParts                  = 6 // of a small memory, it may take one
	// A full cycle that leaves more than this share of the residual doubles the
	// basis for the rest of the solve, up to longestGrownBasis and basisBytes.
	slowCycle         = 0.5
	longestGrownBasis = 600

	// maxAmplification is how far one-pass Gram-Schmidt may magnify rounding errors.
	maxAmplification = 1e6
	// dependence is the relative size at which a new direction is only rounding.
	dependence = 1e-14
)

// arnoldi is the state of a GMRES cycle: A Z = V H, with H reduced to a
// triangle by Givens rotations as it grows.
type arnoldi struct {
	v, z          [][]float64
	triangle      []float64 // packed by columns
	cos, sin      []float64
	g             []float64 // the rotated right-hand side
	projection    []float64
	longest       int     // this solve's bound on the basis
	amplification float64 // a bound on how far cancellation has magnified rounding
}

func (a *arnoldi) begin(length int, residual float64) {
	if len(a.g) <= length {
		a.triangle = make([]float64, length*(length+1)/2)
		a.cos, a.sin = make([]float64, length), make([]float64, length)
		a.g, a.projection = make([]float64, length+1), make([]float64, length)
	}
	a.v, a.z, a.g[0], a.amplification = a.v[:0], a.z[:0], residual, 1
}

func (a *arnoldi) column(j int) []float64 { return a.triangle[j*(j+1)/2:][:j+1] }

// gmres runs one cycle of flexible GMRES (Saad, 1993).
func (s *Solver) gmres(ctx context.Context) (err error) {
	a := &s.arnoldi
	length := min(max(int(min(basisBytes, memory.Limit()/basisParts))/16/len(s.b), shortestBasis), a.longest)
	a.begin(length, s.residual)
	w, norm := s.r, s.residual
	for j := range length {
		err = s.monitor.next(ctx)
		if err != nil {
			break
		}
		s.space.scale(w, 1/norm, w)
		a.v = append(a.v, w)
		work := s.vectors(2*j + 2)
		z := work[2*j]
		s.precondition(z, w)
		w = work[2*j+1]
		s.multiply(w, z)
		norm = a.orthogonalise(&s.space, w)
		if !a.rotate(j, norm) {
			break
		}
		a.z = append(a.z, z)
		if s.monitor.ends(math.Abs(a.g[j+1])) {
			break
		}
		s.adaptWithin(math.Abs(a.g[j+1]))
	}
	if len(a.z) == length && math.Abs(a.g[length]) > slowCycle*s.residual {
		a.longest = min(2*a.longest, longestGrownBasis)
	}
	s.monitor.least = math.Abs(a.g[len(a.z)])
	s.space.combine(s.trial, a.coefficients(), a.z...)
	return err
}

// orthogonalise takes the basis out of w by classical Gram-Schmidt, fills the
// new column of H, and returns the norm of what is left. A second pass is made
// once cancellation has endangered orthogonality.
func (a *arnoldi) orthogonalise(space *space, w []float64) (norm float64) {
	h, projection := a.column(len(a.v)-1), a.projection[:len(a.v)]
	clear(h)
	for range 2 {
		space.dots(projection, w, a.v...)
		var removed float64
		for i, p := range projection {
			h[i] += p
			removed += p * p
			projection[i] = -p
		}
		norm = space.combine(w, projection, a.v...)
		a.amplification *= math.Sqrt(1 + removed/(norm*norm))
		if a.amplification < maxAmplification || removed < norm*norm {
			break
		}
	}
	return norm
}

// rotate reduces column j, whose subdiagonal entry is below. It reports false
// if the column adds nothing to the earlier ones, or is not finite.
func (a *arnoldi) rotate(j int, below float64) bool {
	h := a.column(j)
	var above float64
	for i := range j {
		h[i], h[i+1] = a.cos[i]*h[i]+a.sin[i]*h[i+1], a.cos[i]*h[i+1]-a.sin[i]*h[i]
		above = max(above, math.Abs(h[i]))
	}
	diagonal := math.Hypot(h[j], below)
	if notFinite(diagonal) || !(diagonal > dependence*above) {
		return false
	}
	a.cos[j], a.sin[j], h[j] = h[j]/diagonal, below/diagonal, diagonal
	a.g[j], a.g[j+1] = a.cos[j]*a.g[j], -a.sin[j]*a.g[j]
	return true
}

// coefficients solves the triangle in place for the weights of the vectors z.
func (a *arnoldi) coefficients() []float64 {
	y := a.g[:len(a.z)]
	for j := len(y) - 1; j >= 0; j-- {
		h := a.column(j)
		y[j] /= h[j]
		for i := range j {
			y[i] -= h[i] * y[j]
		}
	}
	return y
}
