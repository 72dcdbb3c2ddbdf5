package stage

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/accuracy"
	"example.com/fem/internal/physics/loads"
	"example.com/fem/tensor"
)

// signal is one number of a condition that follows a curve or a function of time.
type signal struct {
	condition *bc.Condition
	at        accuracy.Signal
	corners   []float64 // the times at which it turns, within the stage
	swing     float64   // its greatest value less its least
}

func (r *run) stepEnds() []float64 { return r.stage.TimeSteps().Ends(r.stage.Duration, r.stage.Steps) }

// signals returns the stage's, with the corners of tables, and of other histories to a share of their swing.
func (r *run) signals(share float64) (signals []signal) {
	var ends []float64
	for i := range r.stage.Conditions {
		c := &r.stage.Conditions[i]
		for _, v := range []bc.Value{c.Value, c.Vector[0], c.Vector[1], c.Vector[2]} {
			switch kind := v.String(); {
			case len(v.Corners()) > 0:
				signals = append(signals, tableSignal(c, v, r.stage.Duration))
			case share > 0 && (kind == "curve" || kind == "function"):
				if ends == nil {
					ends = r.stepEnds()
				}
				signals = append(signals, r.sampledSignals(c, v, r.samplePoints(c, kind), ends, share)...)
			}
		}
	}
	return signals
}

func signalAt(v bc.Value, x tensor.Vec) accuracy.Signal {
	return func(t float64) float64 {
		value, err := v.At(x, t)
		if err != nil { // which the solver reports, if it gets there
			return math.NaN()
		}
		return value
	}
}

func tableSignal(c *bc.Condition, v bc.Value, duration float64) signal {
	s := signal{condition: c, at: signalAt(v, tensor.Vec{})}
	s.corners = accuracy.Bends(s.at, v.Corners(), duration)
	values := []float64{s.at(0), s.at(duration)}
	for _, t := range s.corners {
		values = append(values, s.at(t))
	}
	s.swing = slices.Max(values) - slices.Min(values)
	return s
}

// samplePoints returns a few of the places at which a condition is read.
func (r *run) samplePoints(c *bc.Condition, kind string) (some []tensor.Vec) {
	const count = 8
	if kind == "curve" {
		return make([]tensor.Vec, 1)
	}
	points := loads.Points(r.model.Whole, &r.model.WholeLayout, c)
	if len(points) <= count {
		return points
	}
	for i := range count {
		some = append(some, points[int(accuracy.Scattered(i)*float64(len(points)))])
	}
	return some
}

// sampledSignals reads a history at some points. To read it more or less often would change the results of one that is random.
func (r *run) sampledSignals(c *bc.Condition, v bc.Value, points []tensor.Vec, ends []float64, share float64) (signals []signal) {
	const (
		varies = "gives different values for the same place and time, as one does that is random or keeps variables between calls"
		fails  = "gives an error, or no finite number, at some time within the stage"
	)
	largest, shapes := 0.0, map[[4]float32]bool{}
	for _, x := range points {
		at, repeats := checkRepeats(signalAt(v, x), ends[0])
		if first, again := at(ends[0]), at(ends[0]); first != again {
			if !repeats() { // or else it has no value there, which the first step reports
				r.warnOfUnsearched(c, varies)
			}
			return nil
		}
		shape, known := shapeOf(at, r.stage.Duration)
		if known && shapes[shape] {
			continue
		}
		shapes[shape] = true
		samples, resolved := accuracy.Sample(at, ends)
		swing := samples.Range()
		switch {
		case !repeats():
			r.warnOfUnsearched(c, varies)
		case math.IsNaN(swing):
			r.warnOfUnsearched(c, fails)
		case !resolved:
			r.model.Log.WarnOnce(c.Origin, fmt.Sprintf("%v: its history in stage %q is too fast to be found by reading it, so peaks between the steps "+
				"may be missed; give it as a curve.table, or divide it among stages", c, r.stage.Name))
		}
		if !resolved {
			return nil
		}
		if swing > 1e-9*math.Abs(at(0)) {
			signals, largest = append(signals, signal{c, at, samples.Corners(share * swing), swing}), max(largest, swing)
		}
	}
	return slices.DeleteFunc(signals, func(s signal) bool { return s.swing < share*largest })
}

// checkRepeats returns the same signal, and a function that reports whether all its readings at one time have agreed.
func checkRepeats(at accuracy.Signal, when float64) (checked accuracy.Signal, repeats func() bool) {
	var readings []float64
	checked = func(t float64) float64 {
		value := at(t)
		if t == when {
			readings = append(readings, value)
		}
		return value
	}
	return checked, func() bool {
		return !slices.ContainsFunc(readings, func(value float64) bool { return cmp.Compare(value, readings[0]) != 0 })
	}
}

// warnOfUnsearched leaves out the stage's name, so that a condition that a loop gives to many stages has one warning.
func (r *run) warnOfUnsearched(c *bc.Condition, fault string) {
	if r.ctx.Err() != nil { // an interrupt makes every function of a deck fail
		return
	}
	r.model.Log.WarnOnce(c.Origin, fmt.Sprintf("%v: its function %s, so peaks between the steps cannot be found, and may be missed; "+
		"give its history as a curve.table, or as a function of its arguments alone that has a value at every time", c, fault))
}

// shapeOf returns a few of a signal's values over its first, which signals in proportion share. It
// is not known if the first two do not tell the signal from one that waits for a pulse.
func shapeOf(at accuracy.Signal, duration float64) (shape [4]float32, known bool) {
	first := at(accuracy.Scattered(1) * duration)
	for i := range shape {
		shape[i] = float32(at(accuracy.Scattered(2+i)*duration) / first)
	}
	return shape, first != 0 && shape[0] != 0 && shape[0] != 1
}

// cornersOf returns, in order, the parts of the stage at which an increment must end.
func cornersOf(signals []signal, duration float64) (corners []float64) {
	for _, s := range signals {
		for _, t := range s.corners {
			corners = append(corners, t/duration)
		}
	}
	slices.Sort(corners)
	return corners
}

// startsAtPeak reports whether a signal falls back from its first value, or turns, by the time given.
func (s signal) startsAtPeak(t float64) bool {
	first := s.at(0)
	return first != 0 && (len(s.corners) > 0 && s.corners[0] < t || (s.at(t)-first)*first < 0)
}

// warnOfMissedCorners tells of a history that a dynamic stage's steps are too long for.
func (r *run) warnOfMissedCorners() {
	// A sine with ten steps to its period just passes.
	const noticeable = 0.025
	for _, s := range r.signals(noticeable) {
		if t, off := accuracy.Missed(s.at, r.stepEnds(), s.corners); off > noticeable*s.swing {
			r.model.Log.WarnOnce(s.condition.Origin, fmt.Sprintf("%v: the steps of stage %q miss a corner of its history at t = %.4g, by %.3g%% of its range; "+
				"take more steps, so that one ends at each corner", s.condition, r.stage.Name, t, 100*off/s.swing))
			return
		}
	}
}
