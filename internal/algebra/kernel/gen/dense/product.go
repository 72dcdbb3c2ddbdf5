package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

// The fields of kernel.denseTile, by offset.
const (
	tileVectors = 8 * iota
	tileDepth
	tileLast
	tileFirstNode
	tileAt
	tileColumn
	tileBytes = tileColumn + 3*8
)

const flushDenormals = 0x8040 // FTZ and DAZ in MXCSR

// flushFromHere makes denormals zero, and saves the old mode at control, which has eight bytes.
func flushFromHere(control Mem) {
	mode := GP32()
	VSTMXCSR(control)
	MOVL(control, mode)
	ORL(U32(flushDenormals), mode)
	MOVL(mode, control.Offset(4))
	VLDMXCSR(control.Offset(4))
}

// product keeps up to nine rows by three vectors of C in registers. The rows of
// A stay in the first-level cache while the tiles of B pass by.
type product struct {
	precision
	set    simd.Set
	window Mem

	a, lda, node, tile, ahead reg.Register
}

func (p product) function() {
	simd.Begin("denseProduct"+p.name+p.set.Name,
		"func(nodes int, a *byte, lda int, b *byte, ldb int, tiles, lastTile, c *byte, ldc int, rows, place *int32, add bool)")
	control := AllocLocal(8)
	if p.size == 4 {
		flushFromHere(control)
	}
	p.a, p.lda, p.node, p.tile, p.ahead = simd.Load("a"), simd.Load("lda"), GP64(), GP64(), GP64()
	XORQ(p.node, p.node)
	tallest := 1
	if p.set == simd.AVX512 {
		tallest = 3
	}
	for nodes := tallest; nodes > 0; nodes-- {
		p.strips(nodes)
	}
	if p.size == 4 {
		VLDMXCSR(control)
	}
	simd.Return()
}

// strips takes the rows, so many nodes at a time, until fewer are left.
func (p product) strips(nodes int) {
	name := func(s string) string { return fmt.Sprint(s, nodes) }
	Label(name("strip"))
	ADDQ(U8(nodes), p.node)
	CMPQ(p.node, simd.Load("nodes"))
	JGT(LabelRef(name("done")))
	Load(Param("tiles"), p.tile)
	IMUL3Q(U8(3*nodes), p.lda, p.ahead)
	ADDQ(p.a, p.ahead)

	Label(name("tile"))
	CMPQ(p.node, p.field(tileFirstNode))
	JLE(LabelRef(name("next")))
	for vectors := 3; vectors > 0; vectors-- {
		label := fmt.Sprint(name("shape"), "x", vectors)
		CMPQ(p.field(tileVectors), U8(vectors))
		JNE(LabelRef(label + "not"))
		p.accumulate(label, nodes, vectors)
		p.store(label, nodes, vectors)
		JMP(LabelRef(name("next")))
		Label(label + "not")
	}
	Label(name("next"))
	ADDQ(U8(tileBytes), p.tile)
	CMPQ(p.tile, simd.Load("lastTile"))
	JLS(LabelRef(name("tile")))
	step := GP64()
	IMUL3Q(U8(3*nodes), p.lda, step)
	ADDQ(step, p.a)
	JMP(LabelRef(name("strip")))
	Label(name("done"))
	SUBQ(U8(nodes), p.node)
}

func (p product) field(offset int) Mem { return Mem{Base: p.tile, Disp: offset} }

// Registers 0 to 2 hold B, 3 an entry of A and 4 the mask of AVX2.
func (p product) sum(row, vector int) reg.VecPhysical { return p.set.Register(5 + 3*row + vector) }

// eachTarget visits the vectors of C that the tile covers.
func (p product) eachTarget(nodes, vectors int, visit func(sum reg.VecPhysical, at Mem, last bool)) {
	ldc := simd.Load("ldc")
	for n := range nodes {
		row, at := GP64(), GP64()
		MOVLQSX(Mem{Base: simd.Load("rows"), Index: p.node, Scale: 4, Disp: 4 * (n - nodes)}, row)
		MOVLQSX(Mem{Base: simd.Load("place"), Index: row, Scale: 4}, row)
		LEAQ(Mem{Base: row, Index: row, Scale: 2}, row)
		IMULQ(ldc, row)
		ADDQ(simd.Load("c"), row)
		for v := range vectors {
			MOVQ(p.field(tileColumn+8*v), at)
			LEAQ(Mem{Base: row, Index: at, Scale: uint8(p.size)}, at)
			for r := range 3 {
				visit(p.sum(3*n+r, v), rowOf(at, ldc, r, 0), v == vectors-1)
			}
		}
	}
}

func (p product) accumulate(label string, nodes, vectors int) {
	const deep = 36 // from here on the sum lasts long enough to hide a fetch of C
	CMPQ(p.field(tileDepth), U8(deep))
	JLT(LabelRef(label + "start"))
	p.eachTarget(nodes, vectors, func(_ reg.VecPhysical, at Mem, _ bool) { PREFETCHT0(at.Offset(p.set.Bytes() - 1)) })
	Label(label + "start")
	b, ldb, depth := simd.Load("b"), simd.Load("ldb"), GP64()
	MOVQ(p.field(tileAt), depth)
	LEAQ(Mem{Base: b, Index: depth, Scale: uint8(p.size)}, b)
	MOVQ(p.field(tileDepth), depth)
	a := make([]reg.Register, nodes)
	for n := range a {
		a[n] = GP64()
		IMUL3Q(U8(3*n), p.lda, a[n])
		ADDQ(p.a, a[n])
	}
	for i := range 3 * nodes * vectors {
		sum := p.sum(i/vectors, i%vectors)
		VXORPS(sum, sum, sum)
	}
	Label(label + "sum")
	PREFETCHT0(Mem{Base: p.ahead})
	ADDQ(U8(64), p.ahead)
	for k := range 3 {
		for v := range vectors {
			p.move(Mem{Base: b, Disp: v * p.set.Bytes()}, p.set.Register(v))
		}
		ADDQ(ldb, b)
		for r := range 3 * nodes {
			p.broadcast(rowOf(a[r/3], p.lda, r%3, k*p.size), p.set.Register(3))
			for v := range vectors {
				p.fusedPlus(p.set.Register(v), p.set.Register(3), p.sum(r, v))
			}
		}
	}
	for _, pointer := range a {
		ADDQ(U8(3*p.size), pointer)
	}
	SUBQ(U8(3), depth)
	JGT(LabelRef(label + "sum"))
}

// store makes every load before the first store, since narrow rows share a
// vector's span and a load would wait for the masked store before it.
func (p product) store(label string, nodes, vectors int) {
	wide, mask, spare := p.set == simd.AVX512, p.set.Register(4), p.set.Register(3)
	lanes, bits := GP64(), GP64()
	MOVQ(p.field(tileLast), lanes)
	if wide {
		MOVQ(I32(-1), bits)
		BZHIQ(lanes, bits, bits)
		KMOVW(bits.As32(), reg.K1)
	} else {
		LEAQ(p.window, bits)
		NEGQ(lanes)
		VMOVUPS(Mem{Base: bits, Index: lanes, Scale: uint8(p.size), Disp: 32}, mask)
	}
	add := Load(Param("add"), GP8())
	TESTB(add, add)
	JEQ(LabelRef(label + "store"))
	p.eachTarget(nodes, vectors, func(sum reg.VecPhysical, at Mem, last bool) {
		switch {
		case !last:
			p.add(at, sum, sum)
		case wide:
			p.add(at, sum, reg.K1, sum)
		default:
			p.maskedMove(at, mask, spare)
			p.add(spare, sum, sum)
		}
	})
	Label(label + "store")
	p.eachTarget(nodes, vectors, func(sum reg.VecPhysical, at Mem, last bool) {
		switch {
		case !last:
			p.move(sum, at)
		case wide:
			p.move(sum, reg.K1, at)
		default:
			p.maskedMove(sum, mask, at)
		}
	})
}
