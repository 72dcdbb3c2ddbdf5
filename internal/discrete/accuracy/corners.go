package accuracy

import (
	"math"
	"slices"
)

// Signal is one number of a condition, over the stage's time.
type Signal func(t float64) float64

// Bends returns those of the sorted times at which a signal that is straight between them changes its slope.
func Bends(f Signal, times []float64, duration float64) (bends []float64) {
	times = slices.DeleteFunc(slices.Clone(times), func(t float64) bool { return t <= 0 || t >= duration })
	times = slices.Concat([]float64{0}, times, []float64{duration})
	for i, last := 1, 0.0; i < len(times)-1; i++ {
		a, here, b := f(last), f(times[i]), f(times[i+1])
		if math.Abs(here-chord(last, a, times[i+1], b, times[i])) > 1e-12*max(math.Abs(a), math.Abs(b)) {
			bends, last = append(bends, times[i]), times[i]
		}
	}
	return bends
}

func chord(t0, v0, t1, v1, t float64) float64 { return v0 + (v1-v0)*(t-t0)/(t1-t0) }

// Samples are a signal's values at times that divide each step equally.
type Samples struct {
	f             Signal
	times, values []float64
	perStep       int
}

// Sample reads a signal over steps that end at the given times, as closely as it needs. It
// reports whether it could: a signal with too many cycles, or with noise, is not resolved.
func Sample(f Signal, ends []float64) (s *Samples, resolved bool) {
	// A prime number of samples does not fall in with a period that divides the step.
	const usual, most = 1009, 1 << 20
	primes := []int{5, 11, 23, 53, 101, 251, 503, 1009, 4001, 16001, 64007, 256019, 1024021}
	i := 0
	for primes[i+1]*len(ends) <= usual {
		i++
	}
	for ; ; i++ {
		s = sampleAt(f, ends, primes[i])
		resolved = s.isResolved()
		if resolved || i+1 == len(primes) || primes[i+1]*len(ends) > most {
			return s, resolved
		}
	}
}

// Scattered returns the ith of a sequence of numbers between 0 and 1 that falls in with no period.
func Scattered(i int) float64 {
	_, part := math.Modf(float64(i) * (math.Phi - 1))
	return part
}

// isResolved reports whether the signal lies near the straight lines between the samples, at nearly all of some other times.
func (s *Samples) isResolved() bool {
	const probes, mostMissed, near = 32, 2, 0.02 // a sine needs some 16 samples a period
	missed, distance := 0, max(near*s.Range(), 1e-9*math.Abs(s.values[0]))
	for k := 1; k <= probes; k++ {
		t := Scattered(k) * s.times[len(s.times)-1]
		i, _ := slices.BinarySearch(s.times, t)
		if math.Abs(s.f(t)-chord(s.times[i-1], s.values[i-1], s.times[i], s.values[i], t)) > distance {
			missed++
		}
	}
	return missed <= mostMissed
}

func sampleAt(f Signal, ends []float64, perStep int) *Samples {
	s := &Samples{f: f, times: []float64{0}, perStep: perStep}
	start := 0.0
	for _, end := range ends {
		for i := 1; i < s.perStep; i++ {
			s.times = append(s.times, start+(end-start)*float64(i)/float64(s.perStep))
		}
		s.times, start = append(s.times, end), end
	}
	for _, t := range s.times {
		s.values = append(s.values, f(t))
	}
	return s
}

// Range returns the greatest value less the least.
func (s *Samples) Range() float64 { return slices.Max(s.values) - slices.Min(s.values) }

// Corners returns the times that must be added to the steps' ends, for straight lines
// between them all to pass through the signal's peaks and stay within a distance of it.
func (s *Samples) Corners(distance float64) (corners []float64) {
	var split func(lo, hi int)
	split = func(lo, hi int) {
		worst, farthest := 0, distance
		for i := lo + 1; i < hi; i++ {
			if off := math.Abs(s.values[i] - chord(s.times[lo], s.values[lo], s.times[hi], s.values[hi], s.times[i])); off > farthest {
				worst, farthest = i, off
			}
		}
		if worst > 0 {
			corners = append(corners, s.times[worst])
			split(lo, worst)
			split(worst, hi)
		}
	}
	last := 0
	for i := 1; i < len(s.times); i++ {
		atEnd, peak := i%s.perStep == 0, s.isPeak(i, distance)
		if peak {
			if t, gain := s.peakNear(i); !atEnd || gain > distance/100 {
				corners = append(corners, t)
			}
		}
		if atEnd || peak {
			split(last, i)
			last = i
		}
	}
	slices.Sort(corners)
	return corners
}

// isPeak reports whether the signal turns at a sample, and goes back by more than the distance to both sides.
func (s *Samples) isPeak(i int, distance float64) bool {
	sign := math.Copysign(1, s.values[i]-s.values[i-1])
	for _, way := range []int{-1, 1} {
		for k := i + way; ; k += way {
			if k < 0 || k == len(s.values) {
				return false
			}
			below := sign * (s.values[i] - s.values[k])
			if below < 0 || below == 0 && way < 0 {
				return false
			}
			if below > distance {
				break
			}
		}
	}
	return true
}

// peakNear finds the peak between a sample's neighbours, and how far it passes the sample.
func (s *Samples) peakNear(i int) (t, gain float64) {
	sign := math.Copysign(1, s.values[i]-s.values[i-1])
	t = s.times[i]
	for reach, tries := max(t-s.times[i-1], s.times[i+1]-t)/2, 0; tries < 20; reach, tries = reach/2, tries+1 {
		for _, beside := range []float64{max(t-reach, s.times[i-1]), min(t+reach, s.times[i+1])} {
			if more := sign * (s.f(beside) - s.values[i]); more > gain {
				t, gain = beside, more
			}
		}
	}
	return t, gain
}

// Missed returns the time at which a signal is farthest from the straight lines
// between the steps' ends, of the given times, and how far that is.
func Missed(f Signal, ends, times []float64) (at, distance float64) {
	for _, t := range times {
		i, _ := slices.BinarySearch(ends, t)
		start := 0.0
		if i > 0 {
			start = ends[i-1]
		}
		if off := math.Abs(f(t) - chord(start, f(start), ends[i], f(ends[i]), t)); off > distance {
			at, distance = t, off
		}
	}
	return at, distance
}
