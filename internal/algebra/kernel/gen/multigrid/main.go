// Command multigrid writes the assembly of kernel.Sparse32, kernel.Means and kernel.ScaleBlocks.
//
// A row of six values is loaded as eight lanes. The two extra lanes meet zeros
// of a vector, or land in lanes that nothing reads. Vector registers are
// numbered by hand, because AVX2 has only the first sixteen.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

const (
	wideBytes     = 32
	lineBytes     = 64
	prefetchBytes = 2048
)

// generator writes the kernels for one instruction set and shape of block.
type generator struct {
	simd.Set
	height, stride int
	short          bool // the values are 16-bit integers
}

func main() {
	ConstraintExpr("!purego")
	spread := GLOBL("spreadThree", RODATA|NOPTR)
	for lane := range 16 {
		DATA(4*lane, U32(lane%3))
	}
	for _, set := range []simd.Set{simd.AVX512, simd.AVX2} {
		for _, g := range []generator{{set, 3, 3, false}, {set, 6, 8, false}} {
			g.combine(spread)
			g.addRowProduct()
		}
		for _, g := range []generator{{set, 3, 6, false}, {set, 6, 6, false}} {
			g.addOuter()
		}
	}
	// A prolongator's short rows gain nothing from longer vectors.
	for _, g := range []generator{{simd.AVX2, 3, 6, false}, {simd.AVX2, 6, 6, false}} {
		g.combine(spread)
		g.addTransposed()
	}
	single, short := generator{simd.AVX2, 3, 3, false}, generator{simd.AVX2, 3, 3, true}
	single.scaleBlocks()
	single.addMeans()
	short.scaleBlocks()
	short.combine(spread)
	Generate()
}

func (g generator) begin(name, parameters string) {
	if g.short {
		name += "Short"
	}
	simd.Begin(fmt.Sprintf("%s%dx%d%s", name, g.height, g.stride, g.Name), "func("+parameters+")")
}

func (g generator) long() bool { return g.Set == simd.AVX512 }

func (g generator) blockBytes() int {
	if g.short {
		return 2 * g.height * g.stride
	}
	return 4 * g.height * g.stride
}

// values is the type of a pointer to the matrix's values.
func (g generator) values() string {
	if g.short {
		return "*int16"
	}
	return "*float32"
}

// nodeBytes is the size of a node in a vector as long as the matrix is high.
func (g generator) nodeBytes() int { return map[int]int{3: 12, 6: wideBytes}[g.height] }

func x(n int) reg.Register { return simd.X.Register(n) }
func y(n int) reg.Register { return simd.Y.Register(n) }
func z(n int) reg.Register { return simd.Z.Register(n) }

func at(base reg.Register, bytes int) Mem { return Mem{Base: base, Disp: bytes} }

// entry returns a register holding list[index].
func entry(list, index reg.Register) reg.Register {
	r := GP64()
	MOVLQSX(Mem{Base: list, Index: index, Scale: 4}, r)
	return r
}

// address returns a register holding base + index*bytes.
func address(base, index reg.Register, bytes int) reg.Register {
	r := GP64()
	IMUL3Q(U32(bytes), index, r)
	ADDQ(base, r)
	return r
}

// loop emits body for k from its present value up to stop.
func loop(name string, k, stop reg.Register, body func()) {
	CMPQ(k, stop)
	JGE(LabelRef(name + "Done"))
	Label(name)
	body()
	INCQ(k)
	CMPQ(k, stop)
	JL(LabelRef(name))
	Label(name + "Done")
}

// stream emits a pass over the rows that the parameters start, rows, col and
// val describe. each gets a block and its column.
func (g generator) stream(before func(), each func(block, column reg.Register), after func()) {
	start, rows, col, k, stop := simd.Load("start"), simd.Load("rows"), simd.Load("col"), GP64(), GP64()
	MOVLQSX(at(start, 0), k)
	block := address(simd.Load("val"), k, g.blockBytes())
	Label("row")
	MOVLQSX(at(start, 4), stop)
	before()
	loop("block", k, stop, func() {
		for line := 0; line < g.blockBytes(); line += lineBytes {
			PREFETCHT0(at(block, prefetchBytes+line))
		}
		each(block, entry(col, k))
		ADDQ(U32(g.blockBytes()), block)
	})
	after()
	ADDQ(U8(4), start)
	DECQ(rows)
	JNZ(LabelRef("row"))
}
