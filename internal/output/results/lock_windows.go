package results

import (
	"errors"
	"math"
	"os"

	"golang.org/x/sys/windows"
)

// lock reports whether it won f's exclusive lock, which lasts until f is
// closed or the process dies.
func lock(f *os.File) (bool, error) {
	// A locked byte cannot be read by others, so take one far beyond the end.
	place := windows.Overlapped{OffsetHigh: math.MaxInt32}
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	err := windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, 1, 0, &place)
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return false, nil
	}
	return err == nil, err
}
