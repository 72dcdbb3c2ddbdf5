// Package accuracy controls the error of integrating in time by the backward Euler
// method: it estimates a step's error at a material point, finds the corners of
// a load's history, and says how large an error an increment may have.
package accuracy

import "math"

// Field holds an increment's norms of one field.
type Field struct {
	Error  float64 // that the increment adds
	Change float64 // over the increment
	Size   float64 // the larger of those before and after it
}

// Estimate describes an increment that has converged.
type Estimate struct {
	Share, Progress float64 // the part of the stage that it takes, and that at which it ends
	Part            float64 // of its step that it takes
	Ahead           float64 // the time from its end to the next recorded state, over its own

	// The displacement's Size is that of its change since the stage began.
	Displacement, Pressure Field
	Stresses               []Field // by material, so that a small part of its own is not lost in a large one
	Drift                  float64 // the norm of the displacement's errors, summed over the stage
}

// extent is how much a field has changed over the stage.
type extent struct{ path, largest float64 }

func (x extent) with(f Field) extent { return extent{x.path + f.Change, max(x.largest, f.Size)} }

// Control keeps the account of one stage's errors.
type Control struct {
	Accuracy float64 // the error allowed, as a share of the stage's change
	Steady   bool    // the load changes at one rate, and time plays no part
	Diffuses bool    // water flows, and so smooths the displacement's errors away

	displacement, pressure extent
	stresses               []extent
	drift                  float64
}

// NewControl returns the account of a stage that has not begun.
func NewControl(accuracy float64, materials int) Control {
	return Control{Accuracy: accuracy, stresses: make([]extent, materials)}
}

// Numbers lists what a checkpoint must hold.
func (c *Control) Numbers() []*float64 {
	numbers := []*float64{&c.displacement.path, &c.displacement.largest, &c.pressure.path, &c.pressure.largest, &c.drift}
	for i := range c.stresses {
		numbers = append(numbers, &c.stresses[i].path, &c.stresses[i].largest)
	}
	return numbers
}

// Ratio returns the increment's error over what it may have.
func (c *Control) Ratio(e Estimate) float64 {
	ratio := over(e.Pressure.Error, c.forDiffusion(e, e.Pressure, c.pressure))
	for i, stress := range e.Stresses {
		ratio = max(ratio, over(stress.Error, c.forStress(e, stress, c.stresses[i])))
	}
	if c.Diffuses {
		// The displacement has as much of its way before it as the pressure has.
		p := c.pressure.with(e.Pressure)
		foreseen := min(max(over(p.largest, p.path), 1), farthest)
		return max(ratio, over(e.Displacement.Error, foreseen*c.forDiffusion(e, e.Displacement, c.displacement)))
	}
	return max(ratio, over(e.Displacement.Error, c.forDisplacement(e)))
}

// farthest is the most times the change so far that the stage's whole change is foreseen as.
const farthest = 16

func over(err, allowed float64) float64 {
	if err == 0 {
		return 0
	}
	return err / allowed
}

// forDisplacement shares out the whole allowance, since a plastic strain keeps its error for good.
// An increment has the share of its own change, or half of what is not spent yet.
func (c *Control) forDisplacement(e Estimate) float64 {
	// Under cycles the way is longer than the change, and the share is less, down to leastShare.
	const leastShare = 0.1
	x := c.displacement.with(e.Displacement)
	own, whole := max(e.Displacement.Change*max(over(x.largest, x.path), leastShare), e.Share*x.largest), c.displacement.largest
	if c.Steady && e.Progress > 0 {
		whole = x.largest * min(1/e.Progress, farthest)
	}
	allowed := max(c.Accuracy*own, (c.Accuracy*whole-c.drift)/2)
	if e.Part == 1 && e.Drift > 0 { // whole steps go on for as long as the sum of their errors passes
		allowed = max(allowed, c.Accuracy*whole*e.Displacement.Error/e.Drift)
	}
	return allowed
}

// whole estimates the whole stage's change in a field, from that so far.
func (x extent) whole(progress float64) float64 {
	if progress == 0 {
		return min(x.path, x.largest)
	}
	return min(x.path/progress, x.largest)
}

// forStress gives each increment a share of its own, since flow soon forgets an error in the stress.
// Many short increments leave more of theirs behind than a few whole steps.
func (c *Control) forStress(e Estimate, f Field, x extent) float64 {
	const ofShort, ofWhole = 0.12, 0.67
	const lost = 1e-4 // of a stress that the stage hardly changes
	share := ofShort + (ofWhole-ofShort)*e.Part*e.Part
	return c.Accuracy * max(f.Change/Rejected, share*x.with(f).whole(e.Progress), lost*f.Size)
}

// forDiffusion comes from y' = -y, where steps that each add an error ε leave one of at most sqrt(ε / 8).
// An error that has time to decay before the next recorded state may be so much larger.
func (c *Control) forDiffusion(e Estimate, f Field, x extent) float64 {
	decay := min(2*over(f.Error, f.Change), 1) * e.Ahead // a mode's rate times the step is twice its error over its change
	return min(8*c.Accuracy, 1) * c.Accuracy * x.with(f).whole(e.Progress) * (1 + decay)
}

// Accept enters an increment in the account.
func (c *Control) Accept(e Estimate) {
	c.displacement, c.pressure = c.displacement.with(e.Displacement), c.pressure.with(e.Pressure)
	for i, stress := range e.Stresses {
		c.stresses[i] = c.stresses[i].with(stress)
	}
	c.drift = e.Drift
}

// Error returns the displacement's estimated error, as a share of its change. It is 0 where water flows.
func (c *Control) Error() float64 {
	if c.Diffuses || c.displacement.largest == 0 {
		return 0
	}
	return c.drift / c.displacement.largest
}

// Rejected is the Ratio above which an increment is taken again. Below it, shorter ones make up for an excess.
const Rejected = 2

// Resize returns the next increment's size over that of one with this Ratio.
func Resize(ratio float64) float64 {
	const least = 0.1
	if ratio > 1 { // against its own change, an error falls only in proportion to the size
		return max(math.Pow(ratio, -0.75), least)
	}
	return 1 / math.Sqrt(ratio)
}
