// Package simd holds what the kernel generators share.
package simd

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Width is a size of vector register.
type Width struct {
	Lanes int // of float64
	spec  reg.Spec
}

// The widths of the X, Y and Z registers.
var (
	X = Width{2, reg.S128}
	Y = Width{4, reg.S256}
	Z = Width{8, reg.S512}
)

// Bytes returns the size of a register.
func (w Width) Bytes() int { return 8 * w.Lanes }

// Register returns register number i at this width.
func (w Width) Register(i int) reg.VecPhysical {
	return reg.Vector.Lookup(reg.Index(i), w.spec).(reg.VecPhysical)
}

// Set is an instruction set. Its name ends the names of its functions.
type Set struct {
	Name string
	Width
}

// The instruction sets that kernels are written for.
var (
	AVX2   = Set{"AVX2", Y}
	AVX512 = Set{"AVX512", Z}
)

// Begin starts a function, whose pointers do not escape.
func Begin(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

// Load returns a register holding an integer or pointer parameter.
func Load(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// Return leaves a function, with the upper lanes cleared so that SSE code after it is not slowed.
func Return() {
	build.VZEROUPPER()
	build.RET()
}

// Zero clears register i at every width.
func Zero(i int) { build.VXORPD(X.Register(i), X.Register(i), X.Register(i)) }

// SumLanes adds the lanes of register i into its lowest, and spoils register
// scratch. Both are below 16.
func (w Width) SumLanes(i, scratch int) {
	if w == Z {
		build.VEXTRACTF64X4(operand.U8(1), Z.Register(i), Y.Register(scratch))
		build.VADDPD(Y.Register(scratch), Y.Register(i), Y.Register(i))
	}
	x, spare := X.Register(i), X.Register(scratch)
	build.VEXTRACTF128(operand.U8(1), Y.Register(i), spare)
	build.VADDPD(spare, x, x)
	build.VUNPCKHPD(x, x, spare)
	build.VADDSD(spare, x, x)
}
