package amg

import (
	"slices"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
)

// pattern lists the columns of each row, in any order.
type pattern struct{ start, col []int32 }

func (p pattern) rows() int { return len(p.start) - 1 }

func (p pattern) span(i int) (lo, hi int) { return int(p.start[i]), int(p.start[i+1]) }

func (p pattern) row(i int) []int32 { return p.col[p.start[i]:p.start[i+1]] }

// matrix returns a zero matrix on the pattern.
func (p pattern) matrix(height, stride int) kernel.Sparse32 {
	val := memory.Make[float32](len(p.col)*height*stride + kernel.Slack)
	return kernel.Sparse32{Start: p.start, Col: p.col, Val: val, Height: height, Stride: stride}
}

// shortMatrix returns one of 3x3 blocks in 16 bits.
func (p pattern) shortMatrix() kernel.Sparse32 {
	return kernel.Sparse32{Start: p.start, Col: p.col, Short: memory.Make[int16](9*len(p.col) + kernel.Slack), Height: 3, Stride: 3}
}

// sequence returns 0 to n-1.
func sequence(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

func patternOf(m *kernel.Sparse32) pattern { return pattern{m.Start, m.Col} }

func (p pattern) transposed(cols int) pattern {
	t := pattern{make([]int32, cols+1), memory.Make[int32](len(p.col))}
	for _, j := range p.col {
		t.start[j+1]++
	}
	accumulate(t.start)
	next := slices.Clone(t.start)
	for i := range p.rows() {
		for _, j := range p.row(i) {
			t.col[next[j]] = int32(i)
			next[j]++
		}
	}
	return t
}

// times returns the pattern of the product with q, which has cols columns.
func (p pattern) times(q pattern, cols int) pattern {
	return collect(p.rows(), cols, func(i int, set *columnSet) {
		for _, j := range p.row(i) {
			set.add(q.row(int(j)))
		}
	})
}

// sorted puts each row in order, in place.
func (p pattern) sorted() pattern {
	parallel.Range(p.rows(), nodesPerTask/8, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			slices.Sort(p.row(i))
		}
	})
	return p
}

// columnSet gathers the distinct columns of one row.
type columnSet struct {
	row     int32   // the current row, counted from 1
	lastRow []int32 // where each column was last met
	found   []int32
	count   int
}

func (s *columnSet) add(cols []int32) {
	count, row, lastRow, found := s.count, s.row, s.lastRow, s.found
	for _, j := range cols {
		// Storing first leaves a conditional move in place of an unpredictable branch.
		found[count] = j
		if lastRow[j] != row {
			count++
		}
		lastRow[j] = row
	}
	s.count = count
}

// collect builds a pattern whose row i holds what fill adds to the set.
func collect(rows, cols int, fill func(i int, set *columnSet)) pattern {
	p := pattern{start: make([]int32, rows+1)}
	sets := make([]columnSet, parallel.Workers())
	// A task's rows are gathered in its worker's list, and then copied at their exact length.
	parts, lists := make([][]int32, 1+rows/nodesPerTask+len(sets)), make([][]int32, len(sets))
	parallel.Each(len(parts), func(worker, part int) {
		set, list := sets[worker], lists[worker][:0]
		if set.found == nil {
			set = columnSet{lastRow: make([]int32, cols), found: make([]int32, cols+1)}
		}
		for i, end := share(rows, len(parts), part); i < end; i++ {
			set.row, set.count = int32(i+1), 0
			fill(i, &set)
			list = append(list, set.found[:set.count]...)
			p.start[i+1] = int32(set.count)
		}
		sets[worker], lists[worker], parts[part] = set, list, slices.Clone(list)
	})
	accumulate(p.start)
	p.col = memory.Make[int32](int(p.start[rows]))
	parallel.Each(len(parts), func(_, part int) {
		first, _ := share(rows, len(parts), part)
		copy(p.col[p.start[first]:], parts[part])
	})
	return p
}

func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// share returns one of equal parts of [0, n).
func share(n, parts, part int) (lo, hi int) { return n * part / parts, n * (part + 1) / parts }
