package analysis

import (
	"strconv"
	"strings"

	"example.com/fem/internal/analysis/stage"
)

// stageNames holds the names of a model's stages, run and pending.
type stageNames struct {
	used  map[string]bool
	taken map[string]int // by kind: how many of "static", "static2", .. are known to be taken
}

func newStageNames() stageNames { return stageNames{map[string]bool{}, map[string]int{}} }

// free returns the first of a kind's numbered names that no stage has.
func (n stageNames) free(kind string) string {
	for ; ; n.taken[kind]++ {
		name := kind
		if n.taken[kind] > 0 {
			name += strconv.Itoa(n.taken[kind] + 1)
		}
		if !n.used[name] {
			return name
		}
	}
}

// add reports whether the name was free.
func (n stageNames) add(name string) bool {
	free := !n.used[name]
	n.used[name] = true
	return free
}

// drop frees the names of the last stages, which will never run.
func (n stageNames) drop(stages []stage.Stage) {
	for i := range stages {
		delete(n.used, stages[i].Name)
		for kind, taken := range n.taken {
			if suffix, ok := strings.CutPrefix(stages[i].Name, kind); ok {
				number, _ := strconv.Atoi(suffix)
				n.taken[kind] = min(taken, max(number-1, 0))
			}
		}
	}
}
