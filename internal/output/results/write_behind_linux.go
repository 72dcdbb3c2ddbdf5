package results

import (
	"os"

	"golang.org/x/sys/unix"
)

// startStoring is only advice. It does not wait, so a failure of the disk is left for Sync to report.
func startStoring(file *os.File, offset, length int64) {
	_ = unix.SyncFileRange(int(file.Fd()), offset, length, unix.SYNC_FILE_RANGE_WRITE)
}
