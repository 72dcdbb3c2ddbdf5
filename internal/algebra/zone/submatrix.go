package zone

import (
	"context"
	"slices"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

// submatrix is the rows and columns of some nodes.
type submatrix struct {
	nodes   []int32
	reached []int32 // those nodes and their neighbours
	matrix  block.Matrix
	source  []int32 // by block: its place in the whole matrix
	plan    *factor.Plan
}

// cut lays out that of the chosen nodes, and plans its factor.
func (s *submatrix) cut(ctx context.Context, a *block.Matrix, points []tensor.Vec, chosen func(n int) bool) (err error) {
	place := slices.Repeat([]int32{-1}, a.Rows())
	var own []tensor.Vec
	s.nodes = s.nodes[:0]
	for n := range place {
		if chosen(n) {
			place[n], s.nodes = int32(len(s.nodes)), append(s.nodes, int32(n))
			if len(points) > 0 {
				own = append(own, points[n])
			}
		}
	}
	s.reached = s.reached[:0]
	for n := range int32(a.Rows()) {
		if slices.ContainsFunc(a.Col[a.Start[n]:a.Start[n+1]], func(j int32) bool { return place[j] >= 0 }) {
			s.reached = append(s.reached, n)
		}
	}
	m := &s.matrix
	m.Start, m.Col, s.source = append(m.Start[:0], 0), m.Col[:0], s.source[:0]
	for _, n := range s.nodes {
		for k := a.Start[n]; k < a.Start[n+1]; k++ {
			if column := place[a.Col[k]]; column >= 0 {
				m.Col, s.source = append(m.Col, column), append(s.source, k)
			}
		}
		m.Start = append(m.Start, int32(len(m.Col)))
	}
	if size := 9 * len(m.Col); size > cap(m.Val) {
		m.Val = memory.Make[float64](min(size+size/4, len(a.Val)))
	}
	m.Val = m.Val[:9*len(m.Col)]
	if len(s.nodes) > 0 {
		s.plan, err = factor.AnalyseContext(ctx, m, own)
	}
	return err
}

// fill takes the whole matrix's values.
func (s *submatrix) fill(a *block.Matrix) {
	parallel.Range(len(s.source), 8*nodesPerTask, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			*s.matrix.Block(k) = *a.Block(int(s.source[k]))
		}
	})
}
