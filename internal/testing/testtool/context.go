package testtool

import (
	"context"
	"sync/atomic"
)

// Fuse is a context that ends when it has been asked for its error so many times. It lets
// a test interrupt at each place that looks, and count the work after that without a clock.
type Fuse struct {
	context.Context
	cancel func()
	left   atomic.Int64
}

// NewFuse returns a context that gives no error to its first looks.
func NewFuse(parent context.Context, looks int64) *Fuse {
	f := new(Fuse)
	f.Context, f.cancel = context.WithCancel(parent)
	f.left.Store(looks)
	return f
}

// Err counts a look.
func (f *Fuse) Err() error {
	if f.left.Add(-1) < 0 {
		f.cancel()
	}
	return f.Context.Err()
}

// Left returns how many looks remain. After the end it counts on below zero.
func (f *Fuse) Left() int64 { return f.left.Load() }
