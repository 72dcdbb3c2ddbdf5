package kernel

import "math"

// ShortOne stands for 1 in Sparse32.Short. No entry of a definite matrix with a unit diagonal is larger, and a third more has room.
const ShortOne = 3 << 13

// absorb, added and taken away, turns what is below 1e-12 into zero.
const absorb = 1 << 13

// ScaleBlocks sets the 3x3 block to[k] of dst to W A V', where A is block k of
// src. W and V are lower triangles packed by rows: V is number cols[k] of
// scales. Results below 1e-12 become zero, for their products would be slow
// subnormals. Indices are trusted.
func ScaleBlocks(dst []float32, to []int32, src []float64, cols []int32, w *[6]float64, scales []float64) {
	if hasAssembly && level != plainGo && len(cols) > 0 {
		_, _ = to[len(cols)-1], src[9*len(cols)-1]
		scaleBlocks3x3AVX2(&dst[0], &to[0], &src[0], &cols[0], len(cols), &w[0], &scales[0])
		return
	}
	for k, j := range cols {
		for e, v := range scaledBlock(w, (*[9]float64)(src[9*k:]), (*[6]float64)(scales[6*int(j):])) {
			dst[9*int(to[k])+e] = Single(v)
		}
	}
}

// ScaleBlocksShort is ScaleBlocks for Sparse32.Short. It reports whether every value was in range.
func ScaleBlocksShort(dst []int16, to []int32, src []float64, cols []int32, w *[6]float64, scales []float64) bool {
	left := *w
	for e := range left {
		left[e] *= ShortOne
	}
	if hasAssembly && level != plainGo && len(cols) > 0 {
		_, _ = to[len(cols)-1], src[9*len(cols)-1]
		var sizes [4]uint16
		scaleBlocksShort3x3AVX2(&dst[0], &to[0], &src[0], &cols[0], len(cols), &left[0], &scales[0], &sizes)
		return max(sizes[0], sizes[1], sizes[2]) < math.MaxInt16
	}
	for k, j := range cols {
		for e, v := range scaledBlock(&left, (*[9]float64)(src[9*k:]), (*[6]float64)(scales[6*int(j):])) {
			v = math.RoundToEven(v)
			if !(math.Abs(v) < math.MaxInt16) {
				return false
			}
			dst[9*int(to[k])+e] = int16(v)
		}
	}
	return true
}

func scaledBlock(w *[6]float64, a *[9]float64, v *[6]float64) (d [9]float64) {
	x, y, z := w[0]*a[0], w[0]*a[1], w[0]*a[2]
	d[0], d[1], d[2] = x*v[0], x*v[1]+y*v[2], x*v[3]+y*v[4]+z*v[5]
	x, y, z = w[1]*a[0]+w[2]*a[3], w[1]*a[1]+w[2]*a[4], w[1]*a[2]+w[2]*a[5]
	d[3], d[4], d[5] = x*v[0], x*v[1]+y*v[2], x*v[3]+y*v[4]+z*v[5]
	x, y, z = w[3]*a[0]+w[4]*a[3]+w[5]*a[6], w[3]*a[1]+w[4]*a[4]+w[5]*a[7], w[3]*a[2]+w[4]*a[5]+w[5]*a[8]
	d[6], d[7], d[8] = x*v[0], x*v[1]+y*v[2], x*v[3]+y*v[4]+z*v[5]
	return d
}

// Single rounds a value of order one to single precision, or to zero if it is below 1e-12.
func Single(v float64) float32 { return float32(v + absorb - absorb) }

// Means is a sparse matrix whose row i has the value Weight[i] in each of its columns.
type Means struct {
	Start, Col []int32
	Weight     []float64
}

// AddRowProduct adds to dst w times the product of a row of 3x3 blocks with m.
// Column j goes to block slot[j]. Indices are trusted.
func (m *Means) AddRowProduct(dst []float64, slot []int32, w float64, cols []int32, blocks []float64) {
	if hasAssembly && level != plainGo && len(cols) > 0 && len(m.Col) > 0 {
		_ = blocks[9*len(cols)-1]
		addMeans3x3AVX2(&dst[0], &slot[0], &cols[0], len(cols), &blocks[0], &m.Start[0], &m.Col[0], &m.Weight[0], w)
		return
	}
	for k, j := range cols {
		b, weight := (*[9]float64)(blocks[9*k:]), w*m.Weight[j]
		for _, column := range m.Col[m.Start[j]:m.Start[j+1]] {
			d := (*[9]float64)(dst[9*int(slot[column]):])
			for e := range d {
				d[e] += weight * b[e]
			}
		}
	}
}
