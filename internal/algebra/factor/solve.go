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
	shared int32 // the current panel of the top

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
	s.dst, s.r = dst, r
	first := &s.groups[0]
	parallel.Each(len(s.groups), s.forwardGroup)
	for _, i := range s.top {
		s.shared = i
		s.forwardSquare(&s.panels[i], s.groups)
		parallel.Each(s.panels[s.shared].parts(len(s.groups)), s.forwardPart)
	}
	for k := len(s.top) - 1; k >= 0; k-- {
		s.shared = s.top[k]
		p := &s.panels[s.shared]
		parts := s.panels[s.shared].parts(len(s.groups))
		parallel.Each(parts, s.backwardPart)
		for _, g := range s.groups[1:parts] {
			kernel.Axpy(first.in[:p.columns()], 1, g.in)
		}
		s.backwardSquare(p, first)
	}
	parallel.Each(len(s.groups), s.backwardGroup)
	s.dst, s.r = nil, nil
}

// part returns one of several equal shares of the rows below a panel's square.
func (s *solver[T]) part(index int32, side, part, parts int) (rows []int32, val []T) {
	p, rows := &s.panels[index], s.kept[index].rows
	lo, hi := int(p.width), len(rows)
	if parts > 1 {
		lo, hi = lo+(hi-lo)*part/parts, lo+(hi-lo)*(part+1)/parts
	}
	return rows[lo:hi], s.val[side][p.at+3*lo*p.columns():]
}

func (s *solver[T]) forwardSubtrees(_, task int) {
	g := &s.groups[task]
	for _, t := range g.subtrees {
		for i := t.lo; i < t.hi; i++ {
			p := &s.panels[i]
			s.forwardSquare(p, s.groups[task:task+1])
			rows, val := s.part(i, lower, 0, 1)
			kernel.SubtractRows(g.pending, rows, val, g.out[:p.columns()])
		}
	}
}

func (s *solver[T]) forwardRows(_, task int) {
	rows, val := s.part(s.shared, lower, task, s.panels[s.shared].parts(len(s.groups)))
	kernel.SubtractRows(s.groups[task].pending, rows, val, s.groups[0].out[:s.panels[s.shared].columns()])
}

// forwardSquare collects a panel's right-hand side from groups. It leaves the
// solution of L in the first group's out, and that of L D in x.
func (s *solver[T]) forwardSquare(p *panel, groups []group) {
	w, at := p.columns(), 3*int(p.first)
	in, out, scale := groups[0].in[:w], groups[0].out[:w], s.scale[at:][:w]
	for k, v := range s.order[p.first:][:p.width] {
		r, to, by := (*[3]float64)(s.r[3*v:]), (*[3]float64)(in[3*k:]), (*[3]float64)(scale[3*k:])
		to[0], to[1], to[2] = -r[0]*by[0], -r[1]*by[1], -r[2]*by[2]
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
	kernel.SubtractRows(out, s.identity[:p.width], s.val[lower][p.at:], in)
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
			s.backwardSquare(&s.panels[i], g)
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
	rows, val := s.part(index, upper, part, parts)
	kernel.SubtractColumns(g.in[:w], rows, val, s.x)
}

// backwardSquare finishes a panel's unknowns from g.in, in x and in dst.
func (s *solver[T]) backwardSquare(p *panel, g *group) {
	w, at := p.columns(), 3*int(p.first)
	in, out, x, scale := g.in[:w], g.out[:w], s.x[at:][:w], s.scale[at:][:w]
	clear(out[:w+kernel.Slack])
	for j, minusD := range s.minusD[at:][:w] {
		in[j] = (in[j] + x[j]) * float64(minusD)
	}
	kernel.SubtractColumns(out, s.identity[:p.width], s.val[upper][p.at:], in)
	copy(x, out)
	for k, v := range s.order[p.first:][:p.width] {
		to, from, by := (*[3]float64)(s.dst[3*v:]), (*[3]float64)(out[3*k:]), (*[3]float64)(scale[3*k:])
		to[0], to[1], to[2] = from[0]*by[0], from[1]*by[1], from[2]*by[2]
	}
}
