package poro

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/james-bowman/sparse"

	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/linsolve"
)

func (o *operators) conductance(i int) float64 {
	links := o.rows[i].links
	return links[slices.IndexFunc(links, func(l link) bool { return int(l.to) == i })].conductance
}

// diffusion returns a solver for W (capacity + timeStep H) W, with idle on the diagonal where W has zero.
// scale is the diagonal of W, by corner.
func (o *operators) diffusion(scale []float64, capacity func(i int) float64, timeStep, idle float64) (rows.ScalarSolver, error) {
	a := rows.Scalar{World: o.part.World, Start: []int32{0}, Numbers: o.numbers, NearNull: make([]float64, len(o.Nodes)), Prefix: "pressure_"}
	for i := range o.Nodes {
		for _, l := range o.rows[i].links {
			v := scale[i] * timeStep * l.conductance * scale[l.to]
			if int(l.to) == i && scale[i] == 0 {
				v = idle
			} else if int(l.to) == i {
				v, a.NearNull[i] = v+scale[i]*capacity(i)*scale[i], 1/scale[i]
			}
			// PETSc needs a symmetric pattern, and an entry may round to zero on one rank but not on the other.
			if v != 0 || !o.part.IsWhole() && l.joins() && scale[i]*timeStep*scale[l.to] != 0 {
				a.Columns, a.Values = append(a.Columns, l.to), append(a.Values, v)
			}
		}
		a.Start = append(a.Start, int32(len(a.Columns)))
	}
	if o.part.IsWhole() {
		return newOwnSolver(a)
	}
	if a.World.Any(slices.ContainsFunc(a.Values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })) {
		return nil, fmt.Errorf("%w: the matrix of the pore pressure", linsolve.ErrNotFinite)
	}
	return o.newSolver(a), nil
}

// ownSolver is the solver of one process, which holds nothing to free.
type ownSolver struct{ *linsolve.Solver }

func (ownSolver) Close() {}

func newOwnSolver(a rows.Scalar) (rows.ScalarSolver, error) {
	size := len(a.Start) - 1
	matrix, err := linsolve.FromCSR(sparse.NewCSR(size, size, widen(a.Start), widen(a.Columns), a.Values))
	if err != nil {
		return nil, err
	}
	solver, err := linsolve.NewSolver(matrix, linsolve.Settings{Symmetric: true, NearNull: [][]float64{a.NearNull}})
	return ownSolver{solver}, err
}

func widen(narrow []int32) []int {
	wide := make([]int, len(narrow))
	for i, v := range narrow {
		wide[i] = int(v)
	}
	return wide
}

// Steady sets the pressure at the nodes that are not drained to that of steady
// seepage between those that are. Where no drain reaches, that is zero.
func (o *operators) Steady(ctx context.Context, p []float64, drained []bool) error {
	scale, inflow := make([]float64, len(o.corners)), make([]float64, len(o.Nodes))
	for i, n := range o.Nodes {
		if drained[n] {
			continue
		}
		p[n] = 0
		if o.conductance(i) > 0 {
			scale[i] = 1 / math.Sqrt(o.conductance(i))
		}
		for _, l := range o.rows[i].links {
			if to := o.corners[l.to]; drained[to] {
				inflow[i] -= scale[i] * l.conductance * p[to]
			}
		}
	}
	if o.part.World.Any(slices.ContainsFunc(inflow, func(v float64) bool { return v != 0 })) {
		o.halo.Share(scale, 1)
		// A capacity near rounding keeps the matrix regular where no drain reaches.
		solver, err := o.diffusion(scale, func(i int) float64 { return 1e-13 * o.conductance(i) }, 1, 1)
		if err != nil {
			return err
		}
		_, err = solver.Solve(ctx, inflow, inflow, 1e-10)
		solver.Close()
		if err != nil {
			return err
		}
		for i, n := range o.Nodes {
			p[n] += scale[i] * inflow[i]
		}
	}
	o.part.Share(p, 1)
	o.Spread(p)
	return nil
}
