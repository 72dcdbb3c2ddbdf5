package amg

import (
	"math"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

// Pivots below these fractions of the diagonal are rounding noise.
const (
	singlePivot = 1e-6
	doublePivot = 1e-14
)

// square is a node's block in double precision; three unknowns use its corner.
type square [maxModes][maxModes]float64

// triangle returns the number of entries in the first n rows of a lower triangle.
func triangle(n int) int { return n * (n + 1) / 2 }

func (l *level) scaleOf(i int) []float64 {
	n := triangle(l.size)
	return l.scale[i*n : (i+1)*n]
}

// inverseFactor sets the packed triangle w to the inverse Cholesky factor of
// the symmetric part of d. A pivot that is not above noise gives way to one of
// ordinary size, so that singular and indefinite blocks get a scale too.
func inverseFactor(w []float64, d *square, n int, noise, ordinary float64) {
	var f square
	for i := range n {
		pivot := d[i][i]
		for j := range i {
			s := (d[i][j] + d[j][i]) / 2
			for k := range j {
				s -= f[i][k] * f[j][k]
			}
			f[i][j] = s * w[triangle(j)+j]
			pivot -= f[i][j] * f[i][j]
		}
		if pivot <= noise*ordinary {
			pivot = max(ordinary, -pivot)
		}
		row := w[triangle(i):]
		row[i] = 1 / math.Sqrt(pivot)
		for j := range i {
			var s float64
			for k := j; k < i; k++ {
				s -= f[i][k] * w[triangle(k)+j]
			}
			row[j] = s * row[i]
		}
	}
}

// scaleFrom sets the finest level to the scaled source.
func (l *level) scaleFrom(source *block.Matrix) {
	parallel.Range(l.rows(), nodesPerTask, func(lo, hi int) {
		var d square
		for i := lo; i < hi; i++ {
			values := source.Block(source.Find(i, i))[:]
			for r := range 3 {
				copy(d[r][:3], values[3*r:])
			}
			size := largest(values)
			if size == 0 {
				first, end := l.span(i)
				size = largest(source.Val[9*first : 9*end])
			}
			if size == 0 {
				size = 1
			}
			inverseFactor(l.scaleOf(i), &d, 3, doublePivot, size)
		}
	})
	if !l.fillFrom(source) {
		l.widen()
		l.fillFrom(source)
	}
}

// fillFrom reports false if a value is out of the range of 16 bits that the level has.
func (l *level) fillFrom(source *block.Matrix) bool {
	refusals := parallel.Sum(l.rows(), nodesPerTask, func(lo, hi int) float64 {
		to := make([]int32, 0, 128)
		for i := lo; i < hi; i++ {
			at := l.cursor(i)
			to = to[:0]
			for _, j := range l.row(i) {
				to = append(to, int32(at.next(j)))
			}
			values, w := source.Val[9*int(l.start[i]):], (*[6]float64)(l.scale[6*i:])
			if l.a.Short == nil {
				kernel.ScaleBlocks(l.a.Val, to, values, l.row(i), w, l.scale)
			} else if !kernel.ScaleBlocksShort(l.a.Short, to, values, l.row(i), w, l.scale) {
				return 1
			}
		}
		return 0
	})
	return refusals == 0
}

func largest(values []float64) (size float64) {
	for _, v := range values {
		size = max(size, math.Abs(v))
	}
	return size
}

// scaleInPlace scales a coarse level. Its entries are of order one or less,
// being those of a scaled matrix between orthonormal vectors.
func (l *level) scaleInPlace() {
	const grain = nodesPerTask / 32
	parallel.Range(l.rows(), grain, func(lo, hi int) {
		var d square
		for i := lo; i < hi; i++ {
			values := l.a.Block(l.storedDiagonal(i))
			for e := range maxModes * maxModes {
				d[e/maxModes][e%maxModes] = float64(values[e/maxModes*kernel.Wide+e%maxModes])
			}
			inverseFactor(l.scaleOf(i), &d, maxModes, singlePivot, 1)
		}
	})
	parallel.Range(l.rows(), grain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			at := l.cursor(i)
			for _, j := range l.row(i) {
				scaleWide(l.a.Block(at.next(j)), l.scaleOf(i), l.scaleOf(int(j)))
			}
		}
	})
}

// scaleWide replaces the wide block A by W A V'.
func scaleWide(values []float32, w, v []float64) {
	a := (*[maxModes * kernel.Wide]float32)(values)
	var t square
	for c := range maxModes {
		lowerTimes(&t[c], w, float64(a[c]), float64(a[c+8]), float64(a[c+16]), float64(a[c+24]), float64(a[c+32]), float64(a[c+40]))
	}
	var row [maxModes]float64
	for r := range maxModes {
		lowerTimes(&row, v, t[0][r], t[1][r], t[2][r], t[3][r], t[4][r], t[5][r])
		d := (*[kernel.Wide]float32)(a[r*kernel.Wide:])
		d[0], d[1], d[2], d[3] = kernel.Single(row[0]), kernel.Single(row[1]), kernel.Single(row[2]), kernel.Single(row[3])
		d[4], d[5], d[6], d[7] = kernel.Single(row[4]), kernel.Single(row[5]), 0, 0
	}
}

// lowerTimes sets dst to a packed triangle times the vector (a, b, c, d, e, f).
func lowerTimes(dst *[maxModes]float64, packed []float64, a, b, c, d, e, f float64) {
	w := (*[21]float64)(packed)
	dst[0] = w[0] * a
	dst[1] = w[1]*a + w[2]*b
	dst[2] = w[3]*a + w[4]*b + w[5]*c
	dst[3] = w[6]*a + w[7]*b + w[8]*c + w[9]*d
	dst[4] = w[10]*a + w[11]*b + w[12]*c + w[13]*d + w[14]*e
	dst[5] = w[15]*a + w[16]*b + w[17]*c + w[18]*d + w[19]*e + w[20]*f
}
