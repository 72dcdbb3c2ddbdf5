package amg

import (
	"math"
	"math/rand/v2"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

// lanczosSteps finds the spectral radius to about a tenth, from below.
const lanczosSteps = 6

// fullStepRadius is the spectral radius above which sweeps are under-relaxed. A
// wide spectrum, as of hex20 or of flow at constant volume, means that a node's
// update raises its neighbours' residuals by more than their own updates remove. The value is empirical.
const fullStepRadius = 3.6

// measure finds the spectral radius, and the relaxation that suits it.
func (l *level) measure() error {
	radius := l.spectralRadius()
	if !finite(radius) {
		return errNotFinite
	}
	l.radius, l.relaxation = radius, float32(min(1, fullStepRadius/radius))
	return nil
}

// spectralRadius estimates the largest eigenvalue in size by Lanczos' method,
// and is at least 1, the size of the diagonal. A skew part of the matrix
// lengthens the recurrence's vectors and so raises the estimate.
func (l *level) spectralRadius() float64 {
	v, previous := l.x, l.spare
	clear(previous)
	l.randomise(v)
	var shift float32
	dot := func(lo, hi int) float64 { return subtractAndDot(previous[lo:hi], v[lo:hi], 0, v[lo:hi]) }
	square := func(lo, hi int) float64 { return subtractAndDot(previous[lo:hi], v[lo:hi], shift, previous[lo:hi]) }
	const grain = 8 * nodesPerTask
	norm, previousNorm := math.Sqrt(subtractAndDot(v, v, 0, v)), 1.0
	var alpha, beta [lanczosSteps + 1]float64
	for k := range lanczosSteps {
		// The vectors are normalised through the coefficients, which saves a pass.
		l.lower.run(kernel.Combination{Dst: previous, U: previous, A: float32(-beta[k] / previousNorm), V: v, X: v, C: float32(1 / norm)})
		l.upper.run(kernel.Combination{Dst: previous, U: previous, A: 1, V: v, X: v, C: float32(1 / norm)})
		alpha[k] = parallel.Sum(len(v), grain, dot) / norm
		shift = float32(alpha[k] / norm)
		beta[k+1] = math.Sqrt(parallel.Sum(len(v), grain, square))
		if !finite(beta[k+1]) {
			clear(v)
			clear(previous)
			return math.Inf(1)
		}
		if beta[k+1] < singlePivot {
			break
		}
		v, previous, norm, previousNorm = previous, v, beta[k+1], norm
	}
	return tridiagonalRadius(alpha[:lanczosSteps], beta[:lanczosSteps])
}

// randomise fills v with a fixed pseudo-random sequence.
func (l *level) randomise(v []float32) {
	lanes := kernel.Lanes(l.size)
	parallel.Range(l.rows(), 8*nodesPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			random := *rand.NewPCG(uint64(i), 1)
			for c := range l.size {
				v[i*lanes+c] = float32(int32(random.Uint64())) / (1 << 31)
			}
		}
	})
}

// subtractAndDot takes shift times v from w, and returns w's product with u.
func subtractAndDot(w, v []float32, shift float32, u []float32) (sum float64) {
	for i := range w {
		w[i] -= shift * v[i]
		sum += float64(w[i]) * float64(u[i])
	}
	return sum
}

// tridiagonalRadius returns, by bisection, the least r >= 1 for which rI - T and
// rI + T are positive. T has the diagonal alpha, and beta[k] beside alpha[k].
func tridiagonalRadius(alpha, beta []float64) float64 {
	bounds := func(r float64) bool {
		above, below := 1.0, 1.0
		for k, a := range alpha {
			above, below = r-a-beta[k]*beta[k]/above, r+a-beta[k]*beta[k]/below
			if above <= 0 || below <= 0 {
				return false
			}
		}
		return true
	}
	lo, hi := 1.0, 2.0
	for !bounds(hi) {
		lo, hi = hi, 2*hi
	}
	for range 16 {
		if mid := (lo + hi) / 2; bounds(mid) {
			hi = mid
		} else {
			lo = mid
		}
	}
	return hi
}
