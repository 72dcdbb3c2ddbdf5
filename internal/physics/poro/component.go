package poro

import (
	"slices"

	"example.com/fem/internal/mpi/ranks"
)

// component is a connected piece of porous ground. Every rank lists them all, in the same order.
type component struct {
	first int32   // its lowest node in the whole mesh
	rows  []int32 // this rank's, if it has any
}

// fragment is what a search among one rank's own rows finds of a component.
type fragment struct {
	component
	neighbours []int32 // corners of the halo
}

// components returns the connected pieces, in the order of their first nodes.
func (o *operators) components() []component {
	if o.connected != nil {
		return o.connected
	}
	fragments := o.fragments()
	o.propagateFirstNodes(fragments)
	firsts := o.allFirstNodes(fragments)
	o.connected = make([]component, len(firsts))
	for i, first := range firsts {
		o.connected[i].first = int32(first)
	}
	for _, f := range fragments {
		i, _ := slices.BinarySearch(firsts, float64(f.first))
		o.connected[i].rows = append(o.connected[i].rows, f.rows...)
	}
	return o.connected
}

// fragments searches the owned rows, breadth first.
func (o *operators) fragments() (fragments []fragment) {
	seen := make([]bool, len(o.Nodes))
	for start, n := range o.Nodes {
		if seen[start] {
			continue
		}
		f := fragment{component: component{o.part.WholeNode(n), []int32{int32(start)}}}
		seen[start] = true
		for next := 0; next < len(f.rows); next++ {
			for _, l := range o.rows[f.rows[next]].links {
				switch {
				case !l.joins():
				case int(l.to) >= len(o.Nodes):
					f.neighbours = append(f.neighbours, l.to)
				case !seen[l.to]:
					seen[l.to], f.rows = true, append(f.rows, l.to)
				}
			}
		}
		fragments = append(fragments, f)
	}
	return fragments
}

// propagateFirstNodes gives each fragment the lowest of its neighbours' first nodes, until none changes.
// That takes a round for each border between ranks on the longest way through a component.
func (o *operators) propagateFirstNodes(fragments []fragment) {
	firsts := make([]float64, len(o.corners))
	for changed := true; changed; {
		for _, f := range fragments {
			for _, i := range f.rows {
				firsts[i] = float64(f.first)
			}
		}
		o.halo.Share(firsts, 1)
		changed = false
		for k := range fragments {
			f := &fragments[k]
			for _, i := range f.neighbours {
				if first := int32(firsts[i]); first < f.first {
					f.first, changed = first, true
				}
			}
		}
		changed = o.part.World.Any(changed)
	}
}

// allFirstNodes lists the first node of every component, in order. Each comes from the rank that owns it.
func (o *operators) allFirstNodes(fragments []fragment) []float64 {
	var own []float64
	for _, f := range fragments {
		if f.first == o.part.WholeNode(o.Nodes[f.rows[0]]) {
			own = append(own, float64(f.first))
		}
	}
	world := o.part.World
	offsets := world.Offsets(len(own))
	all := make([]float64, offsets[world.Size()])
	copy(all[offsets[world.Rank()]:], own)
	world.Reduce(all, ranks.Add)
	slices.Sort(all)
	return all
}
