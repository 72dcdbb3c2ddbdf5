package stage

import (
	"math"
	"testing"

	"example.com/fem/internal/discrete/accuracy"
	"example.com/fem/internal/discrete/model"
)

func TestIncrementsStayLongForAsFarAsAJumpIsRemembered(t *testing.T) {
	const steps = 10
	r := &run{stage: &Stage{Steps: steps, Procedure: Static{}}, result: &Result{}, model: &model.Model{}}
	c := errorControl{run: r, Control: accuracy.NewControl(0.01, 1), legs: 1, jumpsUntil: 0.5}
	for progress, ofStage := range map[float64]float64{0.49: 0.06, 0.51: 0.001} {
		r.result.Progress = progress
		if got := c.shortest(1) / steps; math.Abs(got-ofStage) > 1e-12 {
			t.Errorf("at %v the shortest increment is %v of the stage, want %v", progress, got, ofStage)
		}
	}
}
