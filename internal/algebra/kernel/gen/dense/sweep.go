package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

const (
	sweepSignature = "func(nodes int, rows *int32, a *byte, width int, narrow, long *float64)"
	prefetchBytes  = 16384
)

// sweep holds the registers of a pass over a panel, in float64 whatever is stored.
type sweep struct {
	precision
	set                                      simd.Set
	nodes, rows, a, width, lda, narrow, long reg.Register
}

func beginSweep(name string, p precision, set simd.Set) sweep {
	simd.Begin(name+p.name+set.Name, sweepSignature)
	s := sweep{p, set, simd.Load("nodes"), simd.Load("rows"), simd.Load("a"), simd.Load("width"), GP64(), simd.Load("narrow"), simd.Load("long")}
	IMUL3Q(U8(p.size), s.width, s.lda)
	return s
}

// addProduct adds the stored values at from, times register by, to register sum.
func (s sweep) addProduct(from Mem, by, sum, prefetch int) {
	v := s.set.Register
	PREFETCHT0(from.Offset(prefetch))
	if s.size == 8 {
		VFMADD231PD(from, v(by), v(sum))
		return
	}
	VCVTPS2PD(from, v(15))
	VFMADD231PD(v(15), v(by), v(sum))
}

// entry returns the address of a node's three values in the long vector.
func (s sweep) entry(row Mem) Mem {
	at := GP64()
	MOVLQSX(row, at)
	LEAQ(Mem{Base: at, Index: at, Scale: 2}, at)
	return Mem{Base: s.long, Index: at, Scale: 8}
}

// rowSweep subtracts from long the rows' products with narrow.
func rowSweep(p precision, set simd.Set) {
	s := beginSweep("denseRows", p, set)
	x, y, v := simd.X.Register, simd.Y.Register, set.Register
	at, j := GP64(), GP64()
	Label("node")
	for r := range 3 {
		simd.Zero(r)
	}
	MOVQ(s.a, at)
	XORQ(j, j)
	Label("vector")
	VMOVUPD(Mem{Base: s.narrow, Index: j, Scale: 8}, v(3))
	for r := range 3 {
		s.addProduct(rowOf(at, s.lda, r, 0), 3, r, prefetchBytes)
	}
	ADDQ(U8(set.Lanes*p.size), at)
	ADDQ(U8(set.Lanes), j)
	CMPQ(j, s.width)
	JLT(LabelRef("vector"))

	// Rows 0 and 1 are summed side by side in register 0.
	VUNPCKHPD(v(1), v(0), v(3))
	VUNPCKLPD(v(1), v(0), v(0))
	VADDPD(v(3), v(0), v(0))
	if set == simd.AVX512 {
		VEXTRACTF64X4(U8(1), v(0), y(3))
		VADDPD(y(3), y(0), y(0))
	}
	VEXTRACTF128(U8(1), y(0), x(3))
	VADDPD(x(3), x(0), x(0))
	set.SumLanes(2, 3)
	s.finishNode()
	JGT(LabelRef("node"))
	simd.Return()
}

// finishNode subtracts two sums in register 0 and one in register 2 from long, and counts the node off.
func (s sweep) finishNode() {
	x := simd.X.Register
	to := s.entry(Mem{Base: s.rows})
	VMOVUPD(to, x(4))
	VMOVSD(to.Offset(16), x(5))
	VSUBPD(x(0), x(4), x(4))
	VSUBSD(x(2), x(5), x(5))
	VMOVUPD(x(4), to)
	VMOVSD(x(5), to.Offset(16))
	LEAQ(rowOf(s.a, s.lda, 2, 0), s.a)
	ADDQ(s.lda, s.a)
	ADDQ(U8(4), s.rows)
	DECQ(s.nodes)
}

// columnSweep subtracts from narrow the rows weighted by long. It runs from the
// last row to the first, so that a backward solve reads memory in one direction.
func columnSweep(p precision, set simd.Set) {
	s := beginSweep("denseColumns", p, set)
	v := set.Register
	ldNode, j := GP64(), GP64()
	IMUL3Q(U8(3), s.lda, ldNode)
	MOVQ(ldNode, j)
	IMULQ(s.nodes, j)
	ADDQ(j, s.a)
	for _, nodes := range []int{3, 1} {
		name := func(s string) string { return fmt.Sprint(s, nodes) }
		Label(name("nodes"))
		CMPQ(s.nodes, U8(nodes))
		JLT(LabelRef(name("done")))
		at := make([]reg.Register, nodes)
		for n := range at {
			DECQ(s.nodes)
			SUBQ(ldNode, s.a)
			at[n] = GP64()
			MOVQ(s.a, at[n])
			from := s.entry(Mem{Base: s.rows, Index: s.nodes, Scale: 4})
			for r := range 3 {
				VBROADCASTSD(from.Offset(8*r), v(3*n+r))
			}
		}
		XORQ(j, j)
		Label(name("vector"))
		for n := range at {
			simd.Zero(9 + n)
			for r := range 3 {
				s.addProduct(rowOf(at[n], s.lda, r, 0), 3*n+r, 9+n, -prefetchBytes)
			}
			ADDQ(U8(set.Lanes*p.size), at[n])
			if n > 0 {
				VADDPD(v(9+n), v(9), v(9))
			}
		}
		to := Mem{Base: s.narrow, Index: j, Scale: 8}
		VMOVUPD(to, v(14))
		VSUBPD(v(9), v(14), v(14))
		VMOVUPD(v(14), to)
		ADDQ(U8(set.Lanes), j)
		CMPQ(j, s.width)
		JLT(LabelRef(name("vector")))
		JMP(LabelRef(name("nodes")))
		Label(name("done"))
	}
	simd.Return()
}
