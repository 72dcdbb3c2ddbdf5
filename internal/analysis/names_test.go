package analysis

import (
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/internal/analysis/stage"
)

func TestAStageTakesTheFirstFreeName(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		names := newStageNames()
		var stages []stage.Stage
		has := func(name string) bool {
			return slices.ContainsFunc(stages, func(s stage.Stage) bool { return s.Name == name })
		}
		for _, name := range rapid.SliceOf(rapid.SampledFrom([]string{"", "", "", "static", "static3", "static03", "statics", "drop"})).Draw(t, "names") {
			switch name {
			case "drop":
				names.drop(stages[len(stages)/2:])
				stages = stages[:len(stages)/2]
				continue
			case "":
				name = "static"
				for n := 2; has(name); n++ {
					name = "static" + strconv.Itoa(n)
				}
				if got := names.free("static"); got != name {
					t.Fatalf("got %s, want %s", got, name)
				}
			}
			if names.add(name) == has(name) {
				t.Fatalf("%s: taken is %v", name, has(name))
			}
			if !has(name) {
				stages = append(stages, stage.Stage{Name: name})
			}
		}
	})
}
