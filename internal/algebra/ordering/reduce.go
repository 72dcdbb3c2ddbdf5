package ordering

import (
	"slices"

	"example.com/fem/tensor"
)

const (
	// unit is the weight of one vertex.
	unit = 4

	// A hub has more neighbours than hubDegree, and hubRatio times the mean.
	hubDegree = 400
	hubRatio  = 10
)

// followerWeight is what a follower adds to each leader, by their number. With
// two, it lies in a separator only if both do, which is about half the time.
var followerWeight = [4]int32{1: unit, 2: unit / 4}

// reduction is a graph without its hubs and followers.
//
// A vertex follows a neighbour, its leader, that is joined to all its other
// neighbours. Eliminating it just before its first leader makes no fill that
// the leader would not, so only the leaders need ordering. Mid-side nodes
// follow the ends of their edge, which leaves a quadratic mesh with its corner
// nodes and makes its separators out of element faces; a slab one element thick
// is left with one face. Hubs would lead everything, and are eliminated last.
type reduction struct {
	graph    *graph
	points   []tensor.Vec // of graph's vertices, or nil
	leaders  []int32      // the original number of each of graph's vertices
	hubs     []int32
	byDegree []int32 // all but the hubs, by rising degree

	// These use the original numbers.
	leaderCount []int32
	followers   []int32
	span        [][2]int32 // the part of followers that belongs to each vertex
}

// followersOf returns the followers of a vertex of r.graph.
func (r *reduction) followersOf(i int32) []int32 {
	span := r.span[r.leaders[i]]
	return r.followers[span[0]:span[1]]
}

func reduce(start, adjacent []int32, points []tensor.Vec) *reduction {
	n := max(len(start)-1, 0)
	full := &graph{start: start, adjacent: adjacent}
	r := &reduction{leaderCount: make([]int32, n), span: make([][2]int32, n)}
	degree := degrees(full, n)
	r.byDegree = sortedByKey(degree)
	k, limit := n, max(hubDegree, hubRatio*len(adjacent)/max(n, 1))
	for k > 0 && int(degree[r.byDegree[k-1]]) > limit {
		k--
	}
	r.byDegree, r.hubs = r.byDegree[:k], r.byDegree[k:]

	r.findFollowers(full, degree)
	index := filled(n, -1)
	for v := range int32(n) {
		if r.leaderCount[v] == 0 && int(degree[v]) <= limit {
			index[v] = int32(len(r.leaders))
			r.leaders = append(r.leaders, v)
		}
	}
	r.graph = leaderGraph(full, r.leaders, index)
	for i := range r.graph.label {
		for _, u := range r.followersOf(int32(i)) {
			r.graph.weight[i] += followerWeight[min(r.leaderCount[u], 3)]
		}
	}
	if points != nil {
		r.points = make([]tensor.Vec, len(r.leaders))
		for i, v := range r.leaders {
			r.points[i] = points[v]
		}
	}
	return r
}

// degrees counts each vertex's neighbours, itself among them.
func degrees(g *graph, n int) []int32 {
	degree := make([]int32, n)
	for v := range int32(n) {
		around := g.neighbours(v)
		degree[v] = int32(len(around))
		if !slices.Contains(around, v) {
			degree[v]++
		}
	}
	return degree
}

// sortedByKey returns the indices of key, stably sorted by its values.
func sortedByKey(key []int32) []int32 {
	var largest int32
	for _, k := range key {
		largest = max(largest, k)
	}
	next := make([]int32, largest+2)
	for _, k := range key {
		next[k+1]++
	}
	for k := range largest {
		next[k+1] += next[k]
	}
	sorted := make([]int32, len(key))
	for i, k := range key {
		sorted[next[k]] = int32(i)
		next[k]++
	}
	return sorted
}

// findFollowers takes vertices by falling degree, so that no leader follows another.
func (r *reduction) findFollowers(g *graph, degree []int32) {
	leaderCount := r.leaderCount
	mark := filled(len(degree), -1)
	leads := make([]bool, len(degree))
	for k := len(r.byDegree) - 1; k >= 0; k-- {
		v := r.byDegree[k]
		if leaderCount[v] > 0 {
			continue
		}
		leads[v], mark[v] = true, v
		around, first := g.neighbours(v), int32(len(r.followers))
		for _, u := range around {
			mark[u] = v
		}
		for _, u := range around {
			if !leads[u] && degree[u] <= degree[v] && allMarked(g.neighbours(u), mark, v) {
				leaderCount[u]++
				r.followers = append(r.followers, u)
			}
		}
		r.span[v] = [2]int32{first, int32(len(r.followers))}
	}
}

func allMarked(vertices, mark []int32, stamp int32) bool {
	// The two ends of a sorted row are the likeliest to lie outside.
	if n := len(vertices); n > 0 && (mark[vertices[0]]^stamp)|(mark[vertices[n-1]]^stamp) != 0 {
		return false
	}
	for _, u := range vertices {
		if mark[u] != stamp {
			return false
		}
	}
	return true
}

// leaderGraph is like induced, but drops self-loops and starts the labels.
func leaderGraph(full *graph, leaders, index []int32) *graph {
	n, edges := len(leaders), 0
	for _, v := range leaders {
		edges += len(full.neighbours(v))
	}
	g := &graph{start: make([]int32, n+1), weight: filled(n, unit), label: make([]int32, n)}
	adjacent, k := make([]int32, edges), int32(0)
	for i, v := range leaders {
		index[v] = -1
		for _, u := range full.neighbours(v) {
			j := index[u]
			adjacent[k] = j
			k += 1 + j>>31
		}
		index[v], g.label[i], g.start[i+1] = int32(i), int32(i), k
	}
	g.adjacent = adjacent[:k]
	return g
}

// expand turns an order of the leaders into one of the whole graph. block
// gives, for each leader, the first of its separator, or else -1.
func (r *reduction) expand(leaderOrder, block []int32) []int32 {
	n := len(r.leaderCount)
	turn, home := filled(n, -1), make([]int32, n)
	blockTurn := make([]int32, len(leaderOrder))
	for k, i := range leaderOrder {
		now := int32(2*k + 1)
		turn[r.leaders[i]], blockTurn[i] = now, now-1
		for _, u := range r.followersOf(i) {
			switch {
			case turn[u] < 0:
				turn[u], home[u] = now, block[i]
			case home[u] != block[i] && home[u] >= 0:
				// It lies between two blocks, and has fewer neighbours before the first is begun.
				turn[u] = blockTurn[home[u]]
			}
		}
	}
	// Vertices with the same turn go by rising degree, and so the leader last.
	key := make([]int32, len(r.byDegree))
	for k, v := range r.byDegree {
		key[k] = turn[v]
	}
	order := sortedByKey(key)
	for k, i := range order {
		order[k] = r.byDegree[i]
	}
	return append(order, r.hubs...)
}
