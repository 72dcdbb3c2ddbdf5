package ordering

import (
	"math/bits"
	"slices"
)

// leafOrderer orders small sets of vertices by minimum degree, on an
// elimination graph held as rows of bits. Degrees count the halo, the
// neighbours in the separators around the set, which are eliminated later.
type leafOrderer struct {
	whole  *graph
	column []int32 // one more than each vertex's column, or 0
	seen   []int32 // the vertex of each column
	rows   []uint64
	// score is twice the degree, plus one once a neighbour is eliminated. Ties
	// thus go to untouched vertices, which keeps the fronts of a chain apart.
	score []int32
}

// order rearranges vertices into their order of elimination.
func (l *leafOrderer) order(vertices []int32) {
	if len(vertices) < 2 {
		return
	}
	const eliminated = 1 << 30
	n, words := len(vertices), l.load(vertices)
	for k := range vertices {
		pivot := slices.Index(l.score, slices.Min(l.score))
		vertices[k], l.score[pivot] = l.seen[pivot], eliminated
		clique := l.rows[pivot*words:][:words]
		clique[pivot/64] &^= 1 << (pivot % 64)
		for w, word := range clique[:(n+63)/64] {
			for ; word != 0; word &= word - 1 {
				i := 64*w + bits.TrailingZeros64(word)
				if i >= n {
					break
				}
				row := l.rows[i*words:][:words]
				row[pivot/64] &^= 1 << (pivot % 64)
				l.score[i] = merge(row, clique)*2 + 1
			}
		}
	}
}

// load builds a row for each vertex, with its own bit set, and returns the words in a row.
func (l *leafOrderer) load(vertices []int32) (words int) {
	if l.column == nil {
		l.column = make([]int32, l.whole.size())
	}
	l.seen = append(l.seen[:0], vertices...)
	for i, v := range vertices {
		l.column[v] = int32(i + 1)
	}
	for _, v := range vertices {
		for _, u := range l.whole.neighbours(v) {
			if l.column[u] == 0 {
				l.seen = append(l.seen, u)
				l.column[u] = int32(len(l.seen))
			}
		}
	}
	words = (len(l.seen) + 63) / 64
	l.rows = append(l.rows[:0], make([]uint64, words*len(vertices))...)
	l.score = l.score[:0]
	for i, v := range vertices {
		row := l.rows[i*words:][:words]
		row[i/64] |= 1 << (i % 64)
		for _, u := range l.whole.neighbours(v) {
			j := uint32(l.column[u] - 1)
			row[j/64] |= 1 << (j % 64)
		}
		l.score = append(l.score, int32(len(l.whole.neighbours(v))+1)*2)
	}
	for _, v := range l.seen {
		l.column[v] = 0
	}
	return words
}

// merge adds the bits of other to row, and counts the result.
func merge(row, other []uint64) int32 {
	count := 0
	for w, word := range other {
		row[w] |= word
		count += bits.OnesCount64(row[w])
	}
	return int32(count)
}
