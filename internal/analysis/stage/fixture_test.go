package stage_test

import (
	"errors"
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/stagetest"
)

const young, yield = stagetest.Young, stagetest.Yield

var (
	near       = stagetest.Near
	unconfined = stagetest.Unconfined
	confined   = stagetest.Confined
)

func cube(t *testing.T, material *model.Material) *stagetest.Rig {
	t.Helper()
	return stagetest.New(t, stagetest.Column(t, 1, material), nil)
}

// heavy returns a column under a gravity of g.
func heavy(t *testing.T, cubes int, material *model.Material, g float64) *stagetest.Rig {
	t.Helper()
	d := stagetest.Column(t, cubes, material)
	d.Gravity[2] = -g
	return stagetest.New(t, d, nil)
}

func press(p float64) bc.Condition { return stagetest.Press(bc.Number(p)) }

func static(steps int, conditions ...bc.Condition) stage.Stage {
	return stage.Stage{Procedure: stage.Static{}, Steps: steps, Conditions: conditions}
}

func notConverged(t *testing.T, err error, reached string) diagnose.NotConverged {
	t.Helper()
	failure, is := errors.AsType[*diagnose.NotConverged](err)
	if !is || !strings.Contains(failure.Reached, reached) {
		t.Fatalf("want a failure with %q, got %v", reached, err)
	}
	return *failure
}
