package bc

import "example.com/fem/internal/mpi/partition"

// Within returns the schedule for one rank's part of the mesh, for the solver's
// own use. Its nodal vectors, held nodes and platens are the part's; its faces
// are still the whole mesh's. Every rank calls the conditions' functions at all
// their points, so that a function with state of its own agrees on all ranks.
func (s *Schedule) Within(p *partition.Part) *Schedule {
	if p.IsWhole() {
		return s
	}
	within := *s
	within.part, within.held = p, heldNodes{ties: s.held.ties, driven: s.held.driven}
	for _, h := range s.held.nodes {
		if n := p.Node(h.node); n != partition.None {
			within.held.nodes = append(within.held.nodes, heldNode{node: n, free: h.free})
		}
	}
	within.findShortcuts()
	for _, whole := range s.held.platens {
		var platen Platen
		for i, node := range whole.Nodes {
			if n := p.Node(node); n != partition.None {
				platen.Nodes, platen.Motion = append(platen.Nodes, n), append(platen.Motion, whole.Motion[i])
			}
		}
		within.held.platens = append(within.held.platens, platen)
	}
	return &within
}
