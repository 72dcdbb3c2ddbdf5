package pore

import (
	"context"
	"math"
	"slices"

	"github.com/james-bowman/sparse"

	"example.com/fem/linsolve"
)

func (s *System) conductance(i int) float64 {
	links := s.rows[i].links
	return links[slices.IndexFunc(links, func(l link) bool { return int(l.to) == i })].conductance
}

// diffusion returns a solver for W (capacity + timeStep H) W, with idle on the diagonal where W has zero.
func (s *System) diffusion(scale []float64, capacity func(i int) float64, timeStep, idle float64) (*linsolve.Solver, error) {
	start, columns, values := []int{0}, []int{}, []float64{}
	smooth := make([]float64, len(s.rows))
	for i, r := range s.rows {
		for _, l := range r.links {
			v := scale[i] * timeStep * l.conductance * scale[l.to]
			if int(l.to) == i && scale[i] == 0 {
				v = idle
			} else if int(l.to) == i {
				v, smooth[i] = v+scale[i]*capacity(i)*scale[i], 1/scale[i]
			}
			if v != 0 {
				columns, values = append(columns, int(l.to)), append(values, v)
			}
		}
		start = append(start, len(columns))
	}
	matrix, err := linsolve.FromCSR(sparse.NewCSR(len(s.rows), len(s.rows), start, columns, values))
	if err != nil {
		return nil, err
	}
	return linsolve.NewSolver(matrix, linsolve.Settings{Symmetric: true, NearNull: [][]float64{smooth}})
}

// Steady sets the pressure at the nodes that are not drained to that of steady
// seepage between those that are. Where no drain reaches, that is zero.
func (s *System) Steady(ctx context.Context, p []float64, drained []bool) error {
	scale, inflow := make([]float64, len(s.rows)), make([]float64, len(s.rows))
	for i, n := range s.Nodes {
		if drained[n] {
			continue
		}
		if p[n] = 0; s.conductance(i) > 0 {
			scale[i] = 1 / math.Sqrt(s.conductance(i))
		}
		for _, l := range s.rows[i].links {
			if to := s.Nodes[l.to]; drained[to] {
				inflow[i] -= scale[i] * l.conductance * p[to]
			}
		}
	}
	if slices.ContainsFunc(inflow, func(v float64) bool { return v != 0 }) {
		solver, err := s.diffusion(scale, func(i int) float64 { return 1e-13 * s.conductance(i) }, 1, 1)
		if err != nil {
			return err
		}
		if _, err := solver.Solve(ctx, inflow, inflow, 1e-10); err != nil {
			return err
		}
		for i, n := range s.Nodes {
			p[n] += scale[i] * inflow[i]
		}
	}
	s.Spread(p)
	return nil
}
