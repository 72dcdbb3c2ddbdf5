package factor

import (
	"slices"

	"example.com/fem/internal/algebra/block"
)

const none = -1

// supernode is a set of nodes eliminated together as one dense block.
type supernode struct {
	nodes  []int32
	below  []int32 // the later nodes that its columns reach
	parent int32
	zeros  int // blocks stored only because of merging
}

func inverse(order []int32) []int32 {
	position := make([]int32, len(order))
	for k, v := range order {
		position[v] = int32(k)
	}
	return position
}

func neighbours(a *block.Matrix, v int32) []int32 { return a.Col[a.Start[v]:a.Start[v+1]] }

// eliminationTree returns the parent of each position in order (Liu's algorithm).
func eliminationTree(a *block.Matrix, order []int32) []int32 {
	position := inverse(order)
	parent, ancestor := make([]int32, len(order)), make([]int32, len(order))
	for k, v := range order {
		j := int32(k)
		parent[j], ancestor[j] = none, none
		for _, u := range neighbours(a, v) {
			for i := position[u]; i != none && i < j; {
				next := ancestor[i]
				ancestor[i] = j
				if next == none {
					parent[i] = j
				}
				i = next
			}
		}
	}
	return parent
}

// postorder lists a forest, in which parents follow their children, so that every subtree is contiguous.
func postorder(parent []int32) []int32 {
	size := make([]int32, len(parent))
	for i, p := range parent {
		size[i]++
		if p != none {
			size[p] += size[i]
		}
	}
	list, free := make([]int32, len(parent)), make([]int32, len(parent))
	rootsFree := int32(len(parent))
	for i, p := range slices.Backward(parent) {
		end := &rootsFree
		if p != none {
			end = &free[p]
		}
		free[i] = *end - 1
		list[free[i]] = int32(i)
		*end -= size[i]
	}
	return list
}

// findSupernodes groups the chains of the elimination tree whose columns share one structure.
func findSupernodes(a *block.Matrix, order []int32) []supernode {
	parent := eliminationTree(a, order)
	list := postorder(parent)
	nodes := make([]int32, len(order))
	for k, i := range list {
		nodes[k] = order[i]
	}
	position := inverse(nodes)
	children := make([]int32, len(order))
	for _, p := range parent {
		if p != none {
			children[p]++
		}
	}
	var supers []supernode
	var orphans, reach []int32 // orphans is the stack of supernodes whose parent is yet to come
	seen := make([]int32, len(order))
	for k := 0; k < len(nodes); {
		first, id := k, int32(len(supers))
		reach = reach[:0]
		absent := func(v int32) bool { return seen[v] != id+1 && int(position[v]) > k }
		gather := func(from []int32) {
			for _, v := range from {
				if absent(v) {
					seen[v], reach = id+1, append(reach, v)
				}
			}
		}
		gather(neighbours(a, nodes[k]))
		rest := len(orphans) - int(children[list[k]])
		for _, child := range orphans[rest:] {
			supers[child].parent = id
			gather(supers[child].below)
		}
		orphans = orphans[:rest]
		for k++; k < len(nodes) && children[list[k]] == 1; k++ {
			if slices.ContainsFunc(neighbours(a, nodes[k]), absent) {
				break
			}
		}
		below := slices.Clone(slices.DeleteFunc(reach, func(v int32) bool { return int(position[v]) < k }))
		supers = append(supers, supernode{nodes: nodes[first:k:k], below: below, parent: none})
		if len(below) > 0 {
			orphans = append(orphans, id)
		}
	}
	return supers
}

// allowedZeros is the share of zeros worth storing to get a supernode of this many nodes.
// The shares are empirical: a narrow supernode gains most from being widened.
func allowedZeros(width int) float64 {
	switch {
	case width <= 4:
		return 0.35
	case width <= 8:
		return 0.2
	case width <= 16:
		return 0.1
	default:
		return 0.02
	}
}

// relax merges supernodes into their parents where that adds few zeros. The result is in postorder.
func relax(supers []supernode) []supernode {
	children := make([][]int32, len(supers))
	for i := range supers {
		s := &supers[i]
		slices.SortStableFunc(children[i], func(x, y int32) int { return len(supers[y].below) - len(supers[x].below) })
		for _, c := range children[i] {
			child := &supers[c]
			width := len(s.nodes) + len(child.nodes)
			added := len(child.nodes) * (len(s.nodes) + len(s.below) - len(child.below))
			zeros := s.zeros + child.zeros + added
			// A wide parent must not absorb a leaf: its many rows would be nearly all zeros.
			if 2*len(child.below) < len(s.nodes)+len(s.below) && width > 4 {
				continue
			}
			if float64(zeros) <= allowedZeros(width)*float64(width*(width+1)/2+width*len(s.below)) {
				s.nodes, s.zeros, child.nodes = append(child.nodes, s.nodes...), zeros, nil
			}
		}
		if s.parent != none {
			children[s.parent] = append(children[s.parent], int32(i))
		}
	}
	// Merging keeps a postorder, once the merged are left out.
	renamed := make([]int32, len(supers))
	var kept []supernode
	for i, s := range supers {
		if s.nodes != nil {
			renamed[i] = int32(len(kept))
			kept = append(kept, s)
		}
	}
	for i, s := range slices.Backward(supers) {
		if s.nodes == nil {
			renamed[i] = renamed[s.parent]
		} else if s.parent != none {
			kept[renamed[i]].parent = renamed[s.parent]
		}
	}
	return kept
}

// refinedOrder lists the supernodes' nodes, arranged within each so that those
// which a descendant reaches lie together and fill whole vectors. It is the
// partition refinement of Jacquelin, Ng and Peyton (2018).
func refinedOrder(supers []supernode, n int) []int32 {
	type class struct{ lo, hi, hits, stamp, split int32 }
	order, classOf := make([]int32, 0, n), make([]int32, n)
	classes := make([]class, 0, n)
	for i, s := range supers {
		classes = append(classes, class{lo: int32(len(order)), hi: int32(len(order) + len(s.nodes))})
		order = append(order, s.nodes...)
		for _, v := range s.nodes {
			classOf[v] = int32(i)
		}
	}
	position := inverse(order)
	var touched []int32
	for i, s := range slices.Backward(supers) {
		stamp := int32(i + 1)
		touched = touched[:0]
		for _, v := range s.below {
			c := &classes[classOf[v]]
			if c.stamp != stamp {
				c.stamp, c.hits, c.split = stamp, 0, none
				touched = append(touched, classOf[v])
			}
			c.hits++
		}
		slices.SortFunc(touched, func(x, y int32) int { return int(classes[x].lo - classes[y].lo) })
		runEnd := int32(none) // where the last run of reached nodes ends
		for _, id := range touched {
			c := &classes[id]
			if c.hits == c.hi-c.lo {
				runEnd = c.hi
				continue
			}
			lo := c.lo
			if lo == runEnd {
				c.lo += c.hits
			} else {
				lo, runEnd = c.hi-c.hits, c.hi
				c.hi = lo
			}
			c.split = int32(len(classes))
			classes = append(classes, class{lo: lo, hi: lo})
		}
		for _, v := range s.below {
			if id := classes[classOf[v]].split; id != none {
				to, from := classes[id].hi, position[v]
				order[to], order[from] = v, order[to]
				position[order[from]], position[v] = from, to
				classOf[v] = id
				classes[id].hi++
			}
		}
	}
	return order
}
