package main

import (
	"context"
	"io"
	"sync"
	"time"

	"example.com/fem/internal/deck"
	"example.com/fem/internal/hook"
)

// grace is how long a deck that was told to stop has to do so by itself.
const grace = 500 * time.Millisecond

// resultsLock is held whenever a deck touches the results. Some long tasks cannot be interrupted, such as
// reading a mesh or matching a pattern. They do not hold the lock, so an interrupted run may end without them.
type resultsLock struct {
	mu      sync.Mutex
	holders int
	closed  bool
}

// hold keeps the run from ending until release. Once the lock is closed, hold never returns.
func (l *resultsLock) hold() (release func()) {
	l.mu.Lock()
	closed := l.closed
	l.holders++
	l.mu.Unlock()
	if closed {
		select {}
	}
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.holders--
	}
}

func (l *resultsLock) tryClose() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = l.holders == 0
	return l.closed
}

// runInterruptible returns when the deck does, or soon after the context ends if the deck does not then hold the lock.
func runInterruptible(ctx context.Context, s deck.Settings, run func(deck.Settings) error) error {
	l, ended := new(resultsLock), make(chan error, 1)
	s.Host, s.Print, s.Hold = lockedHost{s.Host, l}, lockedWriter{s.Print, l}, l.hold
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
			if l.tryClose() {
				return ctx.Err()
			}
		}
	}
}

type lockedWriter struct {
	io.Writer
	*resultsLock
}

func (w lockedWriter) Write(p []byte) (int, error) {
	defer w.hold()()
	return w.Writer.Write(p)
}

type lockedHost struct {
	host deck.Host
	*resultsLock
}

func (h lockedHost) Observe(model string, output deck.Output) (hook.Observer, error) {
	defer h.hold()()
	observer, err := h.host.Observe(model, output)
	return lockedObserver{observer, h.resultsLock}, err
}

func (h lockedHost) Checked(model string, size hook.Size) {
	defer h.hold()()
	h.host.Checked(model, size)
}

func (h lockedHost) Note(message string) {
	defer h.hold()()
	h.host.Note(message)
}

func (h lockedHost) Warn(message string) {
	defer h.hold()()
	h.host.Warn(message)
}

func (h lockedHost) WriteFile(name string, data []byte) error {
	defer h.hold()()
	return h.host.WriteFile(name, data)
}

// lockedObserver locks the messages that come before the stages. Solve holds the lock during those.
type lockedObserver struct {
	hook.Observer
	*resultsLock
}

func (o lockedObserver) Note(message string) {
	defer o.hold()()
	o.Observer.Note(message)
}

func (o lockedObserver) Warn(message string) {
	defer o.hold()()
	o.Observer.Warn(message)
}
