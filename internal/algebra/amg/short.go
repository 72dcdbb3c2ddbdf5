package amg

import (
	"math"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
)

// A level of quadratic elements only smooths, for the one below it comes from the caller's matrix. Reading it sets
// the cost of a cycle, so it is held in 16 bits. Their rounding puts an error of about 1e-4 |x| in the product with x, and
// the smoother turns that into an energy of about 2e-7 |x|². leastForShort is the eigenvalue whose own energy that would spoil.
const leastForShort = 2e-7

// The factor of the level below may take as long to read. Rounding it to 16 bits puts an error of about 2e-4 |x| in the
// root of the energy of x. That is a tenth of the root for an eigenvalue of leastForHalves.
const leastForHalves = 4e-6

// widen changes the level to single precision for good. Its values must then be filled again.
func (l *level) widen() {
	l.a.Val, l.a.Short = memory.Make[float32](len(l.a.Short)), nil
}

// leastEigenvalue estimates that of the level from above, by inverse iteration with the coarse correction.
func (l *level) leastEigenvalue() float64 {
	length := func() float64 { return math.Sqrt(subtractAndDot(l.x, l.x, 0, l.x)) }
	l.randomise(l.x)
	for range 2 {
		perLength := float32(1 / length())
		for i, v := range l.x {
			l.spare[i], l.x[i] = perLength*v, 0
		}
		l.down.correct()
	}
	least := 1 / length()
	clear(l.x) // which may have overflowed
	clear(l.spare)
	return least
}

// narrowBlock returns block k of a level of three unknowns a node.
func (l *level) narrowBlock(k int) (b [9]float32) {
	if l.a.Short == nil {
		return [9]float32(l.a.Val[9*k:])
	}
	for e, v := range (*[9]int16)(l.a.Short[9*k:]) {
		b[e] = float32(v) * (1.0 / kernel.ShortOne)
	}
	return b
}
