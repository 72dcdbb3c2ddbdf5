package assembly

import "context"

// Until has the body's loops skip their remaining elements once the context ends, until done is
// called. What they were computing is then incomplete, so the caller must look at the context.
func (b *Body) Until(ctx context.Context) (done func()) {
	o, whole := b.order, b.order.task
	o.task = func(worker, i int) {
		if ctx.Err() == nil {
			whole(worker, i)
			return
		}
		o.chunks[i].err = ctx.Err()
		o.chunks[i].finished.Store(o.round)
	}
	return func() { o.task = whole }
}
