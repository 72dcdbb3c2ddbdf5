package poro

import (
	"context"
	"math"
	"slices"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/mpi/partition/rows"
)

const rowsPerTask = 256

// step is the balance of water over one time step. Its unknowns and equations
// are scaled to a displacement and a force, so that one norm serves both fields.
type step struct {
	*operators
	drained  []bool // by node
	timeStep float64
	scale    []float64 // by corner: pressure for each unit of its unknown; zero where drained
	// schur solves with S + b² / (K + 4G/3) + Δt H, which is near the Schur
	// complement whatever the mesh and the permeability.
	schur     rows.ScalarSolver
	undrained []undrainedComponent

	// Scratch: by unknown, by corner, and by undrained component.
	stored, shared, sums []float64
}

// newStep returns the step of that length. stiffness is a typical one for each node.
func (o *operators) newStep(timeStep float64, drained []bool, stiffness []float64) (*step, error) {
	t := &step{operators: o, drained: slices.Clone(drained), timeStep: timeStep, scale: make([]float64, len(o.corners))}
	t.stored = make([]float64, len(o.Nodes))
	for i, n := range o.Nodes {
		if !drained[n] {
			t.scale[i] = math.Sqrt(stiffness[n] / (o.capacity(i) + timeStep*o.conductance(i)))
		}
	}
	o.halo.Share(t.scale, 1)
	t.findUndrained(stiffness)
	idle := 0.0
	for _, k := range stiffness[:o.part.Owned] {
		idle = max(idle, k)
	}
	var err error
	t.schur, err = o.diffusion(t.scale, o.capacity, timeStep, o.part.World.Max(idle))
	return t, err
}

// Close frees the step's solver. t may be nil.
func (t *step) Close() {
	if t != nil && t.schur != nil {
		t.schur.Close()
		t.schur = nil
	}
}

// Serves reports whether the step is of that length, with those drains. t may be nil.
func (t *step) Serves(timeStep float64, drained []bool) bool {
	return t != nil && !t.part.World.Any(math.Abs(timeStep-t.timeStep) > 1e-12*timeStep || !slices.Equal(drained, t.drained))
}

// withHalo returns the unknowns x by corner. The result lasts until the next call.
func (t *step) withHalo(x []float64) []float64 {
	if t.halo == nil {
		return x
	}
	t.shared = append(t.shared[:0], x[:len(t.Nodes)]...)
	t.shared = append(t.shared, make([]float64, len(t.corners)-len(t.Nodes))...)
	t.halo.Share(t.shared, 1)
	return t.shared
}

func (o *operators) capacity(i int) float64 { return o.rows[i].storage + o.rows[i].compliance }

// Size returns the number of this rank's unknowns.
func (t *step) Size() int { return len(t.Nodes) }

// Residual sets dst to the scaled gain of water in a step that moves the nodes by
// increment, and changes the whole pressure by change, ending at the excess p.
func (t *step) Residual(dst, increment, change, p []float64) {
	parallel.Range(len(t.Nodes), rowsPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			r := &t.rows[i]
			stored, outflow := r.swelling(increment)+r.storage*change[t.Nodes[i]], 0.0
			for _, l := range r.links {
				stored += l.lumping * change[t.corners[l.to]]
				// By differences, so that rounding lets no uniform pressure leak.
				outflow += l.conductance * (p[t.corners[l.to]] - p[t.Nodes[i]])
			}
			t.stored[i], dst[i] = stored, t.scale[i]*(stored+t.timeStep*outflow)
		}
	})
	t.magnify(dst, 1)
}

// AddSwelling adds to a residual what a further motion gives it.
func (t *step) AddSwelling(dst, motion []float64) {
	for i := range t.Nodes {
		t.stored[i] = t.rows[i].swelling(motion)
		dst[i] += t.scale[i] * t.stored[i]
	}
	t.magnify(dst, 1)
}

// AddPressure adds a multiple of the unknowns x to the pressures p.
func (t *step) AddPressure(p []float64, multiple float64, x []float64) {
	x = t.withHalo(x)
	for i, n := range t.corners {
		p[n] += multiple * t.scale[i] * x[i]
	}
}

// AddPush adds a multiple of the nodal forces of the unknowns x to dst.
func (t *step) AddPush(dst []float64, multiple float64, x []float64) {
	x = t.withHalo(x)
	for i := range t.rows {
		t.rows[i].addForces(dst, multiple*t.scale[i]*x[i])
	}
}

// Multiply sets dst to the fall of the residual under a nodal motion and the unknowns x.
func (t *step) Multiply(dst, motion, x []float64) {
	x = t.withHalo(x)
	parallel.Range(len(t.Nodes), rowsPerTask, func(lo, hi int) {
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

// Precondition solves with the negative of the approximate Schur complement.
func (t *step) Precondition(ctx context.Context, dst, r []float64, tolerance float64) {
	copy(dst, r)
	t.shrink(dst)
	_, _ = t.schur.Solve(ctx, dst, dst, tolerance) // its best iterate serves, and the outer iteration judges
	for i := range dst {
		dst[i] = -dst[i]
	}
}
