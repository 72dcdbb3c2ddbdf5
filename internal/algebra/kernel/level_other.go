//go:build !amd64 || purego

package kernel

// hasAssembly guards every call of the variants below, which are declared so
// that one dispatch, with no further call in between, serves every build.
const hasAssembly = false

func detect() instructionSet { return plainGo }

var (
	productAVX2, productAVX512   func(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb int, c *float64, ldc int)
	blockMulAVX2, blockMulAVX512 func(dst *float64, rows int, start, col *int32, val *float64, blocks int, x *float64, columns int) bool
	dotAVX2, dotAVX512           func(n int, x, y *float64) float64
	axpbyAVX2, axpbyAVX512       func(n int, y *float64, a float64, x *float64, b float64)
	dot4AVX2, dot4AVX512         func(n int, y *float64, x *[4]*float64, sums *[4]float64)
	axpy4AVX2, axpy4AVX512       func(n int, y *float64, x *[4]*float64, a *[4]float64)

	blendBlocksAVX2  func(dst *float64, blocks *[81]float64, weights *float64, n int)
	findBlocksAVX2   func(places *[16]int32, row *float64, columns *int32, length int, nodes *[16]int32, n int) bool
	addBlocksAVX2    func(row *float64, places *int32, blocks *float64, n int)
	symmetricMulAVX2 func(dst, x *float64, first, count int, start, col *int32, block *float32)
	roundBlocksAVX2  func(dst *float32, val *float64, places *int32, n int)
)
