package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

func adviseHuge(b []byte) {
	skip := -uintptr(unsafe.Pointer(&b[0])) % hugePage
	// Advice only: a kernel that refuses it still gives ordinary pages.
	_ = unix.Madvise(b[skip:], unix.MADV_HUGEPAGE)
}
