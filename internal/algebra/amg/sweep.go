package amg

import (
	"slices"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
)

// sweeper runs Gauss-Seidel sweeps on all workers. The nodes take their turns
// in phases, and no block joins two tasks of a phase, so the outcome is exactly
// that of one worker going through them in order.
type sweeper struct {
	a      *kernel.Sparse32
	phases [][]int // the turns at which each phase's tasks begin, and its end

	terms    kernel.Combination
	phase    []int
	up, down func(worker, task int)
}

// schedule orders the nodes of a graph whose blocks have the given weight. A
// phase cuts the waiting nodes into runs, and puts off those that touch an earlier run.
func schedule(graph pattern, weight int) (order []int32, phases [][]int) {
	waiting, taken := sequence(graph.rows()), make([]bool, graph.rows())
	order = make([]int32, 0, len(waiting))
	for len(waiting) > 0 {
		before := make([]int, len(waiting)+1) // the blocks before each waiting node
		for at, i := range waiting {
			before[at+1] = before[at] + len(graph.row(int(i)))
		}
		blocks := before[len(waiting)]
		runs := make([]struct{ now, later []int32 }, min(parallel.Workers(), 1+blocks*weight/(2*blocksPerTask)))
		parallel.Each(len(runs), func(_, n int) {
			first, end := share(blocks, len(runs), n)
			lo, _ := slices.BinarySearch(before, first)
			hi, _ := slices.BinarySearch(before, end)
			now, later := make([]int32, 0, hi-lo), []int32(nil)
			for _, i := range waiting[lo:hi] {
				if lo > 0 && slices.ContainsFunc(graph.row(int(i)), func(j int32) bool { return j < waiting[lo] && !taken[j] }) {
					later = append(later, i)
				} else {
					now = append(now, i)
				}
			}
			runs[n].now, runs[n].later = now, later
		})
		phase := []int{len(order)}
		waiting = waiting[:0]
		for _, run := range runs {
			for _, i := range run.now {
				taken[i] = true
			}
			order, waiting = append(order, run.now...), append(waiting, run.later...)
			phase = append(phase, len(order))
		}
		phases = append(phases, phase)
	}
	return order, phases
}

// split lays out the level's matrix so that both sweeps stream through it. Of
// its 2n rows, the first n are L: by turns, each node's blocks with earlier
// nodes. The rest are U: by turns backwards, the others, the diagonal included.
func (l *level) split(short bool) {
	n := l.rows()
	order, phases := schedule(l.pattern, l.size*kernel.Lanes(l.size)/9)
	l.rank = make([]int32, n)
	for turn, i := range order {
		l.rank[i] = int32(turn)
	}
	halves := pattern{make([]int32, 2*n+1), memory.Make[int32](len(l.col))}
	if short {
		l.a = halves.shortMatrix()
	} else {
		l.a = halves.matrix(l.size, kernel.Lanes(l.size))
	}
	l.a.Node = make([]int32, 2*n)
	parallel.Range(n, nodesPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			var earlier int32
			for _, j := range l.row(i) {
				if l.rank[j] < l.rank[i] {
					earlier++
				}
			}
			h := l.halves(i)
			halves.start[h[0]+1], halves.start[h[1]+1] = earlier, int32(len(l.row(i)))-earlier
			l.a.Node[h[0]], l.a.Node[h[1]] = int32(i), int32(i)
		}
	})
	accumulate(halves.start)
	parallel.Range(n, nodesPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			at := l.cursor(i)
			for _, j := range l.row(i) {
				halves.col[at.next(j)] = j
			}
		}
	})
	s := &sweeper{a: &l.a, phases: phases}
	s.up = func(_, task int) { s.a.Combine(&s.terms, s.phase[task], s.phase[task+1]) }
	s.down = func(_, task int) { s.a.Combine(&s.terms, 2*n-s.phase[task+1], 2*n-s.phase[task]) }
	l.sweeper = s
}

// halves returns the rows of a that hold node i's parts of L and U.
func (l *level) halves(i int) [2]int {
	return [2]int{int(l.rank[i]), 2*len(l.rank) - 1 - int(l.rank[i])}
}

// cursor finds in a the blocks of one row of the pattern. U's are stored
// backwards, so that a sweep needs its latest result last.
type cursor struct {
	rank         []int32
	own          int32
	lower, upper int
}

func (l *level) cursor(i int) cursor {
	h := l.halves(i)
	return cursor{l.rank, l.rank[i], int(l.a.Start[h[0]]), int(l.a.Start[h[1]+1])}
}

// next must be given the row's columns in order.
func (c *cursor) next(j int32) int {
	if c.rank[j] < c.own {
		c.lower++
		return c.lower - 1
	}
	c.upper--
	return c.upper
}

func (l *level) storedDiagonal(i int) int {
	stored, half := patternOf(&l.a), l.halves(i)[1]
	return int(stored.start[half]) + slices.Index(stored.row(half), int32(i))
}

// addRowProduct is kernel.Sparse32.AddRowProduct for node i's whole row.
func (l *level) addRowProduct(dst []float32, slot []int32, i int, p *kernel.Sparse32) {
	for _, half := range l.halves(i) {
		l.a.AddRowProduct(dst, slot, half, p)
	}
}

// forward evaluates the terms with L, node by node.
func (s *sweeper) forward(terms kernel.Combination) {
	s.terms = terms
	for _, s.phase = range s.phases {
		parallel.Each(len(s.phase)-1, s.up)
	}
}

// backward evaluates the terms with U, in the opposite order.
func (s *sweeper) backward(terms kernel.Combination) {
	s.terms = terms
	for n := len(s.phases) - 1; n >= 0; n-- {
		s.phase = s.phases[n]
		parallel.Each(len(s.phase)-1, s.down)
	}
}
