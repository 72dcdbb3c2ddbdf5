package ranks_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"

	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
)

var errDisk = errors.New("the disk is full")

var collectives = map[string]func(*ranks.World){
	"Sum":         func(w *ranks.World) { w.Sum(1) },
	"Max":         func(w *ranks.World) { w.Max(1) },
	"Reduce":      func(w *ranks.World) { w.Reduce(make([]float64, 2), ranks.Add) },
	"Best":        func(w *ranks.World) { ranks.Best(w, 0, 1) },
	"Collect":     func(w *ranks.World) { ranks.Collect(w, 1, func(int) {}) },
	"NewHalo":     func(w *ranks.World) { w.NewHalo(1, nil) },
	"Synchronise": (*ranks.World).Synchronise,
}

// onThree runs three ranks in a bubble, where a deadlock fails at once.
func onThree(t *testing.T, task func(t *testing.T, w *ranks.World)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { rankstest.Run(t, 3, func(w *ranks.World) { task(t, w) }) })
}

// caught returns a panic as an error that does not wrap it.
func caught(task func()) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	task()
	return nil
}

func conclude(w *ranks.World, err error) (rank int, message string) {
	return ranks.Conclude(w, err, func(err error) string { return fmt.Sprint(err) })
}

func TestAgreeGivesAllTheFirstError(t *testing.T) {
	onThree(t, func(t *testing.T, w *ranks.World) {
		if err := w.Agree(nil); err != nil {
			t.Errorf("rank %d has %v from nowhere", w.Rank(), err)
		}
		err := w.Agree([]error{nil, errDisk, errors.New("another")}[w.Rank()])
		// Passing the error on must not change whose it is.
		for _, err := range []error{err, w.Agree(err)} {
			_, told := errors.AsType[*ranks.Remote](err)
			if w.Rank() == 1 && !errors.Is(err, errDisk) || w.Rank() != 1 && (!told || err.Error() != errDisk.Error()) {
				t.Errorf("rank %d has %#v", w.Rank(), err)
			}
		}
		if err := w.Agree(errDisk); !errors.Is(err, errDisk) {
			t.Errorf("rank %d has lost an error that all have, for %#v", w.Rank(), err)
		}
		if w.Broken() != nil || w.Sum(1) != 3 {
			t.Errorf("rank %d cannot go on", w.Rank())
		}
	})
}

func TestConcludeNamesTheFirstRankWithAnErrorOfItsOwn(t *testing.T) {
	onThree(t, func(t *testing.T, w *ranks.World) {
		if rank, message := conclude(w, nil); rank != 0 || message != "<nil>" {
			t.Errorf("a success ends with %q on rank %d", message, rank)
		}
		err := fmt.Errorf("on %d: %w", w.Rank(), w.Agree([]error{nil, errDisk, errDisk}[w.Rank()]))
		if rank, message := conclude(w, err); rank != 1 || message != "on 1: the disk is full" || w.Broken() != nil {
			t.Errorf("rank %d has %q from rank %d, and is broken by %v", w.Rank(), message, rank, w.Broken())
		}
	})
}

func TestARankThatLeavesKeepsNoneWaiting(t *testing.T) {
	for name, call := range collectives {
		for leaver := range 3 {
			onThree(t, func(t *testing.T, w *ranks.World) {
				err := errDisk
				if w.Rank() != leaver {
					err = caught(func() { call(w) })
					if err == nil {
						t.Errorf("%s returned without rank %d", name, leaver)
					}
				}
				if rank, message := conclude(w, err); rank != leaver || message != errDisk.Error() {
					t.Errorf("%s: rank %d has %q from rank %d, not %d", name, w.Rank(), message, rank, leaver)
				}
				if w.Broken() == nil || caught(func() { call(w) }) == nil {
					t.Errorf("%s goes on in a broken world", name)
				}
			})
		}
	}
}

func TestRanksInDifferentCallsAreOutOfStep(t *testing.T) {
	for name, call := range collectives {
		for otherName, other := range collectives {
			if name == otherName {
				continue
			}
			onThree(t, func(t *testing.T, w *ranks.World) {
				err := caught(func() { []func(*ranks.World){call, call, other}[w.Rank()](w) })
				if _, message := conclude(w, err); err == nil || !strings.HasPrefix(message, "the ranks have fallen out of step") {
					t.Errorf("%s beside %s: rank %d has %v, and ends with %q", name, otherName, w.Rank(), err, message)
				}
			})
		}
	}
}

func TestALeaderThatPanicsAsItCollectsKeepsNoneWaiting(t *testing.T) {
	for fatal := range 3 {
		onThree(t, func(t *testing.T, w *ranks.World) {
			err := caught(func() {
				ranks.Collect(w, w.Rank(), func(from int) {
					if from == fatal {
						panic("no room")
					}
				})
				w.Synchronise()
			})
			if rank, message := conclude(w, err); rank != 0 || message != "panic: no room" {
				t.Errorf("rank %d has %q from rank %d", w.Rank(), message, rank)
			}
		})
	}
}

func TestFailPanicsOnEveryRank(t *testing.T) {
	onThree(t, func(t *testing.T, w *ranks.World) {
		met := 0
		fail := func() { w.Fail(errDisk, func() { met++ }) }
		err := caught([]func(){w.Synchronise, w.Synchronise, fail}[w.Rank()])
		if rank, message := conclude(w, err); err == nil || rank != 2 || message != errDisk.Error() {
			t.Errorf("rank %d has %v, and ends with %q from rank %d", w.Rank(), err, message, rank)
		}
		if w.Rank() == 2 && (caught(fail) == nil || met != 2) {
			t.Errorf("of two failures, %d were known to be heard", met)
		}
	})
}

func TestACancelReachesAllAtTheNextHandshake(t *testing.T) {
	onThree(t, func(t *testing.T, w *ranks.World) {
		ctx, cancel := w.WithCancel(t.Context())
		defer w.Together()()
		w.Synchronise()
		if w.Rank() == 2 {
			cancel()
		}
		before := ctx.Err()
		if sum := w.Sum(1); before != nil || ctx.Err() == nil || sum != 3 {
			t.Errorf("rank %d had %v, and has %v after a sum of %v", w.Rank(), before, ctx.Err(), sum)
		}
	})
	var alone *ranks.World
	ctx, cancel := alone.WithCancel(t.Context())
	cancel()
	if ctx.Err() == nil {
		t.Error("a process on its own waits for a handshake")
	}
}

func TestACancelBetweenSolvesWaitsForNoHandshake(t *testing.T) {
	onThree(t, func(t *testing.T, w *ranks.World) {
		ctx, cancel := w.WithCancel(t.Context())
		if done := w.Together(); w.Rank() == 0 {
			done()
			cancel()
		} else {
			cancel()
			done()
		}
		if ctx.Err() == nil {
			t.Errorf("rank %d goes on", w.Rank())
		}
	})
}

func TestInputThatDiffersFailsTheNextHandshake(t *testing.T) {
	onThree(t, func(t *testing.T, w *ranks.World) {
		checksum := func(text string) { w.Checksum(func(to io.Writer) { fmt.Fprint(to, text) }) }
		checksum("deck")
		before := w.Agree(nil)
		checksum([]string{"mesh", "old mesh", "mesh"}[w.Rank()])
		checksum("table")
		if err := w.Agree(nil); before != nil || !errors.Is(err, ranks.ErrInputDiffers) {
			t.Errorf("rank %d had %v, and has %v", w.Rank(), before, err)
		}
	})
}
