package constitutive

// hardenable is a law whose strength follows eqps.
type hardenable interface {
	reserve(s State) float64
}

// reserveHorizon is the further eqps over which a curve that rises without end is read.
const reserveHorizon = 1

// Reserve returns the most that q can still gain by hardening, if a state goes on
// flowing at its pressure. A curve that rises without end counts for one more unit
// of eqps. Hardening by compaction is left out.
func Reserve(m Material, s State) float64 {
	if law, ok := m.(hardenable); ok {
		return law.reserve(s)
	}
	return 0
}

// Kinks returns, in order, each x > 0 at which the slope of a curve may jump.
func Kinks(c Curve) []float64 { return kinksOf(c) }

// greatestGain returns how far a strength rises above its value at eqps.
func greatestGain(eqps float64, kinks []float64, strength func(x float64) float64) float64 {
	now := strength(eqps)
	greatest := now
	for _, x := range kinks[countUpTo(kinks, eqps):] {
		greatest = max(greatest, strength(x))
	}
	for further := float64(reserveHorizon); further > 1e-5; further /= 2 {
		greatest = max(greatest, strength(eqps+further))
	}
	return greatest - now
}
