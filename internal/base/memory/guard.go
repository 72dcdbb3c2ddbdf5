package memory

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

// Go cannot recover from a failed allocation, and a container's limit kills without a word.
// So a guard stops the run while there is still room to store its results.
const (
	workShare  = 0.9  // of the bound: what a run may hold
	finalShare = 0.98 // what one that has been told to stop may
	// The same for addresses, of which a bound leaves a quarter more.
	workAddresses, finalAddresses = 1.1, 1.18
	// fastestGrowth, in bytes a second, sets how long the guard may look away.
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
	room := fmt.Sprintf("fem may use %s %s", Spell(int64(workShare*float64(b.bytes))), b.source)
	if s.What == "" {
		return fmt.Sprintf("out of memory: %s; %s", room, s.Cure)
	}
	return fmt.Sprintf("out of memory: %s needs about %s, and in all %s; %s", s.What, Spell(s.Bytes), room, s.Cure)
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
		debug.SetMemoryLimit(g.share(workShare)) // so that garbage is never the cause
	}
	go func() {
		defer close(ended)
		for {
			select {
			case <-released:
				return
			case <-time.After(g.look(abandon)):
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

// look acts on the memory in use, and returns how soon to look again.
func (g *guard) look(abandon func(error)) time.Duration {
	held, live, mapped := usage()
	// Holes count only beside a heap that is large, or a run could never go on from one large model to small ones.
	holed := func(part float64) bool { return g.byAddresses() && mapped > g.share(part) && held > g.share(0.6) }
	switch {
	case (live > g.share(finalShare) || holed(finalAddresses)) && g.shortage.Load() != nil && live > g.liveAtStop.Load()+g.share(0.05):
		abandon(g.shortage.Load())
	case live > g.share(workShare) || holed(workAddresses):
		g.fail(&Shortage{Cure: generalCure})
	}
	seconds := float64(g.share(workShare)-held) / fastestGrowth
	return time.Duration(min(max(seconds, 0.002), 1) * float64(time.Second))
}

func (g *guard) fail(s *Shortage) {
	if g.shortage.CompareAndSwap(nil, s) {
		_, live, _ := usage()
		g.liveAtStop.Store(live)
		g.stop()
	}
}

// usage returns the bytes that Go holds, with its garbage and without what the last collection found to be that,
// and those that it has addresses for.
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
	// Garbage goes well before that, so that a large array can take its place, and not new addresses.
	if held, _, _ := usage(); held+bytes < g.share(part/2) {
		return true
	}
	runtime.GC()
	held, _, _ := usage()
	return held+bytes <= g.share(part)
}

// Spare reports whether a guarded run has room for so many more bytes. Any other has.
func Spare(bytes int64) bool {
	g := active.Load()
	return g == nil || g.holds(bytes, workShare)
}

// Fits reports whether a whole process of that size, one of so many on its host, is within bounds.
func Fits(bytes int64, processes int) bool {
	share := Share(processes)
	return share == 0 || float64(bytes) <= workShare*float64(share)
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
	if g == nil || g.holds(bytes, workShare) {
		return
	}
	g.fail(&Shortage{Cure: generalCure})
	if held, _, _ := usage(); held+bytes > g.bytes {
		panic(g.shortage.Load())
	}
}
