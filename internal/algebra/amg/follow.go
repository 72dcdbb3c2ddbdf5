package amg

import (
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/parallel"
)

// muchChanged is how far an entry of a node's scaled diagonal block must have moved for the smoother to be renewed.
const muchChanged = 0.3

// Follow gives the finest level's smoother the matrix's present values if they have changed much, and keeps the levels below.
// That costs a fifth of a Refresh, and does most of its good where points start and stop flowing.
func (h *Hierarchy) Follow() {
	l := h.finest
	if l == nil || !l.hasChanged(h.matrix) {
		return
	}
	h.lastScale = append(h.lastScale[:0], l.scale...)
	l.scaleFrom(h.matrix)
	h.converter.measure()
	if l.down != nil {
		l.down.rescale(h.lastScale)
	}
}

// hasChanged compares the diagonal of W A W' with one, at every node.
func (l *level) hasChanged(a *block.Matrix) bool {
	found := parallel.Sum(l.rows(), nodesPerTask, func(lo, hi int) float64 {
		for i := lo; i < hi; i++ {
			d, w := a.Block(a.Find(i, i)), l.scaleOf(i)
			for r := range 3 {
				var entry float64
				row := w[triangle(r):triangle(r+1)]
				for c, v := range row {
					for k, u := range row {
						entry += v * d[3*c+k] * u
					}
				}
				if entry < 1-muchChanged || entry > 1/(1-muchChanged) {
					return 1
				}
			}
		}
		return 0
	})
	return found > 0
}

func (t *linear) rescale([]float64) {
	t.unit = 1 / t.fine.scale[0]
	parallel.Range(t.fine.rows(), nodesPerTask, t.findCarries)
}

// rescale keeps W' p as it was.
func (t *transfer) rescale(before []float64) {
	parallel.Range(t.fine.rows(), nodesPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			var m [3][3]float64 // by columns
			for c := range m {
				var row [3]float64
				copy(row[:], before[6*i:][triangle(c):triangle(c+1)])
				solveTransposed(m[c][:], t.fine.scaleOf(i), row[:])
			}
			for k := t.p.Start[i]; k < t.p.Start[i+1]; k++ {
				p := (*[3 * maxModes]float32)(t.p.Block(int(k)))
				for c := range maxModes {
					x, y, z := float64(p[c]), float64(p[maxModes+c]), float64(p[2*maxModes+c])
					p[c], p[maxModes+c], p[2*maxModes+c] = float32(m[0][0]*x+m[1][0]*y+m[2][0]*z), float32(m[1][1]*y+m[2][1]*z), float32(m[2][2]*z)
				}
			}
		}
	})
}
