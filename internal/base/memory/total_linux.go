package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"runtime/metrics"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func findBounds() []bound {
	var info unix.Sysinfo_t
	_ = unix.Sysinfo(&info) // which leaves 0 on failure
	root := os.DirFS("/")
	found := []bound{
		{int64(info.Totalram) * int64(info.Unit), onMachine, true},
		{groupLimit(root), "in this container or batch job", true},
	}
	if space, data := resourceLimit(unix.RLIMIT_AS), resourceLimit(unix.RLIMIT_DATA); min(space, data) < math.MaxInt64 {
		found = append(found, inspect(root).bounds(space, data)...)
	}
	return found
}

func resourceLimit(resource int) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil {
		return math.MaxInt64
	}
	return int64(min(limit.Cur, math.MaxInt64))
}

const (
	arenaBytes = 64 << 20 // Go's heap, and the C library's for each thread, take addresses by so much
	// leastRoom is within the first arena, which the process has.
	leastRoom  = 48 << 20
	spareBytes = 32 << 20 // for what is allocated before a guard can act
	// packing is how much of its addresses a heap fills, for the holes that freed arrays leave.
	packing = 0.8
)

// process is what counts against ulimit beside the heap. Go alone sets 1.2 GB of addresses aside.
type process struct {
	space, data   int64 // now, without the heap
	comingThreads int64 // that the C library will start; Go's own cost little
	stack, arena  int64 // of each
}

func inspect(root fs.FS) process {
	status, _ := fs.ReadFile(root, "proc/self/status") // without it, only the heap is counted
	number := func(name string) (n int64) {
		if _, rest, found := strings.Cut(string(status), "\n"+name+":"); found {
			n, _ = strconv.ParseInt(strings.Fields(rest)[0], 10, 64)
		}
		return n
	}
	mapped := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(mapped)
	heap := int64(mapped[0].Value.Uint64())
	p := process{space: max(number("VmSize")<<10-heap, 0), data: max(number("VmData")<<10-heap, 0)}
	if linksC(root) {
		const idleThreads = 8 // the scheduler's, and those that wait for the disk or a signal
		p.comingThreads = max(int64(runtime.GOMAXPROCS(0))+idleThreads-number("Threads"), 0)
		p.stack = min(resourceLimit(unix.RLIMIT_STACK), arenaBytes)
		if os.Getenv(arenaLimit) != "1" {
			p.arena = arenaBytes
		}
	}
	return p
}

// bounds returns what ulimit -v and ulimit -d leave for the heap.
func (p process) bounds(space, data int64) []bound {
	room := func(left int64) int64 {
		const step = 16 << 20 // so that it seldom differs from run to run
		return max(int64(packing*float64((left-spareBytes)/step*step)), leastRoom)
	}
	return []bound{
		{room(space - p.space - p.comingThreads*(p.stack+p.arena)), "of what ulimit -v allows", false},
		{room(data - p.data - p.comingThreads*p.stack), "of what ulimit -d allows", false},
	}
}

// groupLimit returns the least limit of this process's control groups, as a
// container or a batch system sets them.
func groupLimit(files fs.FS) int64 {
	limit := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(files, "proc/self/cgroup") // with none there is no limit
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		root, file := "sys/fs/cgroup", "memory.max"
		if len(parts) < 3 || parts[1] != "" && !slices.Contains(strings.Split(parts[1], ","), "memory") {
			continue
		}
		if parts[1] != "" {
			root, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		}
		for group := path.Clean("/" + parts[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(files, path.Join(root, group, file))
			if bytes, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				limit = min(limit, bytes)
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
}
