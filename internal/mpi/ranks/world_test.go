package ranks_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
)

// eachWorld runs a task on a process alone, and on each rank of some small worlds.
func eachWorld(t *testing.T, task func(t *testing.T, w *ranks.World)) {
	t.Run("alone", func(t *testing.T) { task(t, nil) })
	for _, size := range []int{1, 2, 5} {
		t.Run(fmt.Sprint(size), func(t *testing.T) { rankstest.Run(t, size, func(w *ranks.World) { task(t, w) }) })
	}
}

func TestNumbersAreCombinedOnEveryRank(t *testing.T) {
	eachWorld(t, func(t *testing.T, w *ranks.World) {
		own, n := float64(w.Rank()+1), float64(w.Size())
		list := []float64{own, -own}
		w.Reduce(list, ranks.Larger)
		if sum, most := w.Sum(own), w.Max(-own); sum != n*(n+1)/2 || most != -1 || !slices.Equal(list, []float64{n, -1}) {
			t.Errorf("rank %d has the sum %v, the greatest %v and the list %v", w.Rank(), sum, most, list)
		}
	})
}

func TestBestTakesTheFirstOfTheGreatest(t *testing.T) {
	eachWorld(t, func(t *testing.T, w *ranks.World) {
		rank, last := w.Rank(), w.Size()-1
		for _, c := range []struct {
			merit float64
			want  int
		}{{float64(rank), last}, {float64(min(rank, 2)), min(last, 2)}, {math.Inf(-1), 0}, {math.NaN(), 0}} {
			if got := ranks.Best(w, c.merit, rank); got != c.want {
				t.Errorf("rank %d, of merit %v, was given the value of %d, not %d", rank, c.merit, got, c.want)
			}
		}
		if got := ranks.FromLeader(w, []int{rank, 7}); !slices.Equal(got, []int{0, 7}) {
			t.Errorf("rank %d has %v from the leader", rank, got)
		}
	})
}

func TestOnlyTheLeaderCollectsAndInOrder(t *testing.T) {
	eachWorld(t, func(t *testing.T, w *ranks.World) {
		var got, want []string
		ranks.Collect(w, strings.Repeat("x", w.Rank()), func(s string) { got = append(got, s) })
		if w.Leads() {
			want = []string{"", "x", "xx", "xxx", "xxxx"}[:w.Size()]
		}
		if !slices.Equal(got, want) {
			t.Errorf("rank %d took %q", w.Rank(), got)
		}
	})
}

func TestLaunchedReadsTheLaunchersSize(t *testing.T) {
	for _, c := range []struct {
		environment map[string]string
		want        int
	}{
		{nil, 0},
		{map[string]string{"OMPI_COMM_WORLD_SIZE": "1"}, 1},
		{map[string]string{"MV2_COMM_WORLD_SIZE": "6"}, 6},
		{map[string]string{"PMI_SIZE": "4", "PMI_RANK": "0", "SLURM_STEP_NUM_TASKS": "2"}, 4},
		{map[string]string{"SLURM_STEP_NUM_TASKS": "8"}, 0},
		{map[string]string{"SLURM_STEP_NUM_TASKS": "8", "PMIX_RANK": "0"}, 8},
		{map[string]string{"OMPI_COMM_WORLD_SIZE": "many", "PMI_SIZE": "-2"}, 0},
	} {
		if got := ranks.Launched(func(name string) string { return c.environment[name] }); got != c.want {
			t.Errorf("%v: got %d, want %d", c.environment, got, c.want)
		}
	}
}
