package memory

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"example.com/fem/internal/base/humanize"
)

// Go cannot recover from a failed allocation, and a container's limit kills the process with no message.
// So a guard stops the run while there is still room to store its results.
const (
	runningShare = 0.9  // of the bound: what a run may hold
	finalShare   = 0.98 // what a run that has been told to stop may hold
	// The same for address space, of which there is a quarter more than the bound (see packing).
	runningAddresses, finalAddresses = 1.1, 1.18
	// fastestGrowth, in bytes a second, is an assumed bound on allocation that sets the interval between checks.
	fastestGrowth = 4e9
)

// Shortage is the error of a run that needs more memory than it has.
type Shortage struct {
	What  string // needs Bytes; empty if memory has just filled up
	Bytes int64
	Cure  string
}

func (s *Shortage) Error() string {
	b := present().bound
	room := fmt.Sprintf("fem may use %s %s", humanize.Bytes(int64(runningShare*float64(b.bytes))), b.source)
	if s.What == "" {
		return fmt.Sprintf("out of memory: %s; %s", room, s.Cure)
	}
	return fmt.Sprintf("out of memory: %s needs about %s, and in all %s; %s", s.What, humanize.Bytes(s.Bytes), room, s.Cure)
}

const generalCure = "look for a loop that never ends or keeps too much, coarsen the mesh, or give the run more memory"

type guard struct {
	bound
	stop       func()
	shortage   atomic.Pointer[Shortage] // the first
	liveAtStop atomic.Int64
}

var active atomic.Pointer[guard]

// present returns the active guard, or one that only knows the bound.
func present() *guard {
	if g := active.Load(); g != nil {
		return g
	}
	return &guard{bound: tightest(1)}
}

// Guard watches the memory of one of so many processes of a host, until release. When that is
// nearly full it calls stop, and Short tells why. If it goes on filling, abandon must end the process.
func Guard(processes int, stop func(), abandon func(error)) (release func()) {
	return startGuard(tightest(processes), stop, abandon)
}

func startGuard(b bound, stop func(), abandon func(error)) (release func()) {
	if b.bytes == 0 {
		return func() {}
	}
	g, released, ended := &guard{bound: b, stop: stop}, make(chan struct{}), make(chan struct{})
	active.Store(g)
	before := debug.SetMemoryLimit(-1)
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(g.share(runningShare)) // so that garbage is never the cause
	}
	go func() {
		defer close(ended)
		for {
			select {
			case <-released:
				return
			case <-time.After(g.poll(abandon)):
			}
		}
	}()
	return func() {
		close(released)
		<-ended
		debug.SetMemoryLimit(before)
		active.Store(nil)
	}
}

func (g *guard) share(part float64) int64 { return int64(part * float64(g.bytes)) }

// poll checks the memory in use, and returns the time until the next check.
func (g *guard) poll(abandon func(error)) time.Duration {
	held, live, mapped := usage()
	// Fragmentation counts only while the heap is large, or no small model could follow a large one.
	fragmented := func(part float64) bool { return g.byAddresses() && mapped > g.share(part) && held > g.share(0.6) }
	switch {
	case (live > g.share(finalShare) || fragmented(finalAddresses)) && g.shortage.Load() != nil && live > g.liveAtStop.Load()+g.share(0.05):
		abandon(g.shortage.Load())
	case live > g.share(runningShare) || fragmented(runningAddresses):
		g.fail(&Shortage{Cure: generalCure})
	}
	seconds := float64(g.share(runningShare)-held) / fastestGrowth
	return time.Duration(min(max(seconds, 0.002), 1) * float64(time.Second))
}

func (g *guard) fail(s *Shortage) {
	if g.shortage.CompareAndSwap(nil, s) {
		_, live, _ := usage()
		g.liveAtStop.Store(live)
		g.stop()
	}
}

// usage returns the bytes that Go holds with its garbage, the same without
// the garbage of the last collection, and the bytes of address space that it has mapped.
func usage() (held, live, mapped int64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples)
	of := func(i int) int64 { return int64(samples[i].Value.Uint64()) }
	held = of(0) - of(1) - of(2)
	return held, held - of(3) + of(4), of(0)
}

// holds reports whether so many more bytes stay within a part of the bound.
func (g *guard) holds(bytes int64, part float64) bool {
	// Collect garbage well before the limit, so that a large array reuses its addresses.
	if held, _, _ := usage(); held+bytes < g.share(part/2) {
		return true
	}
	runtime.GC()
	held, _, _ := usage()
	return held+bytes <= g.share(part)
}

// Spare reports whether there is room for so many more bytes. Without a guard there always is.
func Spare(bytes int64) bool {
	g := active.Load()
	return g == nil || g.holds(bytes, runningShare)
}

// Fits reports whether a whole process of that size, one of so many on its host, is within bounds.
func Fits(bytes int64, processes int) bool {
	share := Share(processes)
	return share == 0 || float64(bytes) <= runningShare*float64(share)
}

// Stop ends a guarded run for a shortage.
func Stop(s *Shortage) {
	if g := active.Load(); g != nil {
		g.fail(s)
	}
}

// Short returns the shortage that has stopped a guarded run, or nil.
func Short() error {
	if g := active.Load(); g != nil && g.shortage.Load() != nil {
		return g.shortage.Load()
	}
	return nil
}

// Claim comes before a large allocation. In a guarded run that has no room for it,
// it stops the run, and panics with the *Shortage if the allocation would be fatal.
func Claim(bytes int64) {
	g := active.Load()
	if g == nil || g.holds(bytes, runningShare) {
		return
	}
	g.fail(&Shortage{Cure: generalCure})
	if held, _, _ := usage(); held+bytes > g.bytes {
		panic(g.shortage.Load())
	}
}
