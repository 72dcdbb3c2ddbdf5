package mesh

import (
	"cmp"
	"slices"

	"example.com/fem/internal/base/memory"
	"example.com/fem/tensor"
)

// unused is the new number of a node that no element holds.
const unused = -1

// numbering gives the new index for each old one.
type numbering struct{ nodes, elements []int32 }

// renumber returns a mesh of the used nodes in reverse Cuthill-McKee order,
// with the elements in the order of their lowest nodes.
func renumber(nodes []tensor.Vec, c *cells) (*Mesh, numbering) {
	w := walker{cells: c, nodeSeen: make([]int32, len(nodes)), elementSeen: make([]int32, c.count())}
	w.adjacency.build(len(nodes), c)
	order := w.cuthillMcKee()
	slices.Reverse(order)
	number := numbering{slices.Repeat([]int32{unused}, len(nodes)), slices.Repeat([]int32{unused}, len(c.types))}
	for next, old := range order {
		number.nodes[old] = int32(next)
	}
	sorted := newCells(len(c.types), len(c.joined))
	for _, old := range order {
		for _, e := range w.adjacency.at(old) {
			if number.elements[e] == unused {
				number.elements[e] = sorted.count()
				sorted.add(c.types[e], c.nodesOf(e))
			}
		}
	}
	for k, old := range sorted.joined {
		sorted.joined[k] = number.nodes[old]
	}
	return newMesh(permute(nodes, number.nodes, len(order)), sorted), number
}

// permute moves each used item to its new number.
func permute[T any](items []T, number []int32, count int) []T {
	moved := memory.Make[T](count)
	for old, next := range number {
		if next != unused {
			moved[next] = items[old]
		}
	}
	return moved
}

// walker searches the nodes breadth first, through the elements, so that it
// needs no graph of node pairs.
type walker struct {
	cells                 *cells
	adjacency             adjacency
	nodeSeen, elementSeen []int32 // the last walk to reach each
	walks                 int32
}

func (w *walker) cuthillMcKee() []int32 {
	order := make([]int32, 0, len(w.nodeSeen))
	for n := range int32(len(w.nodeSeen)) {
		if w.nodeSeen[n] > 0 || len(w.adjacency.at(n)) == 0 {
			continue
		}
		// Starting again from where a walk ended finds a far end of the body.
		body := w.walk(order, n)
		for range 2 {
			body = w.walk(order, body[len(body)-1])
		}
		order = body
	}
	return order
}

// walk appends the nodes joined to root, nearest first, and among the
// neighbours of one node those with the fewest elements first.
func (w *walker) walk(order []int32, root int32) []int32 {
	w.walks++
	w.nodeSeen[root] = w.walks
	byDegree := func(a, b int32) int { return cmp.Compare(len(w.adjacency.at(a)), len(w.adjacency.at(b))) }
	order = append(order, root)
	for head := len(order) - 1; head < len(order); head++ {
		found := len(order)
		for _, e := range w.adjacency.at(order[head]) {
			if w.elementSeen[e] == w.walks {
				continue
			}
			w.elementSeen[e] = w.walks
			for _, n := range w.cells.nodesOf(e) {
				if w.nodeSeen[n] != w.walks {
					w.nodeSeen[n] = w.walks
					order = append(order, n)
				}
			}
		}
		slices.SortStableFunc(order[found:], byDegree)
	}
	return order
}
