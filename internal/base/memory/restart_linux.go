package memory

import (
	"io/fs"
	"math"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

const arenaLimit = "MALLOC_ARENA_MAX"

// Restart must come first in main. The C library gives each new thread 64 MB of addresses that
// Go never uses, and under ulimit -v those are taken from the heap at times that nothing can
// foresee. It heeds a limit only as a program starts, so the program then starts again with one.
func Restart() {
	_, limited := os.LookupEnv(arenaLimit)
	if resourceLimit(unix.RLIMIT_AS) == math.MaxInt64 || limited || !linksC(os.DirFS("/")) {
		return
	}
	if program, err := os.Executable(); err == nil {
		_ = unix.Exec(program, os.Args, append(os.Environ(), arenaLimit+"=1")) // on failure it goes on as it is
	}
}

func linksC(root fs.FS) bool {
	maps, _ := fs.ReadFile(root, "proc/self/maps")
	return strings.Contains(string(maps), "/libc.so") || strings.Contains(string(maps), "/libc-")
}
