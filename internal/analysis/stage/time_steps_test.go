package stage

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestTimeStepsGrowByTheirRatioAndFillTheStage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		steps := TimeSteps{rapid.IntRange(1, 12).Draw(t, "count"), rapid.SampledFrom([]float64{0, 0.5, 1, 1.01, 3}).Draw(t, "growth")}
		ends, ratio := steps.Ends(7, steps.Count+3), steps.Growth
		if ratio == 0 {
			ratio = 1
		}
		if len(ends) != steps.Count || ends[len(ends)-1] != 7 {
			t.Fatalf("the steps end at %v", ends)
		}
		start, length := 0.0, ends[0]
		for i, end := range ends {
			if math.Abs(end-start-length) > 1e-12 || math.Abs(7*steps.share(i)-length) > 1e-12 || math.Abs(7*steps.progress(i, 0.25)-start-length/4) > 1e-12 {
				t.Fatalf("step %d of %v is not %g long", i, ends, length)
			}
			start, length = end, ratio*length
		}
	})
}
