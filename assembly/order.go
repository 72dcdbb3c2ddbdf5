package assembly

import (
	"cmp"
	"slices"
	"sync/atomic"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/mesh"
)

const (
	chunksPerWorker = 32 // enough to even out a plastic zone in one corner
	smallestChunk   = 4
)

// order lets workers add element results into shared arrays without locks.
// Runs of consecutive elements are coloured so that those of one colour share no
// node; each starts when its neighbours of lower colours have finished.
type order struct {
	chunks []chunk // by colour
	round  uint64
	visit  func(worker int, e int32) error
	task   func(worker, chunk int)
}

type chunk struct {
	elements []int32
	after    []*atomic.Uint64
	finished *atomic.Uint64 // the round in which it last finished
	colour   int
	err      error
}

func newOrder(m *mesh.Mesh, elements []int32) *order {
	o := &order{}
	size := max(smallestChunk, len(elements)/(chunksPerWorker*parallel.Workers()))
	for run := range slices.Chunk(elements, size) {
		o.chunks = append(o.chunks, chunk{elements: run, finished: new(atomic.Uint64)})
	}
	for i, earlier := range earlierNeighbours(m, o.chunks) {
		c := &o.chunks[i]
		for slices.ContainsFunc(earlier, func(j int32) bool { return o.chunks[j].colour == c.colour }) {
			c.colour++
		}
		for _, j := range earlier {
			first, second := &o.chunks[j], c
			if first.colour > second.colour {
				first, second = second, first
			}
			second.after = append(second.after, first.finished)
		}
	}
	slices.SortStableFunc(o.chunks, func(a, b chunk) int { return cmp.Compare(a.colour, b.colour) })
	o.task = o.runChunk
	return o
}

// earlierNeighbours returns, for each chunk, those before it that share a node with it.
func earlierNeighbours(m *mesh.Mesh, chunks []chunk) [][]int32 {
	type link struct{ chunk, next int32 }
	links := make([]link, 1, 2*len(m.Nodes())) // a list for each node; 0 ends it
	head := make([]int32, len(m.Nodes()))
	neighbours := make([][]int32, len(chunks))
	seenBy := make([]int, len(chunks))
	for i := range chunks {
		for _, e := range chunks[i].elements {
			_, nodes := m.Element(e)
			for _, n := range nodes {
				if head[n] != 0 && int(links[head[n]].chunk) == i {
					continue
				}
				for l := head[n]; l != 0; l = links[l].next {
					if j := links[l].chunk; seenBy[j] != i+1 {
						seenBy[j], neighbours[i] = i+1, append(neighbours[i], j)
					}
				}
				links = append(links, link{int32(i), head[n]})
				head[n] = int32(len(links) - 1)
			}
		}
	}
	return neighbours
}

// run visits every element. A chunk stops at its first error, and the first
// chunk's error is returned.
func (o *order) run(visit func(worker int, e int32) error) error {
	o.round++
	o.visit = visit
	parallel.Each(len(o.chunks), o.task)
	for i := range o.chunks {
		if err := o.chunks[i].err; err != nil {
			return err
		}
	}
	return nil
}

func (o *order) runChunk(worker, i int) {
	c := &o.chunks[i]
	defer c.finished.Store(o.round)
	for _, neighbour := range c.after {
		parallel.Await(func() bool { return neighbour.Load() == o.round })
	}
	for _, e := range c.elements {
		c.err = o.visit(worker, e)
		if c.err != nil {
			return
		}
	}
}
