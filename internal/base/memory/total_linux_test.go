package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func files(contents map[string]string) fstest.MapFS {
	root := fstest.MapFS{}
	for name, text := range contents {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return root
}

func TestGroupLimit(t *testing.T) {
	for want, contents := range map[int64]map[string]string{
		math.MaxInt64: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		// A batch system limits the job, and not its steps.
		1000: {"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "max\n", "sys/fs/cgroup/job/memory.max": "1000\n"},
		// A container sees its own group as the root.
		2000: {"proc/self/cgroup": "4:cpu:/a\n3:memory:/docker/a\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n"},
		3000: {"proc/self/cgroup": "3:memory,hugetlb:/a\n", "sys/fs/cgroup/memory/a/memory.limit_in_bytes": "3000\n"},
	} {
		if got := groupLimit(files(contents)); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

func TestLimitsLeaveOnlyWhatTheProcessHasNotTaken(t *testing.T) {
	p := process{space: 1200 * megabyte, data: 40 * megabyte, comingThreads: 2, stack: 8 * megabyte, arena: 64 * megabyte}
	got := p.bounds((1200+2*72+32+640)*megabyte, (40+2*8+32+160)*megabyte)
	if got[0].bytes != 512*megabyte || got[1].bytes != 128*megabyte {
		t.Errorf("got %+v", got)
	}
	if got := p.bounds(1000*megabyte, math.MaxInt64); got[0].bytes != leastRoom || got[1].bytes < 1<<62 {
		t.Errorf("got %+v", got)
	}
	const status = "Name:\tfem\nVmSize:\t 9000000 kB\nVmData:\t 0 kB\nThreads:\t1\n"
	static := inspect(files(map[string]string{"proc/self/status": status}))
	linked := inspect(files(map[string]string{"proc/self/status": status, "proc/self/maps": "7f00-7f01 r-xp /usr/lib/libc.so.6\n"}))
	if static.space < 8e9 || static.space >= 9000000<<10 || static.comingThreads != 0 || linked.comingThreads < 4 {
		t.Errorf("got %+v and %+v", static, linked)
	}
}
