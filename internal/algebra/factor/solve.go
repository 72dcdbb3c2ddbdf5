package factor

import (
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

// solver runs the triangular solves: subtrees side by side, and each large panel
// of the top shared out by rows.
type solver[T kernel.Real] struct {
	*numbers[T]
	groups []group
	top    []int32
	x      []float64

	dst, r []float64
	unit   float64 // that r is divided by
	shared int32   // the current panel of the top

	forwardGroup, backwardGroup, forwardPart, backwardPart func(worker, task int)
}

// group is a fixed share of a solve.
type group struct {
	subtrees []subtree
	pending  []float64 // what its panels add to later right-hand sides; zero between solves
	in, out  []float64 // one panel's unknowns
}

func (s *solver[T]) prepare(f *numbers[T], workers int) {
	s.numbers, s.x = f, make([]float64, len(f.scale))
	var distributed [][]subtree
	distributed, s.top = f.solveSchedule(workers)
	room := 3*f.widest + 2*kernel.Slack // and no cache line shared between groups
	for _, subtrees := range distributed {
		s.groups = append(s.groups, group{subtrees, make([]float64, len(s.x)), make([]float64, room), make([]float64, room)})
	}
	s.forwardGroup, s.backwardGroup = s.forwardSubtrees, s.backwardSubtrees
	s.forwardPart, s.backwardPart = s.forwardRows, s.backwardRows
}

func (f *numbers[T]) apply(dst, r []float64) {
	s := &f.solver
	s.dst, s.r, s.unit = dst, r, 1
	if f.halved {
		s.unit = f.unitOf(r)
	}
	first := &s.groups[0]
	parallel.Each(len(s.groups), s.forwardGroup)
	for _, i := range s.top {
		s.shared = i
		s.forwardSquare(i, s.groups)
		parallel.Each(s.panels[s.shared].parts(len(s.groups)), s.forwardPart)
	}
	for k := len(s.top) - 1; k >= 0; k-- {
		s.shared = s.top[k]
		p := &s.panels[s.shared]
		parts := p.parts(len(s.groups))
		parallel.Each(parts, s.backwardPart)
		for _, g := range s.groups[1:parts] {
			kernel.Axpy(first.in[:p.columns()], 1, g.in)
		}
		s.backwardSquare(s.shared, first)
	}
	parallel.Each(len(s.groups), s.backwardGroup)
	s.dst, s.r = nil, nil
}

// part returns one of several equal shares of the rows below a panel's square, and the place of its first.
func (s *solver[T]) part(index int32, part, parts int) (rows []int32, first int) {
	rows = s.kept[index].rows
	lo, hi := int(s.panels[index].width), len(rows)
	if parts > 1 {
		lo, hi = lo+(hi-lo)*part/parts, lo+(hi-lo)*(part+1)/parts
	}
	return rows[lo:hi], lo
}

// subtractRows takes from y the product with x of a panel's rows of L, from the first on.
func (s *solver[T]) subtractRows(y []float64, index int32, rows []int32, first int, x []float64) {
	if h := s.halves; s.halved {
		kernel.SubtractHalfRows(y, rows, h.val[lower][h.at[index]+3*first*len(x):], x)
		return
	}
	kernel.SubtractRows(y, rows, s.val[lower][s.panels[index].at+3*first*len(x):], x)
}

// subtractColumns takes from x the product with y of a panel's columns of U, from the first on.
func (s *solver[T]) subtractColumns(x []float64, index int32, rows []int32, first int, y []float64) {
	if h := s.halves; s.halved {
		kernel.SubtractHalfColumns(x, rows, h.val[upper][h.at[index]+3*first*len(x):], y)
		return
	}
	kernel.SubtractColumns(x, rows, s.val[upper][s.panels[index].at+3*first*len(x):], y)
}

func (s *solver[T]) forwardSubtrees(_, task int) {
	g := &s.groups[task]
	for _, t := range g.subtrees {
		for i := t.lo; i < t.hi; i++ {
			p := &s.panels[i]
			s.forwardSquare(i, s.groups[task:task+1])
			rows, first := s.part(i, 0, 1)
			s.subtractRows(g.pending, i, rows, first, g.out[:p.columns()])
		}
	}
}

func (s *solver[T]) forwardRows(_, task int) {
	rows, first := s.part(s.shared, task, s.panels[s.shared].parts(len(s.groups)))
	s.subtractRows(s.groups[task].pending, s.shared, rows, first, s.groups[0].out[:s.panels[s.shared].columns()])
}

// forwardSquare collects a panel's right-hand side from groups. It leaves the
// solution of L in the first group's out, and that of L D in x.
func (s *solver[T]) forwardSquare(index int32, groups []group) {
	p, perUnit := &s.panels[index], 1/s.unit
	w, at := p.columns(), 3*int(p.first)
	in, out, scale := groups[0].in[:w], groups[0].out[:w], s.scale[at:][:w]
	for k, v := range s.order[p.first:][:p.width] {
		r, to, by := (*[3]float64)(s.r[3*v:]), (*[3]float64)(in[3*k:]), (*[3]float64)(scale[3*k:])
		to[0], to[1], to[2] = -r[0]*by[0]*perUnit, -r[1]*by[1]*perUnit, -r[2]*by[2]*perUnit
	}
	for i := range groups {
		pending := groups[i].pending[at:][:w]
		for j, v := range pending {
			in[j] -= v
			pending[j] = 0
		}
	}
	clear(in[w : w+kernel.Slack])
	clear(out[:w+kernel.Slack])
	s.subtractRows(out, index, s.identity[:p.width], 0, in)
	x, minusD := s.x[at:][:w], s.minusD[at:][:w]
	for j, v := range out {
		x[j], out[j] = v, -v*float64(minusD[j])
	}
}

func (s *solver[T]) backwardSubtrees(_, task int) {
	g := &s.groups[task]
	for k := len(g.subtrees) - 1; k >= 0; k-- {
		for i := g.subtrees[k].hi - 1; i >= g.subtrees[k].lo; i-- {
			s.gather(i, g, 0, 1)
			s.backwardSquare(i, g)
		}
	}
}

func (s *solver[T]) backwardRows(_, task int) {
	s.gather(s.shared, &s.groups[task], task, s.panels[s.shared].parts(len(s.groups)))
}

// gather leaves in g.in what a part of the later unknowns adds to a panel's right-hand side.
func (s *solver[T]) gather(index int32, g *group, part, parts int) {
	w := s.panels[index].columns()
	clear(g.in[:w+kernel.Slack])
	rows, first := s.part(index, part, parts)
	s.subtractColumns(g.in[:w], index, rows, first, s.x)
}

// backwardSquare finishes a panel's unknowns from g.in, in x and in dst.
func (s *solver[T]) backwardSquare(index int32, g *group) {
	p, unit := &s.panels[index], s.unit
	w, at := p.columns(), 3*int(p.first)
	in, out, x, scale := g.in[:w], g.out[:w], s.x[at:][:w], s.scale[at:][:w]
	clear(out[:w+kernel.Slack])
	for j, minusD := range s.minusD[at:][:w] {
		in[j] = (in[j] + x[j]) * float64(minusD)
	}
	s.subtractColumns(out, index, s.identity[:p.width], 0, in)
	copy(x, out)
	for k, v := range s.order[p.first:][:p.width] {
		to, from, by := (*[3]float64)(s.dst[3*v:]), (*[3]float64)(out[3*k:]), (*[3]float64)(scale[3*k:])
		to[0], to[1], to[2] = from[0]*unit*by[0], from[1]*unit*by[1], from[2]*unit*by[2]
	}
}
