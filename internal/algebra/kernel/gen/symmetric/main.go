// Command symmetric writes the assembly of kernel.Symmetric.
//
// Memory bounds its speed, so AVX2 serves AVX-512 too.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

const blockBytes, prefetchBytes = 36, 2048

// Registers. Those of sums, rows and own are three each.
const (
	sums    = 0
	rows    = 3 // of a block
	own     = 6 // the entries of x at the row's node
	operand = 9
	spare   = 10
	mask    = 11
)

var x, y = simd.X.Register, simd.Y.Register

func main() {
	ConstraintExpr("!purego")
	multiply()
	round()
	Generate()
}

func multiply() {
	threeLanes := GLOBL("threeLanes", RODATA|NOPTR)
	for lane := range 4 {
		DATA(8*lane, I64(lane/3-1))
	}
	simd.Begin("symmetricMulAVX2", "func(dst, x *float64, first, count int, start, col *int32, block *float32)")
	dst, source, node, count := simd.Load("dst"), simd.Load("x"), simd.Load("first"), simd.Load("count")
	start, col, block := simd.Load("start"), simd.Load("col"), simd.Load("block")
	k, stop, column := GP64(), GP64(), GP64()
	VMOVUPD(threeLanes, y(mask))
	LEAQ(Mem{Base: node, Index: node, Scale: 2}, node)
	MOVLQSX(Mem{Base: start}, k)

	Label("row")
	for r := range 3 {
		simd.Zero(sums + r)
		VBROADCASTSD(Mem{Base: source, Index: node, Scale: 8, Disp: 8 * r}, y(own+r))
	}
	for _, run := range []string{"mirrored", "plain"} {
		ADDQ(U8(4), start)
		MOVLQSX(Mem{Base: start}, stop)
		CMPQ(k, stop)
		JGE(LabelRef(run + "Done"))
		Label(run)
		MOVLQSX(Mem{Base: col, Index: k, Scale: 4}, column)
		LEAQ(Mem{Base: column, Index: column, Scale: 2}, column)
		addProduct(block, Mem{Base: source, Index: column, Scale: 8})
		if run == "mirrored" {
			addTransposed(Mem{Base: dst, Index: column, Scale: 8})
		}
		ADDQ(U8(blockBytes), block)
		INCQ(k)
		CMPQ(k, stop)
		JL(LabelRef(run))
		Label(run + "Done")
	}
	fold(Mem{Base: dst, Index: node, Scale: 8})
	ADDQ(U8(3), node)
	DECQ(count)
	JNZ(LabelRef("row"))
	simd.Return()
}

// addProduct leaves the block's rows in their registers. Their fourth lanes meet a zero.
func addProduct(block reg.Register, vector Mem) {
	PREFETCHT0(Mem{Base: block, Disp: prefetchBytes})
	VMASKMOVPD(vector, y(mask), y(operand))
	for r := range 3 {
		VCVTPS2PD(Mem{Base: block, Disp: 12 * r}, y(rows+r))
		VFMADD231PD(y(rows+r), y(operand), y(sums+r))
	}
}

func addTransposed(to Mem) {
	VMULPD(y(rows), y(own), y(operand))
	VFMADD231PD(y(rows+1), y(own+1), y(operand))
	VFMADD231PD(y(rows+2), y(own+2), y(operand))
	VEXTRACTF128(U8(1), y(operand), x(spare))
	VADDPD(to, x(operand), x(operand))
	VADDSD(to.Offset(16), x(spare), x(spare))
	VMOVUPD(x(operand), to)
	VMOVSD(x(spare), to.Offset(16))
}

// fold stores in the same pieces as addTransposed loads, so that the processor can forward them.
func fold(to Mem) {
	VHADDPD(y(sums+1), y(sums), y(sums))
	VEXTRACTF128(U8(1), y(sums), x(spare))
	VADDPD(x(spare), x(sums), x(sums))
	VMOVUPD(x(sums), to)
	simd.Y.SumLanes(sums+2, spare)
	VMOVSD(x(sums+2), to.Offset(16))
}

func round() {
	const ahead = 32 // blocks
	simd.Begin("roundBlocksAVX2", "func(dst *float32, val *float64, places *int32, n int)")
	dst, val, places, n := simd.Load("dst"), simd.Load("val"), simd.Load("places"), simd.Load("n")
	place := GP64()
	block := func(at int) Mem {
		MOVLQSX(Mem{Base: places, Disp: 4 * at}, place)
		LEAQ(Mem{Base: place, Index: place, Scale: 8}, place)
		return Mem{Base: val, Index: place, Scale: 8}
	}
	Label("block")
	CMPQ(n, U8(ahead))
	JLE(LabelRef("near"))
	PREFETCHT0(block(ahead).Offset(32))
	Label("near")
	from := block(0)
	for half := range 2 {
		VCVTPD2PSY(from.Offset(32*half), x(half))
		VMOVUPS(x(half), Mem{Base: dst, Disp: 16 * half})
	}
	VCVTSD2SS(from.Offset(64), x(1), x(2))
	VMOVSS(x(2), Mem{Base: dst, Disp: 32})
	ADDQ(U8(blockBytes), dst)
	ADDQ(U8(4), places)
	DECQ(n)
	JNZ(LabelRef("block"))
	simd.Return()
}
