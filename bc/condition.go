// Package bc describes supports and loads on the named sets of a mesh. A program
// gives each [Condition] to a stage of a model in package [example.com/fem].
//
// The solver turns them into nodal forces and held directions through a [Schedule].
// Nodal vectors hold x, y and z for each node of the mesh in turn.
package bc

import (
	"errors"
	"fmt"

	"example.com/fem/tensor"
)

// Kind says what a Condition does.
type Kind uint8

// The kinds of condition.
const (
	Fix          Kind = iota + 1 // holds Axes where they are
	Displacement                 // moves the given components of Vector to a total displacement
	Roller                       // holds the normal component of a surface where it is
	Rigid                        // makes the Axes of a set move as one
	Pressure                     // pushes on a surface with Value
	Traction                     // Vector is a force per area
	Force                        // Vector is a total force, spread by area, by volume or equally
	Release                      // ends the set's earlier conditions of kind Ends, or all of them
	Absorbing                    // a viscous boundary for waves, in dynamics
	Drained                      // the excess pore pressure of a set is Value
)

var kindNames = [...]string{"", "fix", "displacement", "roller", "rigid", "pressure", "traction", "force", "release", "absorbing", "drained"}

// String returns the kind's name in a deck.
func (k Kind) String() string {
	if int(k) >= len(kindNames) {
		return fmt.Sprintf("Kind(%d)", k)
	}
	return kindNames[k]
}

// family maps the kinds that replace one another to one of them.
func (k Kind) family() Kind {
	if k == Displacement {
		return Fix
	}
	return k
}

// Ramp says how a number gets from its last value to a new one.
type Ramp uint8

// The choices of Ramp.
const (
	DefaultRamp Ramp = iota // as the stage does
	Ramped                  // in a straight line over the stage
	AtOnce
)

// Or resolves the default: it reports whether r ramps, given whether its surroundings do.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Give the conditions to a stage of a model in package [example.com/fem].
func (r Ramp) Or(ramped bool) bool { return r == Ramped || r == DefaultRamp && ramped }

// Condition is a support or a load on a named set. It lasts into later stages
// at its final value, until one of the same kind on the same set replaces it.
// Fix and Displacement are one kind, replaced component by component.
type Condition struct {
	Kind   Kind
	Set    string
	Axes   [3]bool  // for Fix and Rigid
	Value  Value    // for Pressure and Drained
	Vector [3]Value // for Displacement, Traction and Force
	Ends   Kind     // for Release; zero ends every kind
	Ramp   Ramp
	Origin string // where it was written, such as "deck.lua:12"; errors begin with it
}

func (c *Condition) String() string { return fmt.Sprintf("bc.%v(%q)", c.Kind, c.Set) }

// wrap puts the condition's place and name in front of err.
func (c *Condition) wrap(err error) error {
	if c.Origin == "" {
		return fmt.Errorf("%v: %w", c, err)
	}
	return fmt.Errorf("%s: %v: %w", c.Origin, c, err)
}

// cite names the condition in a message about another.
func (c *Condition) cite() string {
	if c.Origin == "" {
		return c.String()
	}
	return fmt.Sprintf("%v at %s", c, c.Origin)
}

// Value is a number, which ramps, or a function, which is taken as it is. The
// zero Value is a component that is not given.
type Value struct {
	given   bool
	number  float64
	ofTime  func(t float64) float64
	corners []float64
	ofPlace func(x tensor.Vec, t float64) (float64, error)
}

// Number returns a value that is the same everywhere and ramps from its last one.
func Number(v float64) Value { return Value{given: true, number: v} }

// At returns the value at a place and a time, before any ramp.
func (v Value) At(x tensor.Vec, t float64) (float64, error) { return v.at(x, t) }

// String returns a number in full, "curve" for OfTime, "function" for Function, or "" if none is given.
func (v Value) String() string {
	switch {
	case v.ofPlace != nil:
		return "function"
	case v.ofTime != nil:
		return "curve"
	case v.given:
		return fmt.Sprint(v.number)
	}
	return ""
}

// OfTime returns a value that follows the stage's time.
func OfTime(f func(t float64) float64) Value {
	if f == nil {
		return Function(nil)
	}
	return Value{given: true, ofTime: f}
}

// WithCorners returns the value with the rising times at which its slope jumps, where a solver should end an increment.
func (v Value) WithCorners(times []float64) Value {
	v.corners = times
	return v
}

// Corners returns the times given to WithCorners.
func (v Value) Corners() []float64 { return v.corners }

// Function returns a value of the undeformed position and the stage's time. It
// is called from one goroutine, and its error is passed on wrapped.
func Function(f func(x tensor.Vec, t float64) (float64, error)) Value {
	if f == nil { // or else it would pass for the number zero
		f = func(tensor.Vec, float64) (float64, error) { return 0, errors.New("the function is nil") }
	}
	return Value{given: true, ofPlace: f}
}
