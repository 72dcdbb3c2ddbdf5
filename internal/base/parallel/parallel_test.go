package parallel

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func withWorkers(t *testing.T, n int) {
	t.Helper()
	before := Workers()
	SetWorkers(n)
	t.Cleanup(func() { SetWorkers(before) })
}

func TestEveryItemIsVisitedOnce(t *testing.T) {
	for _, w := range []int{1, 2, 5} {
		withWorkers(t, w)
		for n := range 200 {
			visits := make([]int, n)
			Range(n, 3, func(lo, hi int) {
				for i := lo; i < hi; i++ {
					visits[i]++
				}
			})
			Each(n, func(_, task int) { visits[task]++ })
			for i, v := range visits {
				if v != 2 {
					t.Fatalf("%d workers, %d items: item %d was visited %d times by two loops", w, n, i, v)
				}
			}
			if n == 100 {
				time.Sleep(20 * time.Millisecond) // lets the helpers fall asleep
			}
		}
	}
}

func TestWorkersDoNotShareScratch(t *testing.T) {
	withWorkers(t, 4)
	var inUse [4]atomic.Bool
	Each(10000, func(worker, _ int) {
		if inUse[worker].Swap(true) {
			t.Errorf("worker %d runs two tasks at once", worker)
		}
		inUse[worker].Store(false)
	})
}

func TestSumRepeatsWhetherOrNotThePoolIsFree(t *testing.T) {
	withWorkers(t, 3)
	harmonic := func(lo, hi int) (s float64) {
		for i := lo; i < hi; i++ {
			s += 1 / float64(i+1)
		}
		return s
	}
	want := Sum(10000, 10, harmonic)
	if want < 9.787606 || want > 9.787607 {
		t.Fatalf("H(10000) = %v, want 9.787606", want)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			Each(20, func(_, _ int) {
				if got := Sum(10000, 10, harmonic); got != want {
					t.Errorf("sum %v, then %v", want, got)
				}
			})
		})
	}
	group.Wait()
}

func TestPanicReachesTheCaller(t *testing.T) {
	withWorkers(t, 2)
	defer func() {
		var fault *taskPanic
		if err, _ := recover().(error); !errors.As(err, &fault) || fault.value != "broken" {
			t.Errorf("recovered %v", err)
		}
	}()
	Each(100, func(_, task int) {
		if task == 50 {
			panic("broken")
		}
	})
}

func TestJobsDoNotAllocate(t *testing.T) {
	withWorkers(t, 2)
	span, sum := func(_, _ int) {}, func(_, _ int) float64 { return 1 }
	if n := testing.AllocsPerRun(100, func() { Range(100, 1, span); Sum(100, 1, sum) }); n != 0 {
		t.Errorf("%v allocations a job", n)
	}
}
