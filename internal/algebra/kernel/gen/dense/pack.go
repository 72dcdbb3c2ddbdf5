package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

// pack scales and transposes rows, four at a time, into the lanes of one tile.
// A row whose offset is negative is read from zeros.
func pack(p precision) {
	simd.Begin("densePack"+p.name, "func(dst *byte, ldb, lanes int, from *int, src, zeros, scale *byte, depth int)")
	y := simd.Y.Register
	from, scale, ldb, depth := simd.Load("from"), simd.Load("scale"), simd.Load("ldb"), simd.Load("depth")
	lane, k := GP64(), GP64()
	XORQ(lane, lane)
	Label("group")
	var rows [4]reg.Register
	src, zeros := simd.Load("src"), simd.Load("zeros")
	for i := range rows {
		rows[i] = GP64()
		MOVQ(Mem{Base: from, Index: lane, Scale: 8, Disp: 8 * i}, rows[i])
		TESTQ(rows[i], rows[i])
		LEAQ(Mem{Base: src, Index: rows[i], Scale: uint8(p.size)}, rows[i])
		CMOVQMI(zeros, rows[i])
	}
	dst := simd.Load("dst")
	LEAQ(Mem{Base: dst, Index: lane, Scale: uint8(p.size)}, dst)
	XORQ(k, k)
	Label("step")
	p.move(Mem{Base: scale, Index: k, Scale: uint8(p.size)}, y(8))
	for i, row := range rows {
		p.multiply(Mem{Base: row, Index: k, Scale: uint8(p.size)}, y(8), y(i))
	}
	if p.size == 4 {
		transposeSingle(dst, ldb)
	} else {
		transposeDouble(dst, ldb)
	}
	ADDQ(U8(32/p.size), k)
	CMPQ(k, depth)
	JLT(LabelRef("step"))
	ADDQ(U8(4), lane)
	CMPQ(lane, simd.Load("lanes"))
	JLT(LabelRef("group"))
	simd.Return()
}

// transposeSingle stores registers 0 to 3 as eight rows of four, and advances dst.
func transposeSingle(dst, ldb reg.Register) {
	y := simd.Y.Register
	for i := 0; i < 4; i += 2 {
		VUNPCKLPS(y(i+1), y(i), y(4+i))
		VUNPCKHPS(y(i+1), y(i), y(5+i))
	}
	for i := range 2 {
		VUNPCKLPD(y(6+i), y(4+i), y(2*i))
		VUNPCKHPD(y(6+i), y(4+i), y(2*i+1))
	}
	for i := range 8 {
		if i < 4 {
			VMOVUPS(simd.X.Register(i), Mem{Base: dst})
		} else {
			VEXTRACTF128(U8(1), y(i-4), Mem{Base: dst})
		}
		ADDQ(ldb, dst)
	}
}

// transposeDouble stores registers 0 to 3 as four rows of four, and advances dst.
func transposeDouble(dst, ldb reg.Register) {
	y := simd.Y.Register
	for i := 0; i < 4; i += 2 {
		VUNPCKLPD(y(i+1), y(i), y(4+i))
		VUNPCKHPD(y(i+1), y(i), y(5+i))
	}
	for i, halves := range []U8{0x20, 0x20, 0x31, 0x31} {
		VPERM2F128(halves, y(6+i%2), y(4+i%2), y(i))
		VMOVUPD(y(i), Mem{Base: dst})
		ADDQ(ldb, dst)
	}
}
