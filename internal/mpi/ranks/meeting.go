package ranks

import (
	"cmp"
	"errors"
)

// call names a collective call, so that ranks can tell that they are in the same one.
type call int

const (
	meeting call = iota
	agreeing
	concluding
	failing
	choosing
	collecting
	reducing // plus the Op
	calls    = reducing + 2
)

// Remote is the error of another rank.
type Remote struct{ message string }

func (e *Remote) Error() string { return e.message }

var errOutOfStep = errors.New("the ranks have fallen out of step")

// claim ranks errors: a rank's own comes before one that it was told of.
func claim(err error) float64 {
	if _, told := errors.AsType[*Remote](err); told {
		return 1
	}
	if err != nil {
		return 2
	}
	return 0
}

// meet returns the first rank's error, if any has one. If they are not all in
// the same call, the world is broken from then on.
func (w *World) meet(c call, own error) error {
	if w.broken != nil {
		panic(w.broken)
	}
	size := float64(w.Size())
	// One maximum finds the greatest and least call, the first rank with the greatest claim, any wish to stop,
	// and the greatest and least mark of the input.
	header := []float64{float64(c), -float64(c), claim(own)*size + size - 1 - float64(w.Rank()), 0, w.input, -w.input}
	if w.wantsStop.Load() {
		header[3] = 1
	}
	if w.transport.Reduce(header, Larger); header[3] > 0 && w.stop != nil {
		w.stop()
	}
	if header[2] >= size {
		from, message := w.Size()-1-int(header[2])%w.Size(), ""
		if own != nil {
			message = own.Error()
		}
		if first := announce(w, from, message); own == nil || first != message {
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
	if err := w.meet(c, nil); err != nil {
		panic(err)
	}
}

// Meet must come before collective calls that bypass the World.
func (w *World) Meet() { w.enter(meeting) }

// Agree returns an error on every rank if any has one: the first rank's, which
// for the others is a *Remote.
func (w *World) Agree(err error) error {
	if w == nil {
		return err
	}
	return w.meet(agreeing, err)
}

// Fail breaks the world, and panics on every rank. met is called once the others have heard.
func (w *World) Fail(err error, met func()) {
	defer met()
	panic(w.meet(failing, err))
}

// Broken returns why the ranks fell out of step, or nil. After that, each
// collective call but Conclude panics with it.
func (w *World) Broken() error {
	if w == nil {
		return nil
	}
	return w.broken
}

// Conclude is a rank's last word on a task, however that ended; one that
// panicked must recover and call it. It returns the first rank to have an error
// of its own, and what describe makes of that error there.
func Conclude[T any](w *World, err error, describe func(error) T) (rank int, outcome T) {
	if w.broken == nil {
		_ = w.meet(concluding, err) // which lets the others know, wherever they are
	}
	if w.broken != nil && !w.explained && !errors.Is(err, w.broken) {
		err = w.broken // and not what the panic was made into
	}
	w.explained = w.broken != nil
	type word struct {
		Rank    int
		Outcome T
	}
	first := best(w, claim(err), word{w.Rank(), describe(err)})
	return first.Rank, first.Outcome
}
