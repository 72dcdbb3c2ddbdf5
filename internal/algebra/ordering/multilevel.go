package ordering

const (
	// coarsest is the size at which coarsening stops.
	coarsest = 60
	// seeds is the number of cuts grown on the coarsest graph.
	seeds = 3
	// A graph coarsened by forkRatio is cheap, so it is cut forks times.
	forks, forkRatio = 3, 12
)

// multilevel cuts a connected graph by cutting a coarser one and refining the
// result. The first graph of at most forkSize vertices is cut several times.
func (r *refiner) multilevel(g *graph, forkSize int, rng *random) (best *cut) {
	if r.stopped() {
		return newCut(g, make([]uint8, g.size()))
	}
	if g.size() <= coarsest {
		return r.grown(g, rng)
	}
	if g.size() <= forkSize {
		for range forks {
			best = cheaper(best, r.multilevel(g, 0, rng))
		}
		return best
	}
	mate, parent, n := match(g, rng)
	if n > g.size()*9/10 {
		return r.grown(g, rng)
	}
	coarse := r.multilevel(contract(g, mate, parent, n), forkSize, rng)
	side := make([]uint8, g.size())
	for v, p := range parent {
		side[v] = coarse.side[p]
	}
	best = newCut(g, side)
	r.refine(g, best)
	return best
}

// grown returns the best of a few refined balls around random vertices.
func (r *refiner) grown(g *graph, rng *random) (best *cut) {
	for range seeds {
		c := ball(g, int32(rng.below(g.size())))
		r.refine(g, c)
		best = cheaper(best, c)
	}
	return best
}

// ball grows side 0 breadth first from a root until it outweighs side 1.
func ball(g *graph, root int32) *cut {
	side := make([]uint8, g.size())
	for v := range side {
		side[v] = 1
	}
	queue := append(make([]int32, 0, g.size()), root)
	side[root] = separator
	lead := int(g.weight[root]) - g.totalWeight()
	for head := 0; head < len(queue) && lead < 0; head++ {
		v := queue[head]
		side[v] = 0
		lead += int(g.weight[v])
		for _, u := range g.neighbours(v) {
			if side[u] == 1 {
				side[u], queue = separator, append(queue, u)
				lead += int(g.weight[u])
			}
		}
	}
	return newCut(g, side)
}

// match pairs each vertex with the free neighbour most strongly joined to it
// for its weight, or else itself, and numbers the n pairs.
func match(g *graph, rng *random) (mate, parent []int32, n int) {
	const window = 256 // shuffling only nearby vertices keeps to the cache
	visit := make([]int32, g.size())
	for v := range visit {
		other := v - rng.below(v%window+1)
		visit[v] = visit[other]
		visit[other] = int32(v)
	}
	heaviest := int32(3 * g.totalWeight() / (2 * coarsest))
	// preference is the reciprocal of the weight, and 0 once matched.
	preference := make([]float32, g.size())
	for v, w := range g.weight {
		if w < heaviest {
			preference[v] = 1 / float32(w)
		}
	}
	mate = filled(g.size(), -1)
	for _, v := range visit {
		if mate[v] >= 0 {
			continue
		}
		u := v
		if preference[v] > 0 {
			u = strongest(g, v, preference, rng)
		}
		mate[v], mate[u], preference[v], preference[u] = u, v, 0, 0
	}
	parent = visit
	for v, u := range mate {
		if int(u) >= v {
			parent[v], parent[u] = int32(n), int32(n)
			n++
		}
	}
	return mate, parent, n
}

func strongest(g *graph, v int32, preference []float32, rng *random) int32 {
	around, choice, best := g.neighbours(v), v, float32(0)
	if g.strength == nil {
		first := rng.below(len(around))
		for _, part := range [2][]int32{around[first:], around[:first]} {
			for _, u := range part {
				if preference[u] > best {
					choice, best = u, preference[u]
				}
			}
		}
		return choice
	}
	strength := g.strength[g.start[v]:][:len(around)]
	for k, u := range around {
		if score := preference[u] * float32(strength[k]); score > best {
			choice, best = u, score
		}
	}
	return choice
}

// contract merges each vertex with its mate.
func contract(g *graph, mate, parent []int32, n int) *graph {
	coarse := &graph{start: make([]int32, n+1), weight: make([]int32, n)}
	adjacent, strength := make([]int32, len(g.adjacent)+1), make([]int32, len(g.adjacent)+1)
	sum := make([]int32, n) // of the strengths from the present pair to each other
	end := int32(0)
	for v, u := range mate {
		if int(u) < v {
			continue
		}
		p, first := parent[v], end
		sum[p] = 1 // so that p is not listed
		for member := int32(v); ; member = u {
			coarse.weight[p] += g.weight[member]
			end = gather(g, member, parent, sum, adjacent, end)
			if member == u {
				break
			}
		}
		for k := first; k < end; k++ {
			strength[k], sum[adjacent[k]] = sum[adjacent[k]], 0
		}
		sum[p], coarse.start[p+1] = 0, end
	}
	coarse.adjacent, coarse.strength = adjacent[:end], strength[:end]
	return coarse
}

// gather adds v's edges to sum, lists the parents newly met from list[end] on,
// and returns the new end.
func gather(g *graph, v int32, parent, sum, list []int32, end int32) int32 {
	first := int(g.start[v])
	for k, u := range g.neighbours(v) {
		p, s := parent[u], int32(1)
		if g.strength != nil {
			s = g.strength[first+k]
		}
		list[end] = p
		end -= (sum[p] - 1) >> 31 // advances where sum is 0, without a branch
		sum[p] += s
	}
	return end
}
