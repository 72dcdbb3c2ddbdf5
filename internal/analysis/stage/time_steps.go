package stage

import (
	"math"
)

// TimeSteps divides a stage into the steps that it records.
type TimeSteps struct {
	Count  int     // 0: as many as its path takes
	Growth float64 // of each over the last; 0: one
}

func (t TimeSteps) even() bool { return t.Growth == 0 || t.Growth == 1 }

// share returns the part of the stage that the step after so many takes.
func (t TimeSteps) share(before int) float64 {
	steps, g := float64(t.Count), t.Growth
	if t.even() {
		return 1 / steps
	}
	return math.Pow(g, float64(before)) * (g - 1) / math.Expm1(steps*math.Log(g))
}

// progress returns the part of the stage at a part of the step after so many.
func (t TimeSteps) progress(before int, part float64) float64 {
	steps, done := float64(t.Count), float64(before)
	if t.even() || done+part == steps {
		return (done + part) / steps
	}
	return math.Expm1(done*math.Log(t.Growth))/math.Expm1(steps*math.Log(t.Growth)) + part*t.share(before)
}

// Ends returns the time at which each of the first so many steps ends.
func (t TimeSteps) Ends(duration float64, steps int) []float64 {
	ends := make([]float64, min(steps, t.Count))
	for before := range ends {
		ends[before] = duration * t.progress(before, 1)
	}
	return ends
}
