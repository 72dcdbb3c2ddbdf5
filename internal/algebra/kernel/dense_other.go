//go:build !amd64 || purego

package kernel

var (
	denseProductSingleAVX2, denseProductSingleAVX512, denseProductDoubleAVX2, denseProductDoubleAVX512 func(
		nodes int, a *byte, lda int, b *byte, ldb int, tiles, lastTile, c *byte, ldc int, rows, place *int32, add bool)
	densePackSingle, densePackDouble func(
		dst *byte, ldb, lanes int, from *int, src, zeros, scale *byte, depth int)
	toHalfAVX2 func(dst, src *byte, vectors int, largest *[8]uint16)
	denseRowsHalfAVX2, denseColumnsHalfAVX2,
	denseRowsSingleAVX2, denseRowsSingleAVX512, denseRowsDoubleAVX2, denseRowsDoubleAVX512,
	denseColumnsSingleAVX2, denseColumnsSingleAVX512, denseColumnsDoubleAVX2, denseColumnsDoubleAVX512 func(
		nodes int, rows *int32, a *byte, width int, narrow, long *float64)
)
