package results

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/deck"
	"example.com/fem/internal/files/table"
	"example.com/fem/internal/testing/testtool"
)

type host struct{ *Run }

func (h host) Observe(model string, output deck.Output) (analysis.Observer, error) {
	return h.Run.Observe(model, Output(output))
}

func (host) Checked(string, diagnose.Size) {}

// bar is a 1 x 2 x 3 block in uniaxial tension, which yields at 100. It takes
// more keys of fem.model, and the stages.
const bar = `
local steel = material.von_mises{ E = 1000, nu = 0.25, yield = 100 }
local block = mesh.box{ size = { 1, 2, 3 }, cells = { 1, 1, 2 }, element = "hex20" }
local model = fem.model{ mesh = block, materials = { all = steel }, %s }
model:record("-uz", function(s) return -s:mean("displacement", "zmax").z end)
local function pull(load, steps, duration)
  model:static{ steps = steps, duration = duration,
    bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"), bc.traction("zmax", { z = load }) }
end
%s
model:solve()`

// runBar returns the Run, still open, with its folder and the deck's error.
func runBar(t *testing.T, keys, stages string) (*Run, string, error) {
	t.Helper()
	path, dir := filepath.Join(t.TempDir(), "bar.lua"), t.TempDir()
	must(t, os.WriteFile(path, fmt.Appendf(nil, bar, keys, stages), 0o666))
	r, err := Open(Settings{Folder: dir, Deck: "bar.lua", Threads: 2})
	must(t, err)
	return r, dir, deck.Run(t.Context(), path, deck.Settings{Host: host{r}})
}

func readSummary(t *testing.T, dir string) (s summary) {
	t.Helper()
	must(t, json.Unmarshal([]byte(read(t, dir, summaryName)), &s))
	return s
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestVTKReadsTheChosenSteps(t *testing.T) {
	r, dir, err := runBar(t, `name = "é & co", output = { every = 2 }`, "pull(50, 5) pull(20, 1, 1e-30)")
	must(t, err)
	must(t, r.Close(Done, ""))

	grids := testtool.ReadVTK(t, filepath.Join(dir, "é & co.pvd"))
	times, loads := []float64{0, 0.4, 0.8, 1, 1}, []float64{0, 20, 40, 50, 20}
	if len(grids) != len(times) {
		t.Fatalf("%d states, want %d", len(grids), len(times))
	}
	for i, grid := range grids {
		near(t, "the time", grid.Time, times[i], 1e-14)
		near(t, "the volume", grid.Volume(), 6, 1e-12)
		if i > 0 && grid.Time <= grids[i-1].Time {
			t.Errorf("state %d is no later than the one before", i)
		}
		for n, x := range grid.Points {
			near(t, "the stress", grid.PointData["stress"].Values[6*n+2], loads[i], 1e-4)
			near(t, "the displacement", grid.PointData["displacement"].Values[3*n+2], loads[i]/1000*x[2], 1e-7)
		}
	}
}

func TestHistoryAndSummary(t *testing.T) {
	r, dir, err := runBar(t, "output = false", "pull(40, 4) pull(80, 4)")
	must(t, err)
	r.Note("a note")
	r.Warn("a warning")
	must(t, r.WriteFile("plots/a.svg", []byte("<svg/>")))
	if s := readSummary(t, dir); s.Status != Running {
		t.Errorf("before its end the run is %s", s.Status)
	}
	must(t, r.Close(Done, ""))
	wantFiles(t, dir, "checkpoint", "checkpoint/model_1-2.ckpt", "model.csv", "plots", "plots/a.svg", reportName, logName, summaryName)

	table, err := csv.NewReader(strings.NewReader(read(t, dir, "model.csv"))).ReadAll()
	must(t, err)
	if len(table) != 10 || !slices.Equal(table[0], []string{"time", "'-uz"}) {
		t.Fatalf("the history is %q", table)
	}
	for i, row := range table[1:] {
		uz, err := strconv.ParseFloat(row[1], 64)
		must(t, err)
		near(t, "-uz", uz, -3*10*float64(i)/1000, 1e-7)
	}

	s := readSummary(t, dir)
	got := fmt.Sprintln(s.Format, s.Status, s.Deck, s.Threads, s.Files, s.Notes, s.Warnings, s.Models[0].Elements, s.Models[0].Nodes)
	if want := "1 done bar.lua 2 [plots/a.svg] [a note] [a warning] 2 32\n"; got != want {
		t.Errorf("the summary has %q, want %q", got, want)
	}
	if last := s.Models[0].Stages[1]; last.Name != "static2" || last.Status != Done || last.Steps != 4 || last.Method != "cg" {
		t.Errorf("the last stage is %+v", last)
	}
}

func TestAFailedRunKeepsItsLastConvergedState(t *testing.T) {
	for _, output := range []string{"output = false", "output = { every = 100 }", ""} {
		r, dir, err := runBar(t, output, "pull(160, 4)")
		failure, ok := errors.AsType[*diagnose.NotConverged](err)
		if !ok {
			t.Fatalf("got %v", err)
		}
		must(t, r.Close(NotConverged, err.Error()))

		grids := testtool.ReadVTK(t, filepath.Join(dir, "model.pvd"))
		last := grids[len(grids)-1]
		near(t, "the time", last.Time, failure.Progress, 1e-12)
		near(t, "the stress", last.PointData["stress"].Values[2], 160*failure.Progress, 1e-4)
		if s := readSummary(t, dir); s.Status != NotConverged || s.Failure != err.Error() || s.Models[0].Stages[0].Status != Stopped {
			t.Errorf("the summary is %+v", s)
		}
	}
}

func TestAFailureWithNothingStored(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	end := func(status Status) {
		r, err := Open(Settings{Folder: dir})
		must(t, err)
		must(t, r.Close(status, "why"))
	}
	end(BadInput)
	wantFiles(t, filepath.Dir(dir))
	for _, c := range []struct{ status, kept Status }{
		{DeckError, DeckError}, {Done, Done}, {BadInput, Done}, {DeckError, Done}, {Interrupted, Done},
	} {
		end(c.status)
		if got := readSummary(t, dir).Status; got != c.kept {
			t.Errorf("after %s the summary says %s, want %s", c.status, got, c.kept)
		}
	}
}

func TestHistoryReadsBackToTheSameBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOf(rapid.Float64()).Draw(t, "values")
		var text strings.Builder
		if err := writeHistory(&text, []analysis.Column{{Name: "a, \"b\"", Values: values}}); err != nil {
			t.Fatal(err)
		}
		table, err := csv.NewReader(strings.NewReader(text.String())).ReadAll()
		if err != nil || len(table) != len(values)+1 || table[0][0] != "a, \"b\"" {
			t.Fatalf("read %q, %v", table, err)
		}
		for i, want := range values {
			if got, err := strconv.ParseFloat(table[i+1][0], 64); err != nil || got != want {
				t.Fatalf("%v came back as %v", want, got)
			}
		}
	})
}

func TestColumnNamesAreNeverFormulas(t *testing.T) {
	for name, want := range map[string]string{
		"a-b = c": "a-b = c", "=1+1": "'=1+1", " @a": " '@a", "+a": "'+a", "\t-a": "\t'-a", "a;=b": "a;'=b",
	} {
		if got := table.Text(name); got != want {
			t.Errorf("%q became %q, want %q", name, got, want)
		}
	}
}

func TestAPanicWhileWritingIsAnError(t *testing.T) {
	w := startWriter(func() error { return nil })
	later := false
	w.queue(func() error { panic("broken") })
	w.queue(func() error { later = true; return errors.New("second") })
	if err := w.stop(); err == nil || !strings.Contains(err.Error(), "broken") || !later {
		t.Errorf("got %v; the later job ran: %v", err, later)
	}
}
