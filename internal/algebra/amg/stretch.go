package amg

import (
	"math"
	"slices"

	"example.com/fem/tensor"
)

// An edge is long if it is so many times the shortest at each of its ends. The
// first ratio is used if the linear level is then factorised. If it is aggregated, the
// larger level pays off only from the second. Both are empirical, from graded meshes.
const (
	longEdge     = 3
	veryLongEdge = 8
)

// keepLongEdges returns parents without those of the nodes on long edges, which
// then stay on the linear level. In a stretched element, an error that oscillates
// along the long side has little energy, so the smoother cannot remove it.
func keepLongEdges(parents [][]int32, points []tensor.Vec, ratio float64) [][]int32 {
	if len(points) == 0 {
		return parents
	}
	length := func(ends []int32) float64 { return points[ends[0]].Sub(points[ends[1]]).Norm() }
	shortest := slices.Repeat([]float64{math.Inf(1)}, len(points))
	for _, ends := range parents {
		if len(ends) == 2 {
			d := length(ends)
			shortest[ends[0]], shortest[ends[1]] = min(shortest[ends[0]], d), min(shortest[ends[1]], d)
		}
	}
	parents = slices.Clone(parents)
	for i, ends := range parents {
		if len(ends) == 2 && length(ends) > ratio*max(shortest[ends[0]], shortest[ends[1]]) {
			parents[i] = nil
		}
	}
	return parents
}
