package ranks

import (
	"cmp"
	"errors"
)

// call names a collective call, so that ranks can tell that they are in the same one.
type call int

const (
	synchronising call = iota
	agreeing
	concluding
	failing
	choosing
	collecting
	exchanging
	reducing // plus the Op
	calls    = reducing + 2
)

// Remote is the error of another rank.
type Remote struct{ message string }

func (e *Remote) Error() string { return e.message }

var errOutOfStep = errors.New("the ranks have fallen out of step")

// priority orders errors: a rank's own comes before one that it received from another.
func priority(err error) float64 {
	if _, told := errors.AsType[*Remote](err); told {
		return 1
	}
	if err != nil {
		return 2
	}
	return 0
}

// handshake is the reduction that begins every collective call. It returns the first rank's error, if
// any has one. If the ranks are not all in the same call, on the same input, the world is broken from then on.
func (w *World) handshake(c call, own error) error {
	if w.broken != nil {
		panic(w.broken)
	}
	size := float64(w.Size())
	// One maximum finds the greatest and least call, the first rank with the error of highest priority,
	// whether any rank was cancelled, and the greatest and least checksum of the input.
	header := []float64{float64(c), -float64(c), priority(own)*size + size - 1 - float64(w.Rank()), 0, w.checksum, -w.checksum}
	if w.wantsStop.Load() {
		header[3] = 1
	}
	w.transport.Reduce(header, Larger)
	if header[3] > 0 && w.stop != nil {
		w.stop()
	}
	if header[2] >= size {
		from, message := w.Size()-1-int(header[2])%w.Size(), ""
		if own != nil {
			message = own.Error()
		}
		if first := broadcast(w, from, message); own == nil || first != message {
			own = &Remote{first}
		}
	}
	if header[4] != -header[5] {
		w.broken = cmp.Or(own, ErrInputDiffers)
		return w.broken
	}
	if header[0] != -header[1] || c == failing {
		w.broken = cmp.Or(own, errOutOfStep)
		return w.broken
	}
	return own
}

// enter panics if another rank has left. No sum can be had then, and a false one must not be passed on.
func (w *World) enter(c call) {
	if err := w.handshake(c, nil); err != nil {
		panic(err)
	}
}

// Synchronise is a barrier with a handshake. It must come before collective calls that bypass the World, such as PETSc's.
func (w *World) Synchronise() { w.enter(synchronising) }

// Agree returns an error on every rank if any has one: the first rank's, which
// for the others is a *Remote.
func (w *World) Agree(err error) error {
	if w == nil {
		return err
	}
	return w.handshake(agreeing, err)
}

// Fail breaks the world, and panics on every rank. delivered is called once the others have the error.
func (w *World) Fail(err error, delivered func()) {
	defer delivered()
	panic(w.handshake(failing, err))
}

// Broken returns why the ranks fell out of step, or nil. After that, each
// collective call but Conclude panics with it.
func (w *World) Broken() error {
	if w == nil {
		return nil
	}
	return w.broken
}

// Conclude ends a task on this rank, whether or not it succeeded; a rank that
// panicked must recover and call it. It returns the first rank to have an error
// of its own, and what describe makes of that error there.
func Conclude[T any](w *World, err error, describe func(error) T) (rank int, outcome T) {
	if w.broken == nil {
		_ = w.handshake(concluding, err) // this releases the others from whichever collective call they are in
	}
	if w.broken != nil && !w.explained && !errors.Is(err, w.broken) {
		err = w.broken // the cause, in place of the recovered panic
	}
	w.explained = w.broken != nil
	type report struct {
		Rank    int
		Outcome T
	}
	first := best(w, priority(err), report{w.Rank(), describe(err)})
	return first.Rank, first.Outcome
}
