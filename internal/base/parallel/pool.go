// Package parallel spreads loops over one process-wide pool of workers.
//
// Workers spin briefly between jobs, so a job of a few microseconds is worth
// sharing. The caller always works too and never waits for a worker to arrive,
// so a busy machine slows a job but cannot stall it. A call made while the
// pool is in use, from inside a job or from another goroutine, runs serially.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	// spinsBeforeSleep is a few hundred microseconds: longer than the serial
	// gaps inside a solve, and far longer than waking a thread takes.
	spinsBeforeSleep = 1 << 19
	spinsPerYield    = 1 << 14

	closed = 1 << 30 // in pool.gate: no job is open
)

var (
	workers atomic.Int32 // 0 until SetWorkers
	shared  pool
)

// Workers returns how many goroutines share a job, the caller included.
func Workers() int {
	if n := workers.Load(); n > 0 {
		return int(n)
	}
	workers.CompareAndSwap(0, int32(runtime.GOMAXPROCS(0)))
	return int(workers.Load())
}

// SetWorkers sets the number of workers. Call it before building anything that
// keeps scratch space for each worker.
func SetWorkers(n int) { workers.Store(int32(max(n, 1))) }

// job is one loop. Exactly one of its functions is set.
type job struct {
	tasks   int
	workers int
	each    func(worker, task int)
	span    func(lo, hi int)
	sum     func(lo, hi int) float64
	n       int       // the length that span and sum divide among the tasks
	partial []float64 // sum's result for each task
}

func (j *job) run(worker, task int) {
	if j.each != nil {
		j.each(worker, task)
		return
	}
	lo, hi := share(j.n, j.tasks, task)
	if j.span != nil {
		j.span(lo, hi)
		return
	}
	j.partial[task] = j.sum(lo, hi)
}

type pool struct {
	owner   sync.Mutex // held by the caller of the running job
	job     job
	partial [maxSumTasks]float64
	helpers []*helper
	fault   atomic.Pointer[taskPanic]

	_     [64]byte
	epoch atomic.Uint64 // counts jobs; idle helpers watch it
	_     [64]byte
	gate  atomic.Int32 // helpers inside the job, plus closed
	next  atomic.Int64 // the first unclaimed task
	_     [64]byte
}

type helper struct {
	asleep atomic.Bool
	wake   chan struct{}
}

// execute runs j on the pool, which the caller owns.
func (p *pool) execute(j job) {
	if len(p.helpers) == 0 {
		p.gate.Store(closed)
	}
	for len(p.helpers) < j.workers-1 {
		h := &helper{wake: make(chan struct{}, 1)}
		p.helpers = append(p.helpers, h)
		go p.serve(h, len(p.helpers))
	}
	p.job = j
	p.next.Store(0)
	p.gate.Add(-closed)
	p.epoch.Add(1)
	for _, h := range p.helpers[:j.workers-1] {
		if h.asleep.Load() && h.asleep.CompareAndSwap(true, false) {
			h.wake <- struct{}{}
		}
	}
	p.drain(0)
	p.gate.Add(closed)
	Await(func() bool { return p.gate.Load() == closed })
	p.job = job{}
	if fault := p.fault.Swap(nil); fault != nil {
		panic(fault)
	}
}

// drain runs unclaimed tasks until none is left.
func (p *pool) drain(worker int) {
	defer p.catch()
	for {
		task := int(p.next.Add(1)) - 1
		if task >= p.job.tasks {
			return
		}
		p.job.run(worker, task)
	}
}

func (p *pool) serve(h *helper, worker int) {
	var seen uint64
	for {
		seen = p.awaitJob(h, seen)
		if p.gate.Add(1) < closed && worker < p.job.workers {
			p.drain(worker)
		}
		p.gate.Add(-1)
	}
}

// awaitJob returns the first epoch after seen.
func (p *pool) awaitJob(h *helper, seen uint64) uint64 {
	for spins := 1; ; spins++ {
		if now := p.epoch.Load(); now != seen {
			return now
		}
		switch {
		case spins >= spinsBeforeSleep:
			h.asleep.Store(true)
			if p.epoch.Load() == seen || !h.asleep.CompareAndSwap(true, false) {
				<-h.wake
			}
			spins = 0
		case spins%spinsPerYield == 0:
			runtime.Gosched()
		}
	}
}

// Await spins until done reports true. It is for waits on a task that another
// worker has already claimed.
func Await(done func() bool) {
	for spins := 1; !done(); spins++ {
		if spins%spinsPerYield == 0 {
			runtime.Gosched()
		}
	}
}
