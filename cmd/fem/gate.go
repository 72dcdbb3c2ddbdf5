package main

import (
	"context"
	"io"
	"sync"
	"time"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/deck"
)

// grace is how long a deck that was told to stop has to do so by itself.
const grace = 500 * time.Millisecond

// gate stands between a deck and the results. Some long tasks cannot be told to stop, such as
// reading a mesh or matching a pattern. They have nothing to lose, so the run ends without them.
type gate struct {
	mu     sync.Mutex
	inside int
	shut   bool
}

// hold keeps the gate open until release. Once it is shut, hold never returns.
func (g *gate) hold() (release func()) {
	g.mu.Lock()
	shut := g.shut
	g.inside++
	g.mu.Unlock()
	if shut {
		select {}
	}
	return func() {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.inside--
	}
}

func (g *gate) tryShut() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.shut = g.inside == 0
	return g.shut
}

// runGated returns when the deck does, or soon after the context ends if the deck is then outside the gate.
func runGated(ctx context.Context, s deck.Settings, run func(deck.Settings) error) error {
	g, ended := new(gate), make(chan error, 1)
	s.Host, s.Print, s.Hold = gatedHost{s.Host, g}, gatedWriter{s.Print, g}, g.hold
	go func() { ended <- run(s) }()
	select {
	case err := <-ended:
		return err
	case <-ctx.Done():
	}
	for {
		select {
		case err := <-ended:
			return err
		case <-time.After(grace):
			if g.tryShut() {
				return ctx.Err()
			}
		}
	}
}

type gatedWriter struct {
	io.Writer
	*gate
}

func (w gatedWriter) Write(p []byte) (int, error) {
	defer w.hold()()
	return w.Writer.Write(p)
}

type gatedHost struct {
	host deck.Host
	*gate
}

func (h gatedHost) Observe(model string, output deck.Output) (analysis.Observer, error) {
	defer h.hold()()
	observer, err := h.host.Observe(model, output)
	return gatedObserver{observer, h.gate}, err
}

func (h gatedHost) Checked(model string, size analysis.Size) {
	defer h.hold()()
	h.host.Checked(model, size)
}

func (h gatedHost) Note(message string) {
	defer h.hold()()
	h.host.Note(message)
}

func (h gatedHost) Warn(message string) {
	defer h.hold()()
	h.host.Warn(message)
}

func (h gatedHost) WriteFile(name string, data []byte) error {
	defer h.hold()()
	return h.host.WriteFile(name, data)
}

// gatedObserver covers what a model says before its stages, which hold the gate themselves.
type gatedObserver struct {
	analysis.Observer
	*gate
}

func (o gatedObserver) Note(message string) {
	defer o.hold()()
	o.Observer.Note(message)
}

func (o gatedObserver) Warn(message string) {
	defer o.hold()()
	o.Observer.Warn(message)
}
