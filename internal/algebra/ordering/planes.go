package ordering

import (
	"math"
	"slices"

	"example.com/fem/tensor"
)

const (
	// A vertex's position along each direction is one of 128 levels, so that
	// all eight fit the bytes of a word and one pass over the edges prices every plane.
	directions = 8
	levels     = 128
	highBits   = 0x8080808080808080
)

// planeCuts returns up to count cuts of g by planes, best first, each the best
// for its direction.
func planeCuts(g *graph, points []tensor.Vec, count int) []*cut {
	level := quantise(g, points)
	reach := make([]uint64, len(level)) // the highest level of a vertex and its neighbours
	// Between levels t and t+1, the separator is the vertices with level <= t < reach.
	var atLevel, atReach [directions][levels]int32
	for v, own := range level {
		highest := own
		for _, u := range g.neighbours(int32(v)) {
			highest = bytewiseMax(highest, level[u])
		}
		reach[v] = highest
		for d := range directions {
			atLevel[d][own%levels] += g.weight[v]
			atReach[d][highest%levels] += g.weight[v]
			own, highest = own>>8, highest>>8
		}
	}
	var costs [directions]float64
	var thresholds [directions]uint8
	total := g.totalWeight()
	for d := range directions {
		thresholds[d], costs[d] = bestThreshold(&atLevel[d], &atReach[d], total)
	}
	var cuts []*cut
	for last := 0.0; len(cuts) < count; {
		d := slices.Index(costs[:], slices.Min(costs[:]))
		if math.IsInf(costs[d], 1) {
			break
		}
		if costs[d] > last { // directions that coincide give the same cut
			cuts = append(cuts, planeCut(g, level, reach, d, thresholds[d]))
		}
		last, costs[d] = costs[d], math.Inf(1)
	}
	return cuts
}

// bytewiseMax takes the larger of each pair of bytes, all below 128.
func bytewiseMax(a, b uint64) uint64 {
	notLess := ((a | highBits) - b) & highBits
	return b ^ (a^b)&(notLess-notLess>>7)
}

func bestThreshold(atLevel, atReach *[levels]int32, total int) (threshold uint8, best float64) {
	best = math.Inf(1)
	below, inside, heaviest := 0, 0, int(largestShare*float64(total))
	for t := range levels {
		if atLevel[t]|atReach[t] == 0 {
			continue
		}
		below += int(atLevel[t])
		inside += int(atReach[t])
		if c := cost([3]int{inside, total - below, below - inside}); c < best && max(inside, total-below) <= heaviest {
			threshold, best = uint8(t), c
		}
	}
	return threshold, best
}

func planeCut(g *graph, level, reach []uint64, direction int, threshold uint8) *cut {
	side := make([]uint8, len(level))
	for v := range side {
		switch {
		case uint8(level[v]>>(8*direction)) > threshold:
			side[v] = 1
		case uint8(reach[v]>>(8*direction)) > threshold:
			side[v] = separator
		}
	}
	return newCut(g, side)
}

// quantise gives each vertex its levels. They span the middle of the points,
// where the balanced cuts are. Any levels give a valid cut, so points that
// coincide or are not finite cost only quality.
func quantise(g *graph, points []tensor.Vec) []uint64 {
	var centre tensor.Vec
	for _, v := range g.label {
		centre = centre.Add(points[v])
	}
	centre = centre.Scale(1 / float64(g.size()))
	var inertia tensor.Mat
	for _, v := range g.label {
		x := points[v].Sub(centre)
		for i := range 3 {
			inertia[i][0] += x[i] * x[0]
			inertia[i][1] += x[i] * x[1]
			inertia[i][2] += x[i] * x[2]
		}
	}
	p := principalAxes(&inertia)
	axes := [directions]tensor.Vec{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, p[0], p[1], p[2], p[0].Add(p[1]), p[0].Sub(p[1])}
	for d, axis := range axes {
		// A median is within one standard deviation of the mean.
		deviation := math.Sqrt(axis.Dot(inertia.MulVec(axis)) / float64(g.size()))
		axes[d] = axis.Scale(levels / 2 / (1.1 * deviation))
	}
	level := make([]uint64, g.size())
	for i, v := range g.label {
		x, y, z := points[v][0]-centre[0], points[v][1]-centre[1], points[v][2]-centre[2]
		var word uint64
		for d := range directions {
			a := &axes[d]
			// The half keeps a plane of nodes through the centre on one level.
			t := int64(a[0]*x + a[1]*y + a[2]*z + levels/2 + 0.5)
			word = word<<8 | uint64(min(max(t, 0), levels-1))
		}
		level[i] = word
	}
	return level
}

// principalAxes returns rough eigenvectors of a symmetric matrix, by falling
// eigenvalue, from Jacobi rotations.
func principalAxes(m *tensor.Mat) [3]tensor.Vec {
	axes := [3]tensor.Vec{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	form := func(i, j int) float64 { return axes[i].Dot(m.MulVec(axes[j])) }
	for k := range 9 {
		i, j := k%3/2, min(k%3+1, 2)
		// This branch of the angle leaves the larger eigenvalue at i.
		sin, cos := math.Sincos(math.Atan2(2*form(i, j), form(i, i)-form(j, j)) / 2)
		a, b := axes[i], axes[j]
		axes[i], axes[j] = a.Scale(cos).Add(b.Scale(sin)), b.Scale(cos).Sub(a.Scale(sin))
	}
	return axes
}
