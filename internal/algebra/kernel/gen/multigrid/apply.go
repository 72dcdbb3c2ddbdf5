package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

// Registers of combine. Sums take the first six.
const (
	operand = 6
	spare   = 7
	widened = 8
	indices = 12
	scaleA  = 13
	scaleB  = 14
	scaleC  = 15
)

func (g generator) combine(spread Mem) {
	g.begin("combine", "start *int32, rows int, col, node *int32, val "+g.values()+", dst, u, v, x *float32, a, b, c float32")
	node, dst, u, v, source := simd.Load("node"), simd.Load("dst"), simd.Load("u"), simd.Load("v"), simd.Load("x")
	for n, name := range []string{"a", "b", "c"} {
		Load(Param(name), x(scaleA+n))
		VBROADCASTSS(x(scaleA+n), y(scaleA+n))
	}
	add, fold := g.addWide, g.foldWide
	if g.stride == 3 {
		add, fold = g.addNarrow, g.foldNarrow
		if g.long() {
			VMOVDQU32(spread, z(indices))
		} else {
			VMOVDQU(spread, y(indices))
		}
	}
	g.stream(func() {
		for n := range g.height {
			VXORPS(x(n), x(n), x(n))
		}
	}, func(block, column reg.Register) {
		add(block, source, column)
	}, func() {
		fold()
		g.finish(node, dst, u, v)
	})
	simd.Return()
}

// addNarrow sums a 3x3 block's nine products lane by lane: in register 0, or
// with AVX2 the ninth in register 1.
func (g generator) addNarrow(block, source, column reg.Register) {
	LEAQ(Mem{Base: column, Index: column, Scale: 2}, column)
	node := Mem{Base: source, Index: column, Scale: 4}
	VMOVUPS(node, x(operand))
	if g.long() {
		VPERMPS(z(operand), z(indices), z(operand))
		VFMADD231PS(at(block, 0), z(operand), z(0))
		return
	}
	VPERMPS(y(operand), y(indices), y(operand))
	if g.short {
		VPMOVSXWD(at(block, 0), y(widened))
		VCVTDQ2PS(y(widened), y(widened))
		VFMADD231PS(y(widened), y(operand), y(0))
		VPMOVSXWD(at(block, 16), x(widened))
		VCVTDQ2PS(x(widened), x(widened))
		VFMADD231SS(node.Offset(8), x(widened), x(1))
		return
	}
	VFMADD231PS(at(block, 0), y(operand), y(0))
	VMOVSS(node.Offset(8), x(spare))
	VFMADD231SS(at(block, 32), x(spare), x(1))
}

// foldNarrow adds the nine lanes in threes, into register 0.
func (g generator) foldNarrow() {
	if g.long() {
		VEXTRACTF32X4(U8(2), z(0), x(1))
	}
	VEXTRACTF128(U8(1), y(0), x(2))
	VSHUFPS(U8(0b10_10_11_00), x(2), x(0), x(3)) // lanes 0 3 6
	VSHUFPS(U8(0b01_00_10_01), x(2), x(0), x(4)) // lanes 1 2 4 5
	VSHUFPS(U8(0b11_11_10_00), x(2), x(4), x(5)) // lanes 1 4 7
	VSHUFPS(U8(0b00_00_11_01), x(1), x(4), x(0)) // lanes 2 5 8
	VADDPS(x(3), x(5), x(3))
	VADDPS(x(3), x(0), x(0))
}

// addWide sums each row of the block in its own register, or two in one.
func (g generator) addWide(block, source, column reg.Register) {
	SHLQ(U8(5), column)
	node := Mem{Base: source, Index: column, Scale: 1}
	if g.long() {
		VBROADCASTF32X8(node, z(operand))
		for r := 0; r < g.height; r += 2 {
			VFMADD231PS(at(block, r*wideBytes), z(operand), z(r))
		}
		return
	}
	VMOVUPS(node, y(operand))
	for r := range g.height {
		VFMADD231PS(at(block, 4*r*g.stride), y(operand), y(r))
	}
}

// foldWide leaves the sum of row r in lane r of register 0, and zero in the rest.
func (g generator) foldWide() {
	for r := 0; g.long() && r < g.height; r += 2 {
		VEXTRACTF32X8(U8(1), z(r), y(r+1))
	}
	VXORPS(x(spare), x(spare), x(spare))
	four := func(a, b, c, d int) {
		VHADDPS(y(b), y(a), y(a))
		VHADDPS(y(d), y(c), y(b))
		VHADDPS(y(b), y(a), y(a))
		VEXTRACTF128(U8(1), y(a), x(b))
		VADDPS(x(b), x(a), x(a))
	}
	if g.height == 3 {
		four(0, 1, 2, spare)
		return
	}
	four(0, 1, 2, 3)
	four(4, 5, spare, spare)
	VINSERTF128(U8(1), x(4), y(0), y(0))
}

// finish combines the product in register 0 with u and v, and steps to the next node.
func (g generator) finish(node, dst, u, v reg.Register) {
	offset := GP64()
	MOVLQSX(at(node, 0), offset)
	IMUL3Q(U32(g.nodeBytes()), offset, offset)
	in := func(vector reg.Register) Mem { return Mem{Base: vector, Index: offset, Scale: 1} }
	if g.height == 3 {
		// Exactly three lanes: the next node may be another worker's.
		VXORPS(x(2), x(2), x(2))
		for n, from := range []reg.Register{u, v} {
			VMOVSD(in(from), x(1))
			VINSERTPS(U8(2<<4), in(from).Offset(8), x(1), x(1))
			VFMADD231PS(x(1), x(scaleA+n), x(2))
		}
		VFMADD231PS(x(0), x(scaleC), x(2))
		VMOVSD(x(2), in(dst))
		VEXTRACTPS(U8(2), x(2), in(dst).Offset(8))
	} else {
		VMULPS(y(scaleC), y(0), y(0))
		VFMADD231PS(in(u), y(scaleA), y(0))
		VFMADD231PS(in(v), y(scaleB), y(0))
		VMOVUPS(y(0), in(dst))
	}
	ADDQ(U8(4), node)
}

func (g generator) addTransposed() {
	g.begin("addTransposed", "start *int32, rows int, col *int32, val, dst, x *float32")
	dst, source := simd.Load("dst"), simd.Load("x")
	g.stream(func() {
		for r := range g.height {
			VBROADCASTSS(at(source, 4*r), y(r))
		}
	}, func(block, column reg.Register) {
		SHLQ(U8(5), column)
		node := Mem{Base: dst, Index: column, Scale: 1}
		VMULPS(at(block, 0), y(0), y(operand))
		for r := 1; r < g.height; r++ {
			VFMADD231PS(at(block, 4*r*g.stride), y(r), y(operand))
		}
		VADDPS(node, y(operand), y(operand))
		VMOVUPS(y(operand), node)
	}, func() {
		ADDQ(U8(g.nodeBytes()), source)
	})
	simd.Return()
}
