// Command element writes the assembly of kernel.BlendBlocks and kernel.Blocks.
//
// A block of nine values is two vectors and a scalar. AVX-512 would gain little, so AVX2 serves both.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

const blockBytes = 72

var x, y = simd.X.Register, simd.Y.Register

func main() {
	ConstraintExpr("!purego")
	blendBlocks()
	findBlocks()
	addBlocks()
	Generate()
}

// blendBlocks keeps three blocks in registers 0 to 8 while it runs along the weights.
func blendBlocks() {
	const weight, sum = 9, 10
	simd.Begin("blendBlocksAVX2", "func(dst *float64, blocks *[81]float64, weights *float64, n int)")
	dst, blocks, weights, n := simd.Load("dst"), simd.Load("blocks"), simd.Load("weights"), simd.Load("n")
	groups, left, at := GP64(), GP64(), GP64()
	MOVQ(U32(3), groups)
	Label("group")
	for l := range 3 {
		block := Mem{Base: blocks, Disp: l * blockBytes}
		VMOVUPD(block, y(3*l))
		VMOVUPD(block.Offset(32), y(3*l+1))
		VMOVSD(block.Offset(64), x(3*l+2))
	}
	MOVQ(n, left)
	MOVQ(weights, at)
	Label("node")
	VBROADCASTSD(Mem{Base: at}, y(weight))
	VMULPD(y(0), y(weight), y(sum))
	VMULPD(y(1), y(weight), y(sum+1))
	VMULSD(x(2), x(weight), x(sum+2))
	row := GP64()
	MOVQ(at, row)
	for l := 1; l < 3; l++ {
		LEAQ(Mem{Base: row, Index: n, Scale: 8}, row)
		VBROADCASTSD(Mem{Base: row}, y(weight))
		VFMADD231PD(y(3*l), y(weight), y(sum))
		VFMADD231PD(y(3*l+1), y(weight), y(sum+1))
		VFMADD231SD(x(3*l+2), x(weight), x(sum+2))
	}
	storeBlock(sum, Mem{Base: dst})
	ADDQ(U8(blockBytes), dst)
	ADDQ(U8(8), at)
	DECQ(left)
	JNZ(LabelRef("node"))
	ADDQ(U32(3*blockBytes), blocks)
	DECQ(groups)
	JNZ(LabelRef("group"))
	simd.Return()
}

func storeBlock(first int, to Mem) {
	VMOVUPD(y(first), to)
	VMOVUPD(y(first+1), to.Offset(32))
	VMOVSD(x(first+2), to.Offset(64))
}

// findBlocks finds the places of sixteen nodes at once, and without a branch, by counting the columns below each.
func findBlocks() {
	simd.Begin("findBlocksAVX2", "func(places *[16]int32, row *float64, columns *int32, length int, nodes *[16]int32, n int) bool")
	places, row, columns, length := Mem{Base: simd.Load("places")}, simd.Load("row"), simd.Load("columns"), simd.Load("length")
	nodes, n, k := simd.Load("nodes"), simd.Load("n"), GP64()
	for half := range 2 {
		VMOVDQU(Mem{Base: nodes, Disp: 32 * half}, y(half))
		simd.Zero(2 + half)
	}
	XORQ(k, k)
	Label("column")
	VPBROADCASTD(Mem{Base: columns, Index: k, Scale: 4}, y(4))
	for half := range 2 {
		VPCMPGTD(y(4), y(half), y(5))
		VPSUBD(y(5), y(2+half), y(2+half))
	}
	INCQ(k)
	CMPQ(k, length)
	JL(LabelRef("column"))
	VMOVDQU(y(2), places)
	VMOVDQU(y(3), places.Offset(32))

	place, node := GP64(), GP32()
	XORQ(k, k)
	Label("block")
	MOVLQSX(places.Idx(k, 4), place)
	CMPQ(place, length)
	JCC(LabelRef("done"))
	MOVL(Mem{Base: nodes, Index: k, Scale: 4}, node)
	CMPL(node, Mem{Base: columns, Index: place, Scale: 4})
	JNE(LabelRef("done"))
	LEAQ(Mem{Base: place, Index: place, Scale: 8}, place)
	PREFETCHT0(Mem{Base: row, Index: place, Scale: 8})
	PREFETCHT0(Mem{Base: row, Index: place, Scale: 8, Disp: 64})
	INCQ(k)
	CMPQ(k, n)
	JL(LabelRef("block"))

	Label("done")
	found := GP8()
	CMPQ(k, n)
	SETEQ(found)
	Store(found, ReturnIndex(0))
	simd.Return()
}

func addBlocks() {
	simd.Begin("addBlocksAVX2", "func(row *float64, places *int32, blocks *float64, n int)")
	row, places, block, n := simd.Load("row"), simd.Load("places"), simd.Load("blocks"), simd.Load("n")
	place := GP64()
	to := Mem{Base: row, Index: place, Scale: 8}
	Label("block")
	MOVLQSX(Mem{Base: places}, place)
	LEAQ(Mem{Base: place, Index: place, Scale: 8}, place)
	for half := range 2 {
		VMOVUPD(Mem{Base: block, Disp: 32 * half}, y(half))
		VADDPD(to.Offset(32*half), y(half), y(half))
	}
	VMOVSD(Mem{Base: block, Disp: 64}, x(2))
	VADDSD(to.Offset(64), x(2), x(2))
	storeBlock(0, to)
	ADDQ(U8(4), places)
	ADDQ(U8(blockBytes), block)
	DECQ(n)
	JNZ(LabelRef("block"))
	simd.Return()
}
