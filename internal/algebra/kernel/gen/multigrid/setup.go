package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

const doubleBlockBytes = 72

// scaleBlocks holds a row of three values in each register.
func (g generator) scaleBlocks() {
	const column, row, scratch, largest, zero, absorb, left = 0, 3, 6, 7, 8, 9, 10
	parameters := "dst " + g.values() + ", to *int32, src *float64, cols *int32, n int, w, scales *float64"
	if g.short {
		parameters += ", sizes *[4]uint16"
	}
	g.begin("scaleBlocks", parameters)
	dst, to, src, cols := simd.Load("dst"), simd.Load("to"), simd.Load("src"), simd.Load("cols")
	n, w, scales := simd.Load("n"), simd.Load("w"), simd.Load("scales")
	for e := range 6 {
		VBROADCASTSD(at(w, 8*e), y(left+e))
	}
	k := GP64()
	MOVQ(U64(math.Float64bits(1<<13)), k)
	VMOVQ(k, x(absorb))
	VBROADCASTSD(x(absorb), y(absorb))
	VXORPD(x(zero), x(zero), x(zero))
	VPXOR(x(largest), x(largest), x(largest))
	XORQ(k, k)
	loop("block", k, n, func() {
		PREFETCHT0(at(src, prefetchBytes))
		v, out := address(scales, entry(cols, k), 48), address(dst, entry(to, k), g.blockBytes())
		for c := range 3 {
			// Column c of V is the packed entries (0, 1, 3) + c, less those above the diagonal.
			VPERMPD(U8(0b11_11_01_00), at(v, 8*c), y(column+c))
			if c > 0 {
				VBLENDPD(U8(1<<c-1), y(zero), y(column+c), y(column+c))
			}
		}
		for r := range 3 {
			VBROADCASTSD(at(src, 24*r), y(row+r))
			VMULPD(y(column), y(row+r), y(row+r))
			for c := 1; c < 3; c++ {
				VBROADCASTSD(at(src, 24*r+8*c), y(scratch))
				VFMADD231PD(y(column+c), y(scratch), y(row+r))
			}
			VMOVAPD(y(absorb), y(scratch))
			for c := range r + 1 {
				VFMADD231PD(y(left+r*(r+1)/2+c), y(row+c), y(scratch))
			}
			VSUBPD(y(absorb), y(scratch), y(scratch))
			if g.short {
				storeShortRow(out, r, scratch, largest)
			} else {
				storeSingleRow(out, r, scratch)
			}
		}
		ADDQ(U8(doubleBlockBytes), src)
	})
	if g.short {
		VMOVQ(x(largest), at(simd.Load("sizes"), 0))
	}
	simd.Return()
}

// storeSingleRow lets a row run over into the next, which is stored after it.
func storeSingleRow(block reg.Register, r, row int) {
	VCVTPD2PSY(y(row), x(row))
	if r < 2 {
		VMOVUPS(x(row), at(block, 12*r))
		return
	}
	VMOVSD(x(row), at(block, 24))
	VEXTRACTPS(U8(2), x(row), at(block, 32))
}

// storeShortRow does the same, and keeps the largest sizes. What is out of range, or a NaN, takes the end of the range.
func storeShortRow(block reg.Register, r, row, largest int) {
	VCVTPD2DQY(y(row), x(row))
	VPACKSSDW(x(row), x(row), x(row))
	if r < 2 {
		VMOVQ(x(row), at(block, 6*r))
	} else {
		VMOVD(x(row), at(block, 12))
		VPEXTRW(U8(2), x(row), at(block, 16))
	}
	VPABSW(x(row), x(row))
	VPMAXUW(x(row), x(largest), x(largest))
}

func (g generator) addMeans() {
	const scratch, weight, rowWeight = 3, 4, 5
	g.begin("addMeans", "dst *float64, slot, cols *int32, n int, blocks *float64, start, col *int32, weight *float64, w float64")
	dst, slot, cols, n, block := simd.Load("dst"), simd.Load("slot"), simd.Load("cols"), simd.Load("n"), simd.Load("blocks")
	start, col, weights, k := simd.Load("start"), simd.Load("col"), simd.Load("weight"), GP64()
	Load(Param("w"), x(rowWeight))
	XORQ(k, k)
	loop("left", k, n, func() {
		PREFETCHT0(at(block, prefetchBytes))
		j := entry(cols, k)
		q := entry(start, j)
		VMULSD(Mem{Base: weights, Index: j, Scale: 8}, x(rowWeight), x(weight))
		VBROADCASTSD(x(weight), y(weight))
		MOVLQSX(Mem{Base: start, Index: j, Scale: 4, Disp: 4}, j)
		VMULPD(at(block, 0), y(weight), y(0))
		VMULPD(at(block, 32), y(weight), y(1))
		VMULSD(at(block, 64), x(weight), x(2))
		loop("right", q, j, func() {
			to := address(dst, entry(slot, entry(col, q)), doubleBlockBytes)
			for half := range 2 {
				VADDPD(at(to, 32*half), y(half), y(scratch))
				VMOVUPD(y(scratch), at(to, 32*half))
			}
			VADDSD(at(to, 64), x(2), x(scratch))
			VMOVSD(x(scratch), at(to, 64))
		})
		ADDQ(U8(doubleBlockBytes), block)
	})
	simd.Return()
}
