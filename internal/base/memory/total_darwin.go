package memory

import "golang.org/x/sys/unix"

func findBounds() []bound {
	bytes, _ := unix.SysctlUint64("hw.memsize") // 0 on failure
	return []bound{{int64(bytes), onMachine, true}}
}
