// Command dense writes the assembly of the sparse factorisation: the matrix
// product, the packing of its right factor, and the two sweeps of a solve.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/fem/internal/algebra/kernel/gen/simd"
)

// precision is a floating-point type and its instructions.
type precision struct {
	name                     string
	size                     int
	move, broadcast          func(...Op)
	add, multiply, fusedPlus func(...Op)
	maskedMove               func(a, b, c Op)
}

var (
	single = precision{"Single", 4, VMOVUPS, VBROADCASTSS, VADDPS, VMULPS, VFMADD231PS, VMASKMOVPS}
	double = precision{"Double", 8, VMOVUPD, VBROADCASTSD, VADDPD, VMULPD, VFMADD231PD, VMASKMOVPD}
)

func main() {
	ConstraintExpr("!purego")
	window := GLOBL("denseWindow", RODATA|NOPTR) // 32 bytes of ones, then 32 of zeros
	for i := range 8 {
		DATA(8*i, I64(i/4-1))
	}
	for _, p := range []precision{single, double} {
		pack(p)
		for _, set := range []simd.Set{simd.AVX512, simd.AVX2} {
			product{precision: p, set: set, window: window}.function()
			rowSweep(p, set)
			columnSweep(p, set)
		}
	}
	halfRowSweep()
	halfColumnSweep()
	toHalf()
	Generate()
}

// rowOf addresses row 0, 1 or 2 of a node.
func rowOf(base, stride reg.Register, row, offset int) Mem {
	if row == 0 {
		return Mem{Base: base, Disp: offset}
	}
	return Mem{Base: base, Index: stride, Scale: uint8(row), Disp: offset}
}
