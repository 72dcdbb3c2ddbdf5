package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

// Registers of an update. The right block's rows take the first ones.
const (
	sum        = 6
	weight     = 7
	firstHoist = 7
)

// update is the step of both Galerkin kernels: a wide block of the given rows
// gains a left block, which serves a whole loop, times a right block.
type update struct {
	generator
	rows        int
	left        func(row, k int) Mem
	rightStride int // bytes
}

// hoisted reports whether the left block fits in registers.
func (u update) hoisted() bool { return u.long() || u.rows == 3 }

// together is how many rows one register holds.
func (u update) together() int {
	if u.long() {
		return 2
	}
	return 1
}

// register names n at the length that holds the rows from row on.
func (u update) register(row, n int) reg.Register {
	if u.long() && row+1 < u.rows {
		return z(n)
	}
	return y(n)
}

func (u update) hoist(row, k int) reg.Register {
	return u.register(row, firstHoist+row/u.together()*u.height+k)
}

// prepare makes the mask of a register's second row.
func (u update) prepare() {
	if u.long() {
		mask := GP32()
		MOVL(U32(0xff00), mask)
		KMOVW(mask, reg.K1)
	}
}

func (u update) loadLeft() {
	for row := 0; u.hoisted() && row < u.rows; row += u.together() {
		for k := range u.height {
			VBROADCASTSS(u.left(row, k), u.hoist(row, k))
			if u.long() && row+1 < u.rows {
				VBROADCASTSS(u.left(row+1, k), reg.K1, u.hoist(row, k))
			}
		}
	}
}

// apply updates the block of dst that slot gives for column, and steps right on.
func (u update) apply(dst, slot, column, right reg.Register) {
	to := address(dst, entry(slot, column), u.rows*wideBytes)
	for k := range u.height {
		if u.long() {
			VBROADCASTF32X8(at(right, k*u.rightStride), z(k))
		} else {
			VMOVUPS(at(right, k*u.rightStride), y(k))
		}
	}
	for row := 0; row < u.rows; row += u.together() {
		total := u.register(row, sum)
		for k := range u.height {
			factor := y(weight)
			if u.hoisted() {
				factor = u.hoist(row, k)
			} else {
				VBROADCASTSS(u.left(row, k), factor)
			}
			if k == 0 {
				VMULPS(u.register(row, k), factor, total)
			} else {
				VFMADD231PS(u.register(row, k), factor, total)
			}
		}
		// Added last, so that the next update of this block waits for one step only.
		VADDPS(at(to, row*wideBytes), total, total)
		VMOVUPS(total, at(to, row*wideBytes))
	}
	ADDQ(U32(u.height*u.rightStride), right)
}

func (g generator) addRowProduct() {
	g.begin("addRowProduct", "dst *float32, slot, cols *int32, n int, blocks *float32, pStart, pCol *int32, pVal *float32")
	dst, slot, cols, n, block := simd.Load("dst"), simd.Load("slot"), simd.Load("cols"), simd.Load("n"), simd.Load("blocks")
	pStart, pCol, k := simd.Load("pStart"), simd.Load("pCol"), GP64()
	u := update{g, g.height, func(row, k int) Mem { return at(block, 4*(row*g.stride+k)) }, 4 * 6}
	u.prepare()
	XORQ(k, k)
	loop("left", k, n, func() {
		j := entry(cols, k)
		q := entry(pStart, j)
		MOVLQSX(Mem{Base: pStart, Index: j, Scale: 4, Disp: 4}, j)
		right := address(simd.Load("pVal"), q, g.height*u.rightStride)
		u.loadLeft()
		loop("right", q, j, func() { u.apply(dst, slot, entry(pCol, q), right) })
		ADDQ(U32(g.blockBytes()), block)
	})
	simd.Return()
}

func (g generator) addOuter() {
	g.begin("addOuter", "dst *float32, slot *int32, left *float32, cols *int32, n int, blocks *float32")
	dst, slot, left := simd.Load("dst"), simd.Load("slot"), simd.Load("left")
	cols, n, right := simd.Load("cols"), simd.Load("n"), simd.Load("blocks")
	u := update{g, 6, func(row, k int) Mem { return at(left, 4*(k*g.stride+row)) }, wideBytes}
	u.prepare()
	u.loadLeft()
	q := GP64()
	XORQ(q, q)
	loop("right", q, n, func() { u.apply(dst, slot, entry(cols, q), right) })
	simd.Return()
}
