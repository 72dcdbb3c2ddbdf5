package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

const (
	widestHalf        = 96 // kernel.WidestHalf
	halfPrefetchBytes = 4096
)

// halfSweep is a pass over a panel of 16-bit values, in float32. Memory bounds its speed, so AVX2 serves AVX-512 too.
type halfSweep struct {
	sweep
	control Mem
	buffer  reg.Register // the narrow vector in float32
}

func beginHalfSweep(name string) halfSweep {
	s := halfSweep{sweep: beginSweep(name, precision{name: "Half", size: 2}, simd.AVX2), buffer: GP64()}
	s.control = AllocLocal(8)
	flushFromHere(s.control)
	LEAQ(AllocLocal(4*widestHalf+32).Offset(31), s.buffer)
	ANDQ(I8(-32), s.buffer)
	return s
}

// eachVector repeats body, with j at each multiple of step below the width.
func (s halfSweep) eachVector(label string, step int, body func(j reg.Register)) {
	j := GP64()
	XORQ(j, j)
	Label(label)
	body(j)
	ADDQ(U8(step), j)
	CMPQ(j, s.width)
	JLT(LabelRef(label))
}

func (s halfSweep) end() {
	VLDMXCSR(s.control)
	simd.Return()
}

// halfRowSweep is rowSweep for 16 bits.
func halfRowSweep() {
	s := beginHalfSweep("denseRows")
	x, y := simd.X.Register, simd.Y.Register
	s.eachVector("round", 8, func(j reg.Register) {
		VCVTPD2PSY(Mem{Base: s.narrow, Index: j, Scale: 8}, x(0))
		VCVTPD2PSY(Mem{Base: s.narrow, Index: j, Scale: 8, Disp: 32}, x(1))
		VINSERTF128(U8(1), x(1), y(0), y(0))
		VMOVUPS(y(0), Mem{Base: s.buffer, Index: j, Scale: 4})
	})
	at, ahead := GP64(), GP64()
	Label("node")
	for r := range 3 {
		simd.Zero(r)
	}
	MOVQ(s.a, at)
	MOVQ(s.a, ahead)
	s.eachVector("vector", 8, func(j reg.Register) {
		PREFETCHT0(Mem{Base: ahead, Disp: halfPrefetchBytes})
		VMOVUPS(Mem{Base: s.buffer, Index: j, Scale: 4}, y(3))
		for r := range 3 {
			VCVTPH2PS(rowOf(at, s.lda, r, 0), y(4))
			VFMADD231PS(y(4), y(3), y(r))
		}
		ADDQ(U8(16), at)
		ADDQ(U8(3*16), ahead)
	})
	VHADDPS(y(1), y(0), y(0))
	VHADDPS(y(2), y(2), y(2))
	VHADDPS(y(2), y(0), y(0))
	VEXTRACTF128(U8(1), y(0), x(1))
	VADDPS(x(1), x(0), x(0))
	VCVTPS2PD(x(0), y(0))
	VEXTRACTF128(U8(1), y(0), x(2))
	s.finishNode()
	JGT(LabelRef("node"))
	s.end()
}

// halfColumnSweep is columnSweep for 16 bits.
func halfColumnSweep() {
	s := beginHalfSweep("denseColumns")
	x, y := simd.X.Register, simd.Y.Register
	simd.Zero(0)
	s.eachVector("clear", 8, func(j reg.Register) { VMOVUPS(y(0), Mem{Base: s.buffer, Index: j, Scale: 4}) })
	ldNode, size := GP64(), GP64()
	IMUL3Q(U8(3), s.lda, ldNode)
	MOVQ(ldNode, size)
	IMULQ(s.nodes, size)
	ADDQ(size, s.a)
	for _, nodes := range []int{2, 1} {
		name := func(s string) string { return fmt.Sprint(s, nodes) }
		Label(name("nodes"))
		CMPQ(s.nodes, U8(nodes))
		JLT(LabelRef(name("done")))
		at, ahead := make([]reg.Register, nodes), GP64()
		for n := range at {
			DECQ(s.nodes)
			SUBQ(ldNode, s.a)
			at[n] = GP64()
			MOVQ(s.a, at[n])
			from := s.entry(Mem{Base: s.rows, Index: s.nodes, Scale: 4})
			for r := range 3 {
				VMOVSD(from.Offset(8*r), x(15))
				VCVTSD2SS(x(15), x(15), x(15))
				VBROADCASTSS(x(15), y(3*n+r))
			}
		}
		MOVQ(s.a, ahead)
		s.eachVector(name("vector"), 8, func(j reg.Register) {
			sums := Mem{Base: s.buffer, Index: j, Scale: 4}
			VMOVUPS(sums, y(14))
			for n := range at {
				PREFETCHT0(Mem{Base: ahead, Disp: 3*16*n - halfPrefetchBytes})
				for r := range 3 {
					VCVTPH2PS(rowOf(at[n], s.lda, r, 0), y(15))
					VFMADD231PS(y(15), y(3*n+r), y(14))
				}
				ADDQ(U8(16), at[n])
			}
			VMOVUPS(y(14), sums)
			ADDQ(U8(3*16*nodes), ahead)
		})
		JMP(LabelRef(name("nodes")))
		Label(name("done"))
	}
	narrow := simd.Load("narrow")
	s.eachVector("widen", 4, func(j reg.Register) {
		to := Mem{Base: narrow, Index: j, Scale: 8}
		VCVTPS2PD(Mem{Base: s.buffer, Index: j, Scale: 4}, y(0))
		VMOVUPD(to, y(1))
		VSUBPD(y(0), y(1), y(1))
		VMOVUPD(y(1), to)
	})
	s.end()
}

// toHalf rounds vectors of eight values, and leaves the largest bits in each lane, doubled to shed the sign.
func toHalf() {
	simd.Begin("toHalfAVX2", "func(dst, src *byte, vectors int, largest *[8]uint16)")
	x, y := simd.X.Register, simd.Y.Register
	dst, src, vectors := simd.Load("dst"), simd.Load("src"), simd.Load("vectors")
	simd.Zero(1)
	Label("vector")
	PREFETCHT0(Mem{Base: src, Disp: halfPrefetchBytes / 2})
	VMOVUPS(Mem{Base: src}, y(0))
	VCVTPS2PH(U8(0), y(0), x(0))
	VMOVUPS(x(0), Mem{Base: dst})
	VPADDW(x(0), x(0), x(0))
	VPMAXUW(x(0), x(1), x(1))
	ADDQ(U8(32), src)
	ADDQ(U8(16), dst)
	DECQ(vectors)
	JGT(LabelRef("vector"))
	VMOVUPS(x(1), Mem{Base: simd.Load("largest")})
	simd.Return()
}
