package pore

import (
	"context"
	"math"
	"slices"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/linsolve"
)

const rowsPerTask = 256

// Step is the balance of water over one time step. Its unknowns and equations
// are scaled to a displacement and a force, so that one norm serves both fields.
type Step struct {
	*System
	drained  []bool // by node
	timeStep float64
	scale    []float64 // by unknown: pressure for each unit of it; zero where drained
	// schur solves with S + b² / (K + 4G/3) + Δt H, which is near the Schur
	// complement whatever the mesh and the permeability.
	schur   *linsolve.Solver
	pockets []pocket
	stored  []float64 // scratch, by unknown
}

// NewStep returns the step of that length. stiffness is a typical one for each node.
func (s *System) NewStep(timeStep float64, drained []bool, stiffness []float64) (*Step, error) {
	t := &Step{System: s, drained: slices.Clone(drained), timeStep: timeStep, scale: make([]float64, len(s.rows))}
	t.stored = make([]float64, len(s.rows))
	for i, n := range s.Nodes {
		if !drained[n] {
			t.scale[i] = math.Sqrt(stiffness[n] / (s.capacity(i) + timeStep*s.conductance(i)))
		}
	}
	t.findPockets(stiffness)
	var err error
	t.schur, err = s.diffusion(t.scale, s.capacity, timeStep, slices.Max(stiffness))
	return t, err
}

// Serves reports whether the step is of that length, with those drains.
func (t *Step) Serves(timeStep float64, drained []bool) bool {
	return t != nil && math.Abs(timeStep-t.timeStep) <= 1e-12*timeStep && slices.Equal(drained, t.drained)
}

func (s *System) capacity(i int) float64 { return s.rows[i].storage + s.rows[i].compliance }

// Size returns the number of unknowns.
func (t *Step) Size() int { return len(t.rows) }

// Residual sets dst to the scaled gain of water in a step that moves the nodes by
// increment, and changes the whole pressure by change, ending at the excess p.
func (t *Step) Residual(dst, increment, change, p []float64) {
	parallel.Range(len(t.rows), rowsPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			r := &t.rows[i]
			stored, outflow := r.swelling(increment)+r.storage*change[t.Nodes[i]], 0.0
			for _, l := range r.links {
				stored += l.lumping * change[t.Nodes[l.to]]
				// By differences, so that rounding lets no uniform pressure leak.
				outflow += l.conductance * (p[t.Nodes[l.to]] - p[t.Nodes[i]])
			}
			t.stored[i], dst[i] = stored, t.scale[i]*(stored+t.timeStep*outflow)
		}
	})
	t.magnify(dst, 1)
}

func (t *Step) magnify(dst []float64, multiple float64) {
	for i := range t.pockets {
		t.pockets[i].magnify(dst, multiple, t.stored)
	}
}

// AddSwelling adds to a residual what a further motion gives it.
func (t *Step) AddSwelling(dst, motion []float64) {
	for i := range t.rows {
		t.stored[i] = t.rows[i].swelling(motion)
		dst[i] += t.scale[i] * t.stored[i]
	}
	t.magnify(dst, 1)
}

// AddPressure adds a multiple of the unknowns x to the pressures p.
func (t *Step) AddPressure(p []float64, multiple float64, x []float64) {
	for i, n := range t.Nodes {
		p[n] += multiple * t.scale[i] * x[i]
	}
}

// AddPush adds a multiple of the nodal forces of the unknowns x to dst.
func (t *Step) AddPush(dst []float64, multiple float64, x []float64) {
	for i := range t.rows {
		t.rows[i].addForces(dst, multiple*t.scale[i]*x[i])
	}
}

// Multiply sets dst to the fall of the residual under a nodal motion and the unknowns x.
func (t *Step) Multiply(dst, motion, x []float64) {
	parallel.Range(len(t.rows), rowsPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			r := &t.rows[i]
			here := t.scale[i] * x[i]
			stored, outflow := r.swelling(motion)+r.storage*here, 0.0
			for _, l := range r.links {
				there := t.scale[l.to] * x[l.to]
				stored += l.lumping * there
				outflow += l.conductance * (there - here)
			}
			t.stored[i], dst[i] = stored, -t.scale[i]*(stored+t.timeStep*outflow)
		}
	})
	t.magnify(dst, -1)
}

// Precondition solves with the negative of the Schur complement's stand-in.
func (t *Step) Precondition(ctx context.Context, dst, r []float64, tolerance float64) {
	copy(dst, r)
	for i := range t.pockets {
		t.pockets[i].shrink(dst)
	}
	_, _ = t.schur.Solve(ctx, dst, dst, tolerance) // its best iterate serves, and the outer iteration judges
	for i := range dst {
		dst[i] = -dst[i]
	}
}
