// Command vector writes the assembly of the kernels on long vectors. Their
// length n is a positive multiple of 32.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

const unroll = 4

type generator struct{ simd.Set }

func main() {
	ConstraintExpr("!purego")
	for _, g := range []generator{{simd.AVX512}, {simd.AVX2}} {
		g.dot()
		g.axpby()
		g.dot4()
		g.axpy4()
	}
	Generate()
}

func fourPointers(param string) (x [4]reg.Register) {
	array := simd.Load(param)
	for j := range x {
		x[j] = GP64()
		MOVQ(Mem{Base: array, Disp: 8 * j}, x[j])
	}
	return x
}

// loop emits body for each unrolled step u; at addresses that step of a vector.
func (g generator) loop(body func(u int, at func(reg.Register) Mem)) {
	n, i := simd.Load("n"), GP64()
	XORQ(i, i)
	Label("loop")
	for u := range unroll {
		body(u, func(base reg.Register) Mem { return Mem{Base: base, Index: i, Scale: 8, Disp: u * g.Bytes()} })
	}
	ADDQ(U8(unroll*g.Lanes), i)
	CMPQ(i, n)
	JL(LabelRef("loop"))
}

func (g generator) dot() {
	simd.Begin("dot"+g.Name, "func(n int, x, y *float64) float64")
	x, y, r := simd.Load("x"), simd.Load("y"), g.Register
	for u := range unroll {
		simd.Zero(u)
	}
	g.loop(func(u int, at func(reg.Register) Mem) {
		VMOVUPD(at(x), r(unroll))
		VFMADD231PD(at(y), r(unroll), r(u))
	})
	for u := 1; u < unroll; u++ {
		VADDPD(r(u), r(0), r(0))
	}
	g.SumLanes(0, 1)
	VZEROUPPER()
	Store(reg.X0, ReturnIndex(0))
	RET()
}

func (g generator) axpby() {
	simd.Begin("axpby"+g.Name, "func(n int, y *float64, a float64, x *float64, b float64)")
	x, y, r := simd.Load("x"), simd.Load("y"), g.Register
	Load(Param("a"), reg.X0)
	Load(Param("b"), reg.X1)
	VBROADCASTSD(reg.X0, r(0))
	VBROADCASTSD(reg.X1, r(1))
	g.loop(func(_ int, at func(reg.Register) Mem) {
		VMULPD(at(y), r(1), r(2))
		VFMADD231PD(at(x), r(0), r(2))
		VMOVUPD(r(2), at(y))
	})
	simd.Return()
}

func (g generator) dot4() {
	simd.Begin("dot4"+g.Name, "func(n int, y *float64, x *[4]*float64, sums *[4]float64)")
	x, y, sums, r := fourPointers("x"), simd.Load("y"), simd.Load("sums"), g.Register
	for i := range 8 {
		simd.Zero(i)
	}
	g.loop(func(u int, at func(reg.Register) Mem) {
		VMOVUPD(at(y), r(8))
		for j := range x {
			VFMADD231PD(at(x[j]), r(8), r(j+4*(u%2)))
		}
	})
	for j := range x {
		VADDPD(r(j+4), r(j), r(j))
		g.SumLanes(j, 8)
		VMOVSD(simd.X.Register(j), Mem{Base: sums, Disp: 8 * j})
	}
	simd.Return()
}

func (g generator) axpy4() {
	simd.Begin("axpy4"+g.Name, "func(n int, y *float64, x *[4]*float64, a *[4]float64)")
	x, y, a, r := fourPointers("x"), simd.Load("y"), simd.Load("a"), g.Register
	for j := range x {
		VBROADCASTSD(Mem{Base: a, Disp: 8 * j}, r(j))
	}
	g.loop(func(_ int, at func(reg.Register) Mem) {
		VMOVUPD(at(y), r(4))
		for j := range x {
			VFMADD231PD(at(x[j]), r(j), r(4))
		}
		VMOVUPD(r(4), at(y))
	})
	simd.Return()
}
