package constitutive

import "math"

const (
	// rootPrecision is a few units of round-off.
	rootPrecision = 1e-15
	// rootIterations is more than bisection needs to exhaust a float64.
	rootIterations = 200
)

// residual is the yield function, and its slope, after an increment x of eqps.
type residual func(x float64) (value, slope float64)

// rootSearch finds the increment of eqps that ends a return.
type rootSearch struct {
	eqps  float64   // at the start of the step
	limit float64   // the increment that leaves no deviator
	size  float64   // of the terms of the residual, which sets its round-off
	kinks []float64 // values of eqps at which the slope jumps, in order
}

// first returns the least root of f, which is positive at 0, or limit and
// false if there is none. Softening can give several roots, and the least is
// the one that loading meets, so the search never steps over a kink.
// The last call of f is at the x returned.
func (r *rootSearch) first(f residual) (x float64, found bool) {
	for _, kink := range r.kinks[countUpTo(r.kinks, r.eqps):] {
		end := kink - r.eqps
		if end >= r.limit {
			break
		}
		x, found = r.walk(f, x, end)
		if found {
			return x, true
		}
	}
	return r.walk(f, x, r.limit)
}

// walk takes Newton steps from x towards end until f vanishes or changes
// sign. It returns end and false if f stays positive.
func (r *rootSearch) walk(f residual, x, end float64) (float64, bool) {
	behind := x
	for i := 0; ; i++ {
		value, slope := f(x)
		switch {
		case r.converged(x, value, slope):
			return x, true
		case value < 0:
			return r.refine(f, behind, x, value, slope), true
		case x >= end:
			return end, false
		}
		behind, x = x, end
		if slope < 0 && i < rootIterations {
			x = min(end, behind-value/slope)
		}
	}
}

// refine closes in on the root between lo, where f is positive, and hi, where
// it has the given value and slope. It bisects whenever Newton's step leaves
// the bracket or fails to halve.
func (r *rootSearch) refine(f residual, lo, hi, value, slope float64) float64 {
	x, lastStep := hi, math.Inf(1)
	for range rootIterations {
		next := x - value/slope
		if useful := next > lo && next < hi && math.Abs(next-x) <= lastStep/2; !useful {
			next = (lo + hi) / 2
		}
		x, lastStep = next, math.Abs(next-x)
		value, slope = f(x)
		if r.converged(x, value, slope) || hi-lo <= rootPrecision*hi {
			break
		}
		if value > 0 {
			lo = x
		} else {
			hi = x
		}
	}
	return x
}

// converged reports whether value is within the round-off of the residual's
// terms, or within what the last digits of eqps change it by.
func (r *rootSearch) converged(x, value, slope float64) bool {
	return math.Abs(value) <= rootPrecision*(r.size+math.Abs(slope)*(r.eqps+x))
}

// rootBetween seeks a root of f, which is not positive at lo and not negative
// at hi, starting from x. It takes Newton's step while that stays in the bracket
// and keeps shrinking, and bisects otherwise. The last call of f is at the root.
func rootBetween(f func(x float64) (value, slope float64), lo, hi, x float64) {
	// Two successive steps that are this small, relative to x, are round-off.
	const stagnant = 1e-11
	last, beforeLast := math.Inf(1), math.Inf(1)
	for i := 0; ; i++ {
		value, slope := f(x)
		step, size := math.Abs(value/slope), math.Abs(x)
		if value < 0 {
			lo = x
		} else {
			hi = x
		}
		converged := slope > 0 && (step <= rootPrecision*size || max(step, last) <= stagnant*size)
		if converged || value == 0 || hi-lo <= rootPrecision*size || i == rootIterations {
			return
		}
		next := x - value/slope
		if useful := slope > 0 && next >= lo && next <= hi && step <= beforeLast/4; !useful {
			next = (lo + hi) / 2
			if lo > 0 && hi > 4*lo {
				next = math.Sqrt(lo) * math.Sqrt(hi)
			}
		}
		x, last, beforeLast = next, math.Abs(next-x), last
	}
}
