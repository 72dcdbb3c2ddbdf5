package analysis

import (
	"strconv"
	"strings"
)

// stageNames holds the names of a model's stages, run and pending.
type stageNames struct {
	places map[string]int // in the order of declaring
	taken  map[string]int // by kind: how many of "static", "static2", .. are known to be taken
}

func newStageNames() stageNames { return stageNames{map[string]int{}, map[string]int{}} }

// free returns the first of a kind's numbered names that no stage has.
func (n stageNames) free(kind string) string {
	for ; ; n.taken[kind]++ {
		name := kind
		if n.taken[kind] > 0 {
			name += strconv.Itoa(n.taken[kind] + 1)
		}
		if _, taken := n.places[name]; !taken {
			return name
		}
	}
}

// add reports whether the name was free.
func (n stageNames) add(name string) bool {
	_, taken := n.places[name]
	if !taken {
		n.places[name] = len(n.places)
	}
	return !taken
}

// drop frees the names of the last stages, which will never run.
func (n stageNames) drop(stages []Stage) {
	for i := range stages {
		delete(n.places, stages[i].Name)
		for kind, taken := range n.taken {
			if suffix, ok := strings.CutPrefix(stages[i].Name, kind); ok {
				number, _ := strconv.Atoi(suffix)
				n.taken[kind] = min(taken, max(number-1, 0))
			}
		}
	}
}

// StageFinder returns a function that gives a stage's index in what Stages returns now.
// It stays right as the model goes on, and does not keep the model in memory.
func (s *State) StageFinder() func(name string) (i int, found bool) {
	places, run := s.model.names.places, len(s.model.stages)
	return func(name string) (int, bool) {
		i, declared := places[name]
		return i, declared && i < run
	}
}
