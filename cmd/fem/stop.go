package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/output/results"
)

// stoppable returns a context that SIGINT, SIGTERM and a shortage of memory cancel, until release.
func (p processes) stoppable(parent context.Context, announce func()) (ctx context.Context, release func()) {
	// A reader that goes away, as in `fem run deck.lua | head`, must not kill the run.
	signal.Ignore(syscall.SIGPIPE)
	ctx, cancel := p.World.WithCancel(parent)
	stop := func() {
		cancel()
		if p.interrupt != nil {
			p.interrupt()
		}
	}
	unguard := memory.Guard(p.World.OnHost(), stop, quit)
	released := make(chan struct{})
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer signal.Stop(signals)
		select {
		case <-released:
		case <-signals:
			announce()
			stop()
			// Batch systems signal both the process and its group: that is one request, not two.
			time.Sleep(time.Second)
		}
	}()
	return ctx, func() {
		unguard()
		close(released)
	}
}

// quit ends the process at once. Its files are whole, and --resume goes on from them.
func quit(err error) {
	tell(err)
	os.Exit(exitStatus(err))
}

// conclude ends a deck on every rank. One that ran out of memory has only interrupted the others.
func (p processes) conclude(err error) error {
	err = conclude(p.World, err)
	if statusOf(err) == results.Interrupted {
		if shortage := conclude(p.World, memory.Short()); shortage != nil {
			return shortage
		}
	}
	return err
}
