// Package lab drives one material point under mixed control of stress and strain.
package lab

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

// mostSteps bounds a test, since a deck keeps every row in memory.
const mostSteps = 500_000

// Control says what a leg does to one component.
type Control uint8

// The controls.
const (
	Hold   Control = iota // it keeps its stress
	Stress                // it ramps to a stress
	Strain                // it ramps to a total strain
)

// Leg is a straight part of a path.
type Leg struct {
	Steps    int
	Duration float64
	Control  [6]Control
	Target   [6]float64 // plain components: xx, yy, zz, xy, yz, xz

	// round ties the strains xx and yy, and controls the mean of their stresses.
	round bool
}

// Test is a material, its initial stress and a path.
type Test struct {
	Material constitutive.Material
	// Start makes the first state; nil stands for the material's own.
	Start  func(s constitutive.State, stress tensor.Sym) error
	Stress tensor.Sym
	Legs   []Leg

	// Undrained rows carry the pore pressure that keeps the total lateral stress.
	Undrained bool
	Biot      float64 // the part of that pressure that acts on the skeleton
}

// Oedometer strains a sample along z, and not across.
func Oedometer(m constitutive.Material, stress tensor.Sym, axialStrain float64, steps int, duration float64) Test {
	leg := Leg{Steps: steps, Duration: duration, Control: [6]Control{Strain, Strain, Strain, Strain, Strain, Strain}}
	leg.Target[2] = axialStrain
	return Test{Material: m, Stress: stress, Legs: []Leg{leg}}
}

// Triaxial strains a round sample along z, from an all-round pressure.
func Triaxial(m constitutive.Material, confining, axialStrain float64, steps int, duration float64, drained bool) Test {
	t := Oedometer(m, tensor.Sym{-confining, -confining, -confining}, axialStrain, steps, duration)
	leg := &t.Legs[0]
	if drained {
		leg.Control[0], leg.Control[1], leg.round = Hold, Hold, true
	} else {
		leg.Target[0], leg.Target[1], t.Undrained, t.Biot = -axialStrain/2, -axialStrain/2, true, 1
	}
	return t
}

// Place is a step of a test. Both numbers count from 1.
type Place struct{ Leg, Step int }

// Doubt is the first step that gave one reason for doubt.
type Doubt struct {
	Place
	Reason constitutive.Doubt
	Stress tensor.Sym
}

// Result is the record of a test.
type Result struct {
	Rows   []Row // the initial state, then each step
	Doubts []Doubt
}

// Run runs the test. A path that the material cannot follow is a *Stalled.
func (t Test) Run(ctx context.Context) (Result, error) {
	steps := 0
	for _, leg := range t.Legs {
		steps += leg.Steps
	}
	if steps > mostSteps {
		return Result{}, fmt.Errorf("the test has %d steps, and may have %d", steps, mostSteps)
	}
	if t.Undrained && t.Biot == 0 {
		return Result{}, errors.New("a material with biot = 0 is not porous, so it has no undrained test")
	}
	p, err := newPoint(t.Material, t.Start, t.Stress)
	if err != nil {
		return Result{}, err
	}
	result := Result{Rows: append(make([]Row, 0, steps+1), p.row(nil))}
	var doubted constitutive.Doubt
	for i, leg := range t.Legs {
		ramp, began := p.begin(leg), result.Rows[len(result.Rows)-1].Time
		for step := 1; step <= leg.Steps; step++ {
			if err := ctx.Err(); err != nil {
				return Result{}, err
			}
			place, last := Place{i + 1, step}, &result.Rows[len(result.Rows)-1]
			if stalled := p.step(&ramp, step); stalled != nil {
				stalled.Place, stalled.Steps = place, leg.Steps
				return Result{}, stalled
			}
			row := p.row(last)
			row.Time = began + leg.Duration*(float64(step)/float64(leg.Steps))
			if t.Undrained {
				row.PorePressure = (row.Stress[0] - result.Rows[0].Stress[0]) / t.Biot
			}
			if sum := row.Work + row.SecondOrderWork + row.Stress.Q() + row.Time; math.IsNaN(sum) || math.IsInf(sum, 0) {
				return Result{}, fmt.Errorf("leg %d, step %d: %w", place.Leg, place.Step, errOverflow)
			}
			result.Rows = append(result.Rows, row)
			for fresh := p.doubts &^ doubted; fresh != 0; fresh &= fresh - 1 {
				result.Doubts = append(result.Doubts, Doubt{place, fresh & -fresh, row.Stress})
			}
			doubted |= p.doubts
		}
	}
	return result, nil
}

var errOverflow = errors.New("the stress, work or time is too large to represent")
