package zone

import (
	"math"
	"slices"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/parallel"
)

const nodesPerTask = 2048

// diagonals remembers a matrix's diagonal blocks, which show where it has changed since. The zero value is ready.
type diagonals struct {
	places  []int32
	blocks  [][9]float64
	changes []float64
}

// take notes the present ones.
func (d *diagonals) take(a *block.Matrix) {
	if d.places == nil {
		d.places, d.blocks, d.changes = make([]int32, a.Rows()), make([][9]float64, a.Rows()), make([]float64, a.Rows())
		for i := range d.places {
			d.places[i] = int32(a.Find(i, i))
		}
	}
	for i, at := range d.places {
		d.blocks[i] = *a.Block(int(at))
	}
}

// compare returns the multiple of the noted matrix that the sound part of a is, as it is under a shift, and
// each node's departure from that, over the smaller of the two blocks. They last until the next call.
func (d *diagonals) compare(a *block.Matrix) (changes []float64, multiple float64) {
	multiple = d.multiple(a)
	parallel.Range(len(d.places), nodesPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			var difference, now, before float64
			perSize := 1 / d.size(i)
			for k, v := range a.Block(int(d.places[i])) {
				v, old := v*perSize/multiple, d.blocks[i][k]*perSize
				difference, now, before = difference+(v-old)*(v-old), now+v*v, before+old*old
			}
			d.changes[i] = math.Sqrt(difference / max(min(now, before), math.SmallestNonzeroFloat64))
		}
	})
	return d.changes, multiple
}

// size scales a node's block, so that its squares do not overflow in any units.
func (d *diagonals) size(i int) float64 {
	return max(traceOf(&d.blocks[i]), math.SmallestNonzeroFloat64)
}

func traceOf(b *[9]float64) float64 { return math.Abs(b[0]) + math.Abs(b[4]) + math.Abs(b[8]) }

// multiple takes the ninth decile of a sample of the nodes' ratios, since the zone's are lower.
func (d *diagonals) multiple(a *block.Matrix) float64 {
	var room [256]float64
	ratios := room[:min(len(room), len(d.places))]
	for k := range ratios {
		i := k * len(d.places) / len(ratios)
		ratios[k] = traceOf(a.Block(int(d.places[i]))) / d.size(i)
	}
	slices.Sort(ratios)
	if ratio := ratios[9*len(ratios)/10]; ratio > 0 && !math.IsInf(ratio, 1) {
		return ratio
	}
	return 1
}

// count returns how many changes are over a bound.
func count(changes []float64, bound float64) (n int) {
	for _, change := range changes {
		if change > bound {
			n++
		}
	}
	return n
}
