// Command blockmul writes the assembly of kernel.BlockMul.
//
// The nine products of a block are summed lane by lane along the row, in two
// banks that hide the latency, and only folded into three at the row's end.
// No load reaches outside a block or its three entries of x.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

const (
	blockBytes = 72
	// The matrix is read once, so it is fetched past the outer caches, which then keep x.
	prefetchBytes = 2048
)

// layout is a way to spread a block over registers.
type layout interface {
	prepare()
	clear()
	add(bank int, block, x Mem)
	fold(dst reg.Register)
}

func main() {
	ConstraintExpr("!purego")
	function(simd.AVX512, wide{
		spread: table("spread", 1, 2, 0, 1, 2, 0, 1, 2),
		gather: table("gather", 8, 2, 5, 0, 0, 3, 6, 0),
		last:   table("last", 1, 4, 7, 0, 0, 0, 0, 0),
	})
	function(simd.AVX2, narrow{mask: table("threeLanes", -1, -1, -1, 0)})
	Generate()
}

func table(name string, lanes ...int) Mem {
	m := GLOBL(name, RODATA|NOPTR)
	for i, lane := range lanes {
		DATA(8*i, I64(lane))
	}
	return m
}

func function(set simd.Set, l layout) {
	simd.Begin("blockMul"+set.Name, "func(dst *float64, rows int, start, col *int32, val *float64, blocks int, x *float64, columns int) bool")
	dst, rows, start, col, blocks := simd.Load("dst"), simd.Load("rows"), simd.Load("start"), simd.Load("col"), simd.Load("blocks")
	x, columns, block := simd.Load("x"), simd.Load("columns"), simd.Load("val")
	k, end, j := GP64(), GP64(), GP64()
	l.prepare()
	MOVLQSX(Mem{Base: start}, k)
	CMPQ(k, blocks)
	JHI(LabelRef("outside"))
	IMUL3Q(U8(blockBytes), k, j)
	ADDQ(j, block)

	Label("row")
	ADDQ(U8(4), start)
	MOVLQSX(Mem{Base: start}, end)
	CMPQ(end, blocks)
	JHI(LabelRef("outside"))
	l.clear()
	Label("pair")
	for bank := range 2 {
		CMPQ(k, end)
		JGE(LabelRef("fold"))
		MOVLQSX(Mem{Base: col, Index: k, Scale: 4}, j)
		CMPQ(j, columns)
		JCC(LabelRef("outside"))
		LEAQ(Mem{Base: j, Index: j, Scale: 2}, j)
		PREFETCHNTA(Mem{Base: block, Disp: prefetchBytes})
		l.add(bank, Mem{Base: block}, Mem{Base: x, Index: j, Scale: 8})
		ADDQ(U8(blockBytes), block)
		INCQ(k)
	}
	JMP(LabelRef("pair"))
	Label("fold")
	l.fold(dst)
	ADDQ(U8(24), dst)
	DECQ(rows)
	JNZ(LabelRef("row"))

	Label("outside")
	finished := GP8()
	TESTQ(rows, rows)
	SETEQ(finished)
	Store(finished, ReturnIndex(0))
	simd.Return()
}

// wide holds entries 1 to 8 of a block in Z0 or Z1, and entry 0 in X2 or X3.
type wide struct{ spread, gather, last Mem }

func (w wide) prepare() {
	VMOVUPD(w.spread, reg.Z8)
	VMOVUPD(w.gather, reg.Z9)
	VMOVUPD(w.last, reg.Z10)
	three := GP32()
	MOVL(U32(0b111), three)
	KMOVW(three, reg.K1)
}

func (wide) clear() {
	for i := range 4 {
		simd.Zero(i)
	}
}

func (wide) add(bank int, block, x Mem) {
	VMOVUPD_Z(x, reg.K1, reg.Y4)
	VPERMPD(reg.Z4, reg.Z8, reg.Z5)
	VFMADD231PD(block.Offset(8), reg.Z5, simd.Z.Register(bank))
	VFMADD231SD(block, reg.X4, simd.X.Register(2+bank))
}

func (wide) fold(dst reg.Register) {
	VADDPD(reg.Z1, reg.Z0, reg.Z0)
	VADDSD(reg.X3, reg.X2, reg.X2)
	VPERMPD(reg.Z0, reg.Z10, reg.Z1)  // the block's third column
	VPERMT2PD(reg.Z2, reg.Z9, reg.Z0) // its first and second
	VEXTRACTF64X4(U8(1), reg.Z0, reg.Y2)
	VADDPD(reg.Y1, reg.Y0, reg.Y0)
	VADDPD(reg.Y2, reg.Y0, reg.Y0)
	VMOVUPD(reg.X0, Mem{Base: dst})
	VEXTRACTF128(U8(1), reg.Y0, reg.X0)
	VMOVSD(reg.X0, Mem{Base: dst, Disp: 16})
}

// narrow holds a row of a block in each of three registers: the first two in
// lanes 0 to 2, the third in lanes 1 to 3. The spare lane is discarded.
type narrow struct{ mask Mem }

func (n narrow) prepare() { VMOVUPD(n.mask, reg.Y8) }

func (narrow) clear() {
	for i := range 6 {
		simd.Zero(i)
	}
}

func (narrow) add(bank int, block, x Mem) {
	VMASKMOVPD(x, reg.Y8, reg.Y6)
	VPERMPD(U8(0b10_01_00_11), reg.Y6, reg.Y7)
	VFMADD231PD(block, reg.Y6, simd.Y.Register(3*bank))
	VFMADD231PD(block.Offset(24), reg.Y6, simd.Y.Register(3*bank+1))
	VFMADD231PD(block.Offset(40), reg.Y7, simd.Y.Register(3*bank+2))
}

func (narrow) fold(dst reg.Register) {
	simd.Zero(7)
	for i, spare := range []U8{0b1000, 0b1000, 0b0001} {
		sum := simd.Y.Register(i)
		VADDPD(simd.Y.Register(3+i), sum, sum)
		VBLENDPD(spare, reg.Y7, sum, sum)
		simd.Y.SumLanes(i, 6)
		VMOVSD(simd.X.Register(i), Mem{Base: dst, Disp: 8 * i})
	}
}
