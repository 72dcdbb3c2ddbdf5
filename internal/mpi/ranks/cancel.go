package ranks

import "context"

// WithCancel is context.WithCancel for all ranks: once any calls cancel, from any goroutine,
// the context ends on each by the next handshake. A World has one such context.
func (w *World) WithCancel(parent context.Context) (ctx context.Context, cancel func()) {
	ctx, cancel = context.WithCancel(parent)
	if w == nil {
		return ctx, cancel
	}
	w.stop = cancel
	return ctx, func() {
		w.wantsStop.Store(true)
		if !w.together.Load() {
			w.stop()
		}
	}
}

// Together delays a cancel until a handshake, so that all ranks stop at the same place, until done is called.
func (w *World) Together() (done func()) {
	if w == nil {
		return func() {}
	}
	w.together.Store(true)
	return func() {
		w.together.Store(false)
		if w.wantsStop.Load() {
			w.stop()
		}
	}
}
