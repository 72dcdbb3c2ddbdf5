// Command product writes the assembly of kernel.Product.
//
// C is cut into strips a few vectors wide, and each strip into tiles of rows
// that stay in registers while p runs. The last vector of a strip is masked.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

// strip is one shape of strip, taken when more than above columns are left.
type strip struct {
	above, vectors int
	width          simd.Width
}

type generator struct {
	set     simd.Set
	heights []int // of tiles, tallest first
	masks   Mem   // AVX2 only: four lanes on, then four off

	aRow, aRow3, aCol, ldb, ldc reg.Register // in bytes
	offset, a, c, rowsLeft      reg.Register // offset: the strip's first column
}

func main() {
	ConstraintExpr("!purego")
	masks := GLOBL("laneMasks", RODATA|NOPTR)
	for lane := range 8 {
		DATA(8*lane, I64(lane/4-1))
	}
	(&generator{set: simd.AVX512, heights: []int{8, 4, 3, 2, 1}}).function(
		strip{16, 3, simd.Z}, strip{8, 2, simd.Z}, strip{4, 1, simd.Z}, strip{0, 1, simd.Y})
	(&generator{set: simd.AVX2, heights: []int{6, 4, 3, 2, 1}, masks: masks}).function(
		strip{4, 2, simd.Y}, strip{0, 1, simd.Y})
	Generate()
}

func bytesOf(param string) reg.Register {
	r := simd.Load(param)
	SHLQ(U8(3), r)
	return r
}

func (g *generator) function(strips ...strip) {
	simd.Begin("product"+g.set.Name, "func(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb int, c *float64, ldc int)")
	g.aRow, g.aCol, g.ldb, g.ldc = bytesOf("aRow"), bytesOf("aCol"), bytesOf("ldb"), bytesOf("ldc")
	g.aRow3, g.offset, g.a, g.c, g.rowsLeft = GP64(), GP64(), GP64(), GP64(), GP64()
	LEAQ(Mem{Base: g.aRow, Index: g.aRow, Scale: 2}, g.aRow3)
	XORQ(g.offset, g.offset)

	Label("strip")
	Load(Param("m"), g.rowsLeft)
	Load(Param("a"), g.a)
	Load(Param("c"), g.c)
	LEAQ(Mem{Base: g.c, Index: g.offset, Scale: 8}, g.c)
	left := simd.Load("n")
	SUBQ(g.offset, left)
	for i, s := range strips {
		name := fmt.Sprintf("strip%d", i)
		if s.above > 0 {
			CMPQ(left, U8(s.above))
			JLE(LabelRef(name + "_skip"))
		}
		g.strip(name, s, left)
		if s.above > 0 {
			Label(name + "_skip")
		}
	}
}

func (g *generator) strip(name string, s strip, left reg.Register) {
	g.setMask(s, left)
	for _, rows := range g.heights {
		tile := fmt.Sprintf("%s_rows%d", name, rows)
		Label(tile)
		CMPQ(g.rowsLeft, U8(rows))
		JL(LabelRef(tile + "_skip"))
		g.tile(tile, s, rows)
		SUBQ(U8(rows), g.rowsLeft)
		JNZ(LabelRef(tile))
		JMP(LabelRef(name + "_done"))
		Label(tile + "_skip")
	}
	Label(name + "_done")
	ADDQ(U8(s.vectors*s.width.Lanes), g.offset)
	CMPQ(g.offset, simd.Load("n"))
	JL(LabelRef("strip"))
	simd.Return()
}

// setMask turns on the lanes of the strip's last vector that lie inside C.
func (g *generator) setMask(s strip, left reg.Register) {
	lanes, mask := GP64(), GP64()
	LEAQ(Mem{Base: left, Disp: -(s.vectors - 1) * s.width.Lanes}, lanes)
	MOVQ(U32(s.width.Lanes), mask)
	CMPQ(lanes, mask)
	CMOVQGT(mask, lanes)
	if g.set == simd.AVX512 {
		MOVQ(U32(0xff), mask)
		BZHIQ(lanes, mask, mask)
		KMOVW(mask.As32(), reg.K1)
		return
	}
	NEGQ(lanes)
	LEAQ(g.masks, mask)
	VMOVUPD(Mem{Base: mask, Index: lanes, Scale: 8, Disp: 32}, reg.Y15)
}

func (g *generator) tile(name string, s strip, rows int) {
	sum := func(i, v int) reg.VecPhysical { return s.width.Register(i*s.vectors + v) }
	rowOfB := func(v int) reg.VecPhysical { return sum(rows, v) }
	factor := sum(rows, s.vectors)
	for i := range rows * s.vectors {
		simd.Zero(i)
	}
	a := [2]reg.Register{GP64(), GP64()} // rows 0 and 4
	MOVQ(g.a, a[0])
	if rows > 4 {
		LEAQ(Mem{Base: g.a, Index: g.aRow, Scale: 4}, a[1])
	}
	b, count := simd.Load("b"), simd.Load("k")
	LEAQ(Mem{Base: b, Index: g.offset, Scale: 8}, b)

	Label(name + "_term")
	for v := range s.vectors {
		g.load(Mem{Base: b, Disp: v * s.width.Bytes()}, rowOfB(v), v == s.vectors-1)
	}
	for i := range rows {
		VBROADCASTSD(g.row(a[i/4], i%4), factor)
		for v := range s.vectors {
			VFMADD231PD(rowOfB(v), factor, sum(i, v))
		}
	}
	for _, pointer := range a[:(rows+3)/4] {
		ADDQ(g.aCol, pointer)
	}
	ADDQ(g.ldb, b)
	DECQ(count)
	JNZ(LabelRef(name + "_term"))

	g.storeTile(name, s, rows)
	IMUL3Q(U8(rows), g.aRow, count)
	ADDQ(count, g.a)
}

// storeTile has a branch for each number of lanes under AVX2, whose masked stores are slow on AMD's processors.
func (g *generator) storeTile(name string, s strip, rows int) {
	each := func(last func(register int, to Mem)) {
		for i := range rows * s.vectors {
			to := Mem{Base: g.c, Disp: i % s.vectors * s.width.Bytes()}
			if (i+1)%s.vectors != 0 {
				VMOVUPD(s.width.Register(i), to)
				continue
			}
			last(i, to)
			ADDQ(g.ldc, g.c)
		}
	}
	if g.set == simd.AVX512 {
		each(func(i int, to Mem) { VMOVUPD(s.width.Register(i), reg.K1, to) })
		return
	}
	left := simd.Load("n")
	SUBQ(g.offset, left)
	for lanes := 4; lanes > 1; lanes-- {
		fewer := fmt.Sprintf("%s_below%d", name, lanes)
		CMPQ(left, U8(4*(s.vectors-1)+lanes))
		JL(LabelRef(fewer))
		each(func(i int, to Mem) { storeLanes(i, to, lanes) })
		JMP(LabelRef(name + "_stored"))
		Label(fewer)
	}
	each(func(i int, to Mem) { storeLanes(i, to, 1) })
	Label(name + "_stored")
}

// storeLanes stores the first lanes of Y register i, and may spoil it.
func storeLanes(i int, to Mem, lanes int) {
	x, y := simd.X.Register(i), simd.Y.Register(i)
	switch lanes {
	case 1:
		VMOVSD(x, to)
	case 2:
		VMOVUPD(x, to)
	case 3:
		VMOVUPD(x, to)
		VEXTRACTF128(U8(1), y, x)
		VMOVSD(x, to.Offset(16))
	default:
		VMOVUPD(y, to)
	}
}

// row addresses the entry of A that lies i < 4 rows below base.
func (g *generator) row(base reg.Register, i int) Mem {
	return [...]Mem{
		{Base: base},
		{Base: base, Index: g.aRow, Scale: 1},
		{Base: base, Index: g.aRow, Scale: 2},
		{Base: base, Index: g.aRow3, Scale: 1},
	}[i]
}

func (g *generator) load(from Mem, to reg.Register, masked bool) {
	switch {
	case !masked:
		VMOVUPD(from, to)
	case g.set == simd.AVX512:
		VMOVUPD_Z(from, reg.K1, to)
	default:
		VMASKMOVPD(from, reg.Y15, to)
	}
}
