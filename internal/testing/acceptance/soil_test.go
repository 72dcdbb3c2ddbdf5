package acceptance_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"example.com/fem/internal/testing/decktest"
	"example.com/fem/internal/testing/testtool"
)

func TestSquareFootingMatchesCodeAster(t *testing.T) {
	path := decktest.Write(t, readBenchmark(t, "footing3d.lua"))
	// Code_Aster 18.1.8 with reduced hex20 on the same mesh, in kPa by dilation.
	for dilation, want := range map[string]float64{"10": 818.55, "30": 879.35} {
		outcome := decktest.Must(t, path, decktest.Settings{Set: map[string]string{"n": "4", "psi": dilation}, CheckOnly: testing.Short()})
		if testing.Short() {
			return
		}
		var got float64
		if _, err := fmt.Sscanf(outcome.Printed, "pressure %f kPa", &got); err != nil || math.Abs(got/want-1) > 1e-4 {
			t.Errorf("dilation %s: %q, want %g kPa", dilation, outcome.Printed, want)
		}
	}
}

func TestSquareFootingRefusesAnotherAnswer(t *testing.T) {
	source := strings.NewReplacer(`param("n", 16)`, "4", "cohesion = 10", "cohesion = 10.1").Replace(readBenchmark(t, "footing3d.lua"))
	err := decktest.Run(t, decktest.Write(t, source), decktest.Settings{CheckOnly: testing.Short()}).Err
	if !testing.Short() && (err == nil || !strings.Contains(err.Error(), "Code_Aster gives 818.55 kPa")) {
		t.Errorf("got %v, want the deck's own assertion", err)
	}
}

// The deck asserts that the base carries the ground that is left, which also tests the regions of pit.geo.
func TestPitCarriesItsWeight(t *testing.T) {
	folder := testtool.RunGmsh(t, readBenchmark(t, "pit.geo"), "-3", "-setnumber", "h", "2", "-o", "pit.msh")
	decktest.Must(t, decktest.Write(t, readBenchmark(t, "pit.lua")), decktest.Settings{
		Set: map[string]string{"mesh": filepath.Join(folder, "pit.msh")}, CheckOnly: testing.Short(),
	})
}
