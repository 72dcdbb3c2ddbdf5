package timing

import (
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

func TestEachPhaseSumsItsOwnTime(t *testing.T) {
	before := Now()
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for p := range phases {
				p.Add(time.Duration(p+1) * time.Second)
			}
		})
	}
	group.Wait()
	for p, total := range Now() {
		if got, want := total-before[p], 4*time.Duration(p+1)*time.Second; got != want {
			t.Errorf("%v gained %v, want %v", Phase(p), got, want)
		}
	}
}

func TestSinceAddsTheTimeThatHasPassed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		before := Now()
		func() {
			defer Krylov.Since(time.Now())
			time.Sleep(time.Minute)
		}()
		if got := Now()[Krylov] - before[Krylov]; got != time.Minute {
			t.Errorf("it gained %v, want a minute", got)
		}
	})
}

// summary.json and the report show the names.
func TestEveryPhaseHasANameOfItsOwn(t *testing.T) {
	seen := map[string]bool{"": true}
	for p := range phases {
		if seen[p.String()] {
			t.Errorf("phase %d is named %q", p, p)
		}
		seen[p.String()] = true
	}
}
