package results

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"
)

const (
	// queueLength bounds the states that wait for the disk, and so their memory.
	queueLength = 2

	// refreshInterval is how often the files that grow are brought up to date.
	refreshInterval = time.Second
)

// writer runs jobs in order on a goroutine of its own, so that writing overlaps
// the solve. A failed job does not stop later ones: a summary may still fit on
// a disk that a step did not.
type writer struct {
	jobs  chan func() error
	done  chan struct{}
	fault atomic.Pointer[error] // the first
}

// startWriter starts a writer that also calls refresh at intervals.
func startWriter(refresh func() error) *writer {
	w := &writer{jobs: make(chan func() error, queueLength), done: make(chan struct{})}
	go func() {
		defer close(w.done)
		ticker := time.NewTicker(refreshInterval)
		defer ticker.Stop()
		for {
			select {
			case job, open := <-w.jobs:
				if !open {
					return
				}
				w.run(job)
			case <-ticker.C:
				w.run(refresh)
			}
		}
	}()
	return w
}

func (w *writer) run(job func() error) {
	defer func() {
		if value := recover(); value != nil {
			w.fail(fmt.Errorf("writing results: %v\n%s", value, debug.Stack()))
		}
	}()
	w.fail(job())
}

func (w *writer) fail(err error) {
	if err != nil {
		w.fault.CompareAndSwap(nil, &err)
	}
}

// err returns the first error of any job so far.
func (w *writer) err() error {
	if fault := w.fault.Load(); fault != nil {
		return *fault
	}
	return nil
}

// queue adds a job, waiting if the queue is full.
func (w *writer) queue(job func() error) { w.jobs <- job }

// wait returns once every queued job has run.
func (w *writer) wait() error {
	reached := make(chan struct{})
	w.queue(func() error { close(reached); return nil })
	<-reached
	return w.err()
}

// stop runs the queued jobs and ends the goroutine.
func (w *writer) stop() error {
	close(w.jobs)
	<-w.done
	return w.err()
}
