package kernel

//go:generate go run -C gen ./symmetric -out ../symmetric_amd64.s -stubs ../symmetric_stubs_amd64.go -pkg kernel

// Symmetric is a symmetric matrix of 3x3 row-major blocks, stored in single precision and
// multiplied in double. Row i has two runs of blocks. Those from Start[2i] lie left of the
// diagonal and stand for their mirror images too; those from Start[2i+1] stand for themselves.
//
// Indices are trusted. Val is followed by Slack.
type Symmetric struct {
	Start, Col []int32
	Place      []int32 // of each block, among the values that Round reads
	Val        []float32
}

// Round fills the rows from lo to hi-1 from a matrix's values.
func (m *Symmetric) Round(values []float64, lo, hi int) {
	first, end := int(m.Start[2*lo]), int(m.Start[2*hi])
	if hasAssembly && level != plainGo && end > first {
		roundBlocksAVX2(&m.Val[9*first], &values[0], &m.Place[first], end-first)
		return
	}
	for k := first; k < end; k++ {
		to := (*[9]float32)(m.Val[9*k:])
		for i, v := range (*[9]float64)(values[9*int(m.Place[k]):]) {
			to[i] = float32(v)
		}
	}
}

// MulVec overwrites the rows of dst from lo to hi-1 with those of the product with x.
// No block of those rows may stand for a mirror image outside them. dst must not overlap x.
func (m *Symmetric) MulVec(dst, x []float64, lo, hi int) {
	if hasAssembly && level != plainGo && m.Start[2*hi] > m.Start[2*lo] {
		_, _ = dst[3*hi-1], x[3*(len(m.Start)/2)-1]
		symmetricMulAVX2(&dst[0], &x[0], lo, hi-lo, &m.Start[2*lo], &m.Col[0], &m.Val[9*int(m.Start[2*lo])])
		return
	}
	for i := lo; i < hi; i++ {
		var y0, y1, y2 float64
		own, mirrored := (*[3]float64)(x[3*i:]), int(m.Start[2*i+1])
		for k := int(m.Start[2*i]); k < int(m.Start[2*i+2]); k++ {
			a, j := (*[9]float32)(m.Val[9*k:]), 3*int(m.Col[k])
			v := (*[3]float64)(x[j:])
			y0 += float64(a[0])*v[0] + float64(a[1])*v[1] + float64(a[2])*v[2]
			y1 += float64(a[3])*v[0] + float64(a[4])*v[1] + float64(a[5])*v[2]
			y2 += float64(a[6])*v[0] + float64(a[7])*v[1] + float64(a[8])*v[2]
			if k < mirrored {
				to := (*[3]float64)(dst[j:])
				to[0] += float64(a[0])*own[0] + float64(a[3])*own[1] + float64(a[6])*own[2]
				to[1] += float64(a[1])*own[0] + float64(a[4])*own[1] + float64(a[7])*own[2]
				to[2] += float64(a[2])*own[0] + float64(a[5])*own[1] + float64(a[8])*own[2]
			}
		}
		dst[3*i], dst[3*i+1], dst[3*i+2] = y0, y1, y2
	}
}
