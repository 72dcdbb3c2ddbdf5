//go:build petsc

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

var (
	waterDeck         = filepath.Join("testdata", "ranks", "water.lua")
	consolidationDeck = filepath.Join("testdata", "ranks", "consolidation.lua")
)

// stageEffort is what a stage took.
type stageEffort struct {
	Name       string
	Iterations float64
	Linear     float64 `json:"linear_iterations"`
}

func (e ending) efforts(t *testing.T) []stageEffort {
	t.Helper()
	var summary struct {
		Models []struct{ Stages []stageEffort }
	}
	if err := json.Unmarshal([]byte(e.read(t, "summary.json")), &summary); err != nil {
		t.Fatal(err)
	}
	return summary.Models[0].Stages
}

// wantSameEffort allows each stage a quarter more iterations than one process takes, and a few.
func (e ending) wantSameEffort(t *testing.T, serial ending) {
	t.Helper()
	got, want := e.efforts(t), serial.efforts(t)
	if len(got) != len(want) || !slices.ContainsFunc(got, func(stage stageEffort) bool { return stage.Linear > 0 }) {
		t.Fatalf("the stages are %v, and in one process %v", got, want)
	}
	for i, stage := range got {
		if stage.Iterations > 1.25*want[i].Iterations+2 || stage.Linear > 1.25*want[i].Linear+10 {
			t.Errorf("a stage took %v, and in one process %v", stage, want[i])
		}
	}
}

// The deck checks itself against Terzaghi's and Mandel's series.
func TestRanksConsolidate(t *testing.T) {
	serial := runOn(t, 0, consolidationDeck).want(t, 0)
	wantSameText(t, runOn(t, 2, consolidationDeck, "--set", "method=bicgstab").want(t, 0).printed, serial.printed)
	wantSameText(t, runOn(t, 3, consolidationDeck).want(t, 0).printed, serial.printed)
}

// The deck checks itself against Mohr-Coulomb's criterion.
func TestRanksCollapseWithPoreWater(t *testing.T) {
	runOn(t, 2, filepath.Join("testdata", "ranks", "unconfined.lua")).want(t, 0, "Done in")
}

func TestRanksCarryPoreWaterThroughEveryStage(t *testing.T) {
	for ranks, limits := range map[int]bool{2: true, 3: false} {
		t.Run(fmt.Sprint("on ", ranks), func(t *testing.T) {
			words := []string{waterDeck, "--set", fmt.Sprint("limits=", limits)}
			serial, e := runOn(t, 0, words...).want(t, 0), runOn(t, ranks, words...).want(t, 0)
			wantSameText(t, e.printed, serial.printed)
			e.wantSameEffort(t, serial)
			if !limits { // whose searches take other points
				e.wantSameNumbers(t, serial)
				e.wantSameFrames(t, serial.frames(t))
			}
		})
	}
}

// The estimate of the error is solved for roughly, so the increments are nearly the same, but not to the solver's tolerance.
func TestRanksControlTheErrorOfAConsolidation(t *testing.T) {
	words := []string{waterDeck, "--set", "controlled=true"}
	serial, e := runOn(t, 0, words...).want(t, 0), runOn(t, 2, words...).want(t, 0)
	e.wantSameEffort(t, serial)
	got, _ := strconv.ParseFloat(strings.TrimSpace(e.printed), 64)
	want, _ := strconv.ParseFloat(strings.TrimSpace(serial.printed), 64)
	if !(math.Abs(got/want-1) < 1e-4) {
		t.Errorf("the mean pressure is %q, and in one process %q", e.printed, serial.printed)
	}
}

// Within the undrained stage, a checkpoint holds both the pressure and the forces of the volumetric penalty.
func TestRanksResumeWithPoreWater(t *testing.T) {
	words := []string{waterDeck, "--set", "steps=12", "--set", "limits=false", "--checkpoint-work", "1", "--resume"}
	unbroken := runOn(t, 0, words...).want(t, 0)
	stopped := signalRanks(t, t.TempDir(), syscall.SIGINT, 1, "load 3/", append(slices.Clone(words), "--set", "dawdle=1e6")...).want(t, 130, "interrupted")
	e := runInto(t, stopped.folder, 3, words...).want(t, 0, "resumed within stage load", "made with mpirun -n 2")
	e.wantSameNumbers(t, unbroken)
}
