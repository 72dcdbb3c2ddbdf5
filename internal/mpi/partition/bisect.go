package partition

import (
	"math"
	"slices"

	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// divide returns each element's rank, by recursive coordinate bisection. Every
// rank finds the same answer by itself, and needs no graph of the mesh.
func divide(m *mesh.Mesh, ranks int) []int32 {
	// A key is a place along the axis of the cut, and then an element.
	keys, rankOf := make([]uint64, m.NumElements()), make([]int32, m.NumElements())
	for e := range keys {
		keys[e] = uint64(e)
	}
	var cut func(keys []uint64, first, count int)
	cut = func(keys []uint64, first, count int) {
		if count == 1 || len(keys) <= 1 {
			for _, key := range keys {
				rankOf[uint32(key)] = int32(first)
			}
			return
		}
		sortAcrossLongest(m, keys)
		lower := (count + 1) / 2
		middle := (len(keys)*lower + count - 1) / count
		cut(keys[:middle], first, lower)
		cut(keys[middle:], first+lower, count-lower)
	}
	cut(keys, 0, ranks)
	return rankOf
}

// sortAcrossLongest sorts along the axis that is longest when counted in
// elements, so that the cut is small in a graded or a thin mesh too.
func sortAcrossLongest(m *mesh.Mesh, keys []uint64) {
	lo, hi := bounds(m, int32(uint32(keys[0])))
	var sizes tensor.Vec
	for _, key := range keys {
		least, greatest := bounds(m, int32(uint32(key)))
		for i := range sizes {
			lo[i], hi[i], sizes[i] = min(lo[i], least[i]), max(hi[i], greatest[i]), sizes[i]+greatest[i]-least[i]
		}
	}
	// The summed sizes over the length is the mean number of elements that a cut meets.
	axis := 2
	for i := range 2 {
		if sizes[i]/(hi[i]-lo[i]) < 0.999*sizes[axis]/(hi[axis]-lo[axis]) {
			axis = i
		}
	}
	for k, key := range keys {
		least, greatest := bounds(m, int32(uint32(key)))
		place := ((least[axis]+greatest[axis])/2 - lo[axis]) / (hi[axis] - lo[axis])
		keys[k] = uint64(math.Round(place*(1<<24)))<<32 | uint64(uint32(key))
	}
	slices.Sort(keys)
}

func bounds(m *mesh.Mesh, e int32) (lo, hi tensor.Vec) {
	kind, nodes := m.Element(e)
	lo, hi = m.Nodes()[nodes[0]], m.Nodes()[nodes[0]]
	for _, n := range nodes[1:kind.Shape().Corners] {
		for i, x := range &m.Nodes()[n] {
			if x < lo[i] {
				lo[i] = x
			} else if x > hi[i] {
				hi[i] = x
			}
		}
	}
	return lo, hi
}
