//go:build !amd64 || purego

package kernel

var (
	combine3x3AVX2, combine3x3AVX512, combine6x8AVX2, combine6x8AVX512, combine3x6AVX2, combine6x6AVX2 func(
		start *int32, rows int, col, node *int32, val, dst, u, v, x *float32, a, b, c float32)
	addTransposed3x6AVX2, addTransposed6x6AVX2 func(
		start *int32, rows int, col *int32, val, dst, x *float32)
	addRowProduct3x3AVX2, addRowProduct3x3AVX512, addRowProduct6x8AVX2, addRowProduct6x8AVX512 func(
		dst *float32, slot, cols *int32, n int, blocks *float32, pStart, pCol *int32, pVal *float32)
	addOuter3x6AVX2, addOuter3x6AVX512, addOuter6x6AVX2, addOuter6x6AVX512 func(
		dst *float32, slot *int32, left *float32, cols *int32, n int, blocks *float32)
	combineShort3x3AVX2 func(
		start *int32, rows int, col, node *int32, val *int16, dst, u, v, x *float32, a, b, c float32)
	scaleBlocksShort3x3AVX2 func(
		dst *int16, to *int32, src *float64, cols *int32, n int, w, scales *float64, sizes *[4]uint16)
	scaleBlocks3x3AVX2 func(dst *float32, to *int32, src *float64, cols *int32, n int, w, scales *float64)
	addMeans3x3AVX2    func(dst *float64, slot, cols *int32, n int, blocks *float64, start, col *int32, weight *float64, w float64)
)
