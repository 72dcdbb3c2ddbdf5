package kernel

import "testing"

// atEachLevel runs f as a subtest or sub-benchmark under every instruction set
// that this processor and build offer.
func atEachLevel[T interface {
	testing.TB
	Run(name string, f func(T)) bool
}](t T, f func(T)) {
	t.Helper()
	defer func() { level = detect() }()
	for level = plainGo; level <= detect(); level++ {
		t.Run([...]string{"go", "avx2", "avx512"}[level], f)
	}
}
