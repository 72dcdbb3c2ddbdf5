// Package convergence decides whether a residual is small enough to be an
// equilibrium. It must be small against three things: the largest forces of the
// whole model, the increment's own load, and the forces near each node.
package convergence

import "math"

// Tolerance bounds the residual, relative to the largest forces of the whole model.
type Tolerance float64

// Norms are those of one iterate.
type Norms struct {
	Residual float64
	Forces   float64 // the largest that the whole model has had
	Load     float64 // the change that the increment applies; 0 if it applies none
}

// Details are the measures that cost a pass over the mesh, and are asked for only when they decide.
type Details interface {
	// Imbalance returns the greatest ratio of a node's residual to what the bound allows it.
	Imbalance(Bound) float64
	// Rounding returns the residual that rounding alone may cause.
	Rounding() Rounding
	// Unstressed reports whether every stress is itself no more than rounding.
	Unstressed() bool
}

// Rounding is the residual that floating-point numbers cannot avoid.
type Rounding struct {
	Noise   float64
	Inertia float64 // the force with which mass resists the increment; 0 in statics
}

const (
	// MostExcused is the largest residual that rounding excuses, relative to the forces.
	// Reactions then still balance to about a thousandth.
	MostExcused = 1e-4
	// excusedOfInertia is the same for the forces of inertia, which hold a free body.
	excusedOfInertia = 1e-3
	// lightestPart is the least stress, over the model's mean, that is judged by itself.
	// Without it a part that carries nothing could never converge.
	lightestPart = 1e-3
	// leastLoad is the change of load, over the forces, that is lost in their rounding.
	leastLoad = 1e-13
)

// Local returns the tolerance against an increment's load or the forces near a node.
// Newton's method passes it one iteration before it reaches the whole model's.
func (t Tolerance) Local() float64 {
	return max(float64(t), min(math.Sqrt(float64(t)), 1e-3))
}

// Allowed returns the norm that the residual may have.
func (t Tolerance) Allowed(n Norms) float64 {
	whole, lost := float64(t)*n.Forces, leastLoad*n.Forces
	if n.Load <= lost {
		return whole
	}
	return min(whole, max(t.Local()*n.Load, lost))
}

// Bound gives the residual that one node may have.
type Bound struct {
	share float64 // of the stress beside the node
	floor float64 // of the model's mean stress
	noise float64 // the most that the floor may give where it stands for rounding; else 0
}

// At returns the force allowed on a node that stands for an area, from the
// stress beside it and the whole model's mean stress.
func (b Bound) At(area, stress, mean float64) float64 {
	allowed := b.share * area * (stress + lightestPart*mean)
	return allowed + min(b.noise, 9*allowed+b.floor*area*mean)
}

// Verdict is what Judge finds.
type Verdict uint8

// The verdicts.
const (
	Unconverged Verdict = iota
	Converged
	// Excused is an equilibrium whose residual rounding keeps above the tolerance.
	Excused
	// Drowned is a residual that rounding explains, and that is too large to excuse.
	Drowned
)

// Judge tests an iterate, whose residual is stalled if the last correction did not halve it.
// It also returns the norm that the next correction should reach.
func (t Tolerance) Judge(n Norms, stalled bool, d Details) (verdict Verdict, target float64) {
	target = t.Allowed(n)
	met, bound := n.Residual <= target, Bound{share: t.Local()}
	if met {
		imbalance := d.Imbalance(bound)
		if imbalance <= 1 {
			return Converged, target
		}
		target = n.Residual / imbalance
	}
	if !stalled {
		return Unconverged, target
	}
	rounding := d.Rounding()
	if !met && n.Residual > rounding.Noise {
		return Unconverged, target
	}
	bound.floor, bound.noise = MostExcused, rounding.Noise
	switch {
	case n.Residual <= max(MostExcused, float64(t))*n.Forces && d.Imbalance(bound) <= 1:
		return Excused, target
	case n.Residual > rounding.Noise:
		return Unconverged, target
	case n.Residual <= excusedOfInertia*rounding.Inertia || d.Unstressed():
		return Excused, target
	}
	return Drowned, target
}
