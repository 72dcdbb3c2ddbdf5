//go:build !linux

package memory

// Restart is needed only on Linux.
func Restart() {}
