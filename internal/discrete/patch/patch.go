// Package patch is the equilibrium of the few nodes where a residual is concentrated, with the
// rest of the body held. The solid elements must be the only term that depends on the displacement.
package patch

import (
	"context"
	"slices"
	"time"

	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/timing"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// drop makes the factor incomplete, since a local correction need not be exact.
const drop = 0.005

// Equations implements nonlinear.Patch.
type Equations struct {
	ctx      context.Context
	elements *assembly.Patch
	settings factor.Settings
	chooser  chooser

	nodes  []int32
	factor *factor.Factor
	load   []float64 // what the internal forces on the nodes must balance
}

// New returns those of a body's patch. They give up when ctx ends.
func New(ctx context.Context, m *mesh.Mesh, elements *assembly.Patch, symmetric bool) *Equations {
	return &Equations{
		ctx: ctx, elements: elements, chooser: chooser{mesh: m},
		settings: factor.Settings{Symmetric: symmetric, Single: true, Drop: drop},
	}
}

// Choose implements nonlinear.Patch.
func (q *Equations) Choose(residual []float64, price float64) (own []float64, left float64) {
	defer timing.Patches.Since(time.Now())
	q.nodes, left = q.chooser.choose(residual, price)
	if len(q.nodes) == 0 || !q.plan(q.elements.Cut(q.nodes)) {
		return nil, 0
	}
	own = make([]float64, 3*len(q.nodes))
	q.load = slices.Grow(q.load[:0], len(own))[:len(own)]
	if q.elements.Forces(q.load, own) != nil {
		return nil, 0
	}
	for i, n := range q.nodes {
		copy(own[3*i:3*i+3], residual[3*n:])
	}
	vector.AddScaled(q.load, 1, own)
	return own, left
}

// plan prepares the factor, and reports whether there is room for it.
func (q *Equations) plan(k *block.Matrix) bool {
	points := make([]tensor.Vec, len(q.nodes))
	for i, n := range q.nodes {
		points[i] = q.chooser.mesh.Nodes()[n]
	}
	plan, err := factor.AnalyseContext(q.ctx, k, points)
	if err != nil || !memory.Spare(plan.Cost(q.settings).Bytes) {
		return false
	}
	q.factor = factor.Replace(q.factor, plan, k, q.settings)
	return true
}

// Evaluate implements nonlinear.Patch.
func (q *Equations) Evaluate(residual, motion []float64) bool {
	defer timing.Patches.Since(time.Now())
	err := q.elements.Forces(residual, motion)
	vector.SetSum(residual, q.load, -1, residual)
	return err == nil
}

// Correct implements nonlinear.Patch.
func (q *Equations) Correct(correction, residual []float64, shift float64) bool {
	defer timing.Patches.Since(time.Now())
	if q.elements.Assemble(shift) != nil || q.factor.RefreshContext(q.ctx) != nil {
		return false
	}
	q.factor.Apply(correction, residual)
	q.elements.Project(correction)
	return true
}

// Add implements nonlinear.Patch.
func (q *Equations) Add(increment, motion []float64) {
	for i, n := range q.nodes {
		at := (*tensor.Vec)(increment[3*n:])
		*at = at.Add(tensor.Vec(motion[3*i:]))
	}
}
