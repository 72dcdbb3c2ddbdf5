package kernel

import (
	"math"
	"unsafe"
)

// Half is a number in IEEE binary16: eleven significant bits, and a size below 65520.
// Its kernels need F16C, which every processor with AVX2 and FMA has.
type Half uint16

const (
	// WidestHalf bounds the columns of a sweep over halves.
	WidestHalf = 96
	// HalfSlack is how many finite values must follow a matrix of halves.
	HalfSlack = 8

	halfSign, halfInfinity = 0x8000, 0x7c00
	// halfShift takes a half's exponent to where float32 has its own, which is biased by 112 more.
	halfShift = 13
)

// AsHalves returns the memory of s. Two finite halves are also a finite float32.
func AsHalves(s []float32) []Half {
	return unsafe.Slice((*Half)(unsafe.Pointer(unsafe.SliceData(s))), 2*len(s))
}

// ToHalves rounds src into dst, and reports whether every value was in range.
// They may share memory if dst begins no later than src.
func ToHalves(dst []Half, src []float32) bool {
	dst = dst[:len(src)]
	var largest [8]uint16 // doubled, which sheds the sign
	done := 0
	if hasAssembly && level != plainGo && len(src) >= 8 {
		toHalfAVX2(address(dst), address(src), len(src)/8, &largest)
		done = len(src) &^ 7
	}
	for i := done; i < len(src); i++ {
		dst[i] = toHalf(src[i])
		largest[0] = max(largest[0], uint16(dst[i])<<1)
	}
	for _, size := range largest {
		if size >= halfInfinity<<1 {
			return false
		}
	}
	return true
}

// toHalf rounds to the nearest, and a tie to even. A NaN becomes infinite.
func toHalf(v float32) Half {
	bits := math.Float32bits(v)
	sign, size := Half(bits>>16)&halfSign, bits&math.MaxInt32
	if v = math.Float32frombits(size); v < 0x1p-14 { // subnormal: the last place of 0.5 is 2^-24
		return sign | Half(math.Float32bits(v+0.5))
	}
	size += 1<<(halfShift-1) - 1 + size>>halfShift&1
	return sign | Half(min(size>>halfShift-112<<10, halfInfinity))
}

// single returns the value of a finite half.
func (h Half) single() float32 {
	size := uint32(h &^ halfSign)
	bits := size<<halfShift + 112<<23
	if size < 1<<10 {
		bits = math.Float32bits(float32(size) * 0x1p-24)
	}
	return math.Float32frombits(bits | uint32(h&halfSign)<<16)
}

// SubtractHalfRows is SubtractRows for halves. It multiplies in float32, whose range x must suit.
func SubtractHalfRows(y []float64, rows []int32, a []Half, x []float64) {
	w := len(x)
	if hasAssembly && level != plainGo && len(rows) > 0 && w <= WidestHalf {
		_, _ = a[:3*len(rows)*w+HalfSlack], x[:w+Slack]
		denseRowsHalfAVX2(len(rows), &rows[0], address(a), w, &x[0], &y[0])
		return
	}
	for i := range 3 * len(rows) {
		var sum float64
		for j, h := range a[i*w:][:w] {
			sum += float64(h.single()) * x[j]
		}
		y[3*int(rows[i/3])+i%3] -= sum
	}
}

// SubtractHalfColumns is SubtractColumns for halves. It multiplies in float32, whose range y must suit.
func SubtractHalfColumns(x []float64, rows []int32, a []Half, y []float64) {
	w := len(x)
	if hasAssembly && level != plainGo && len(rows) > 0 && w <= WidestHalf {
		_, _ = a[:3*len(rows)*w+HalfSlack], x[:w+Slack]
		denseColumnsHalfAVX2(len(rows), &rows[0], address(a), w, &x[0], &y[0])
		return
	}
	for i := range 3 * len(rows) {
		v := y[3*int(rows[i/3])+i%3]
		for j, h := range a[i*w:][:w] {
			x[j] -= float64(h.single()) * v
		}
	}
}
