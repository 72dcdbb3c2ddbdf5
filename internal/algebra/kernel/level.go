// Package kernel holds the innermost loops, each in AVX-512, in AVX2 and in
// plain Go. The processor decides at run time which is used; the purego build
// tag leaves only plain Go. The three agree to rounding, not to the bit.
//
// Kernels are serial, allocate nothing, and panic on a slice that is too short.
// The assembly is written by the programs under gen.
package kernel

// Slack is how many finite values must follow the last one of every matrix and vector
// that a Sparse32 or a dense kernel reads: vector loads run past the end.
const Slack = 16

// instructionSet orders the variants of a kernel; each implies those below it.
type instructionSet int

const (
	plainGo instructionSet = iota
	avx2
	avx512
)

// level selects the variant of every kernel. Only tests lower it.
var level = detect()

// SingleLanes returns how many float32 the kernels take at once.
func SingleLanes() float64 { return [...]float64{1, 8, 16}[level] }

// choose returns the variant for the processor's vector length.
func choose[F any](short, long F) F {
	if level == avx512 {
		return long
	}
	return short
}
