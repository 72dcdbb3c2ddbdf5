package ordering

import "slices"

// graph is a symmetric graph in compressed rows, with no self-loops.
type graph struct {
	start, adjacent []int32
	weight          []int32 // of each vertex
	strength        []int32 // of each edge; nil where all are 1
	label           []int32 // each vertex's number in the graph it was first cut from
}

func (g *graph) size() int { return len(g.weight) }

func (g *graph) neighbours(v int32) []int32 { return g.adjacent[g.start[v]:g.start[v+1]] }

func (g *graph) totalWeight() (total int) {
	for _, w := range g.weight {
		total += int(w)
	}
	return total
}

// induced returns the graph on the given vertices. index holds the place of
// each in that list, and is negative at their other neighbours.
func (g *graph) induced(vertices, index []int32) *graph {
	n, edges := len(vertices), int32(0)
	sub := &graph{start: make([]int32, n+1), weight: make([]int32, n), label: make([]int32, n)}
	for i, v := range vertices {
		edges += g.start[v+1] - g.start[v]
		sub.weight[i], sub.label[i] = g.weight[v], g.label[v]
	}
	adjacent, k := make([]int32, edges), int32(0)
	for i, v := range vertices {
		for _, u := range g.neighbours(v) {
			j := index[u]
			adjacent[k] = j
			k += 1 + j>>31 // keeps j unless it is negative, without a branch
		}
		sub.start[i+1] = k
	}
	sub.adjacent = adjacent[:k]
	return sub
}

// pieces returns the connected sets of vertices that are left without the
// separator, each in rising order, and the index that induced takes.
func (g *graph) pieces(side []uint8) (pieces [][]int32, index []int32) {
	const unseen = -2
	index = make([]int32, g.size())
	for v, s := range side {
		index[v] = unseen
		if s == separator {
			index[v] = -1
		}
	}
	queue := make([]int32, 0, g.size())
	for root := range index {
		if index[root] != unseen {
			continue
		}
		first, piece := len(queue), int32(len(pieces))
		queue, index[root] = append(queue, int32(root)), piece
		for head := first; head < len(queue); head++ {
			for _, u := range g.neighbours(queue[head]) {
				if index[u] == unseen {
					queue, index[u] = append(queue, u), piece
				}
			}
		}
		pieces = append(pieces, queue[first:first:len(queue)])
	}
	for v, piece := range index {
		if piece >= 0 {
			index[v] = int32(len(pieces[piece]))
			pieces[piece] = append(pieces[piece], int32(v))
		}
	}
	return pieces, index
}

// random is a linear congruential generator, cheap to seed for every subgraph.
type random uint64

// below returns a number in [0, n).
func (r *random) below(n int) int {
	*r = *r*6364136223846793005 + 1442695040888963407
	return int(uint64(*r>>32) * uint64(n) >> 32)
}

func filled(n int, value int32) []int32 { return slices.Repeat([]int32{value}, n) }
