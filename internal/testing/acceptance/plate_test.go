package acceptance_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/fem/internal/testing/decktest"
	"example.com/fem/internal/testing/testtool"
)

func readBenchmark(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", "..", "..", "benchmarks", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestPlateMatchesCalculiX(t *testing.T) {
	folder := testtool.RunGmsh(t, readBenchmark(t, "plate.geo"), "-3", "-o", "plate.msh")
	source := strings.Replace(readBenchmark(t, "plate.lua"), `output = param("output", false)`, `output = { every = 10 }, solver = { preconditioner = "amg" }`, 1)
	outcome := decktest.Must(t, decktest.Write(t, source), decktest.Settings{
		Set: map[string]string{"mesh": filepath.Join(folder, "plate.msh")}, CheckOnly: testing.Short(),
	})
	if testing.Short() {
		return
	}
	forces := strings.Fields(outcome.Printed)
	// CalculiX 2.20 with C3D10 on the same mesh.
	for step, want := range map[int]float64{1: 17824.98, 3: 51285.98, 5: 63929.77, 10: 66431.55} {
		if got, err := strconv.ParseFloat(forces[step-1], 64); err != nil || math.Abs(got/want-1) > 2e-4 {
			t.Errorf("step %d: reaction %s, want %g", step, forces[step-1], want)
		}
	}
	wantParts(t, outcome.Read(t, "summary.json"), `"method": "cg"`, `"preconditioner": "amg"`)

	grid := testtool.ReadVTK(t, filepath.Join(outcome.Folder, "model.pvd"))[1]
	if want := 10 * (50*100 - math.Pi*25*25/4); math.Abs(grid.Volume()/want-1) > 1e-5 {
		t.Errorf("volume %g, want %g", grid.Volume(), want)
	}
	// The rim of the hole has yielded in uniaxial stress, and the pulled end carries the force.
	stress, eqps := grid.PointData["stress"].Component("YY"), grid.PointData["eqps"].Values
	var end []float64
	for i, x := range grid.Points {
		if x[1] == 100 {
			end = append(end, stress[i])
		}
		if want := 250 + 1000*eqps[i]; x[0] == 25 && x[1] == 0 && x[2] == 10 && math.Abs(stress[i]/want-1) > 0.02 {
			t.Errorf("stress %g at the rim, want %g", stress[i], want)
		}
	}
	if mean := 66431.55 / 500; slices.Min(end) > mean || slices.Max(end) < mean || slices.Min(end) < 0.7*mean {
		t.Errorf("the end's stress runs from %g to %g, and its mean must be %g", slices.Min(end), slices.Max(end), mean)
	}
}

func TestCubeTakesFewIterations(t *testing.T) {
	source := readBenchmark(t, "cube.lua") + `assert(s.stages.static.linear_iterations <= 30 and s.stages.static.method == "cg")`
	decktest.Must(t, decktest.Write(t, source), decktest.Settings{Set: map[string]string{"n": "32"}, CheckOnly: testing.Short()})
}
