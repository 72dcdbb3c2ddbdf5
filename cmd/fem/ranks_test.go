//go:build petsc

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/fem/internal/testing/testtool"
	"example.com/fem/tensor"
)

var (
	barDeck     = filepath.Join("testdata", "ranks", "bar.lua")
	footingDeck = filepath.Join("testdata", "ranks", "footing.lua")
)

// launcherOptions are those that Open MPI 5 renamed.
var launcherOptions = sync.OnceValue(func() string {
	if version, _ := exec.Command("mpirun", "--version").Output(); strings.Contains(string(version), ") 4.") {
		return "--mca btl self,vader --mca plm isolated --mca oob_tcp_if_include lo --mca odls_base_sigkill_timeout 0"
	}
	return "--mca btl self,sm" // its launcher will not take loopback alone, but on one host calls no other
})

// mpirun returns Open MPI's launcher, kept to shared memory. One that hangs fails the test.
func mpirun(t *testing.T, words ...string) *exec.Cmd {
	t.Helper()
	options := "--allow-run-as-root --oversubscribe --bind-to none --mca mpi_yield_when_idle 1 --mca pml ob1 " + launcherOptions()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(func() {
		cancel()
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			t.Errorf("mpirun %q hung", words)
		}
	})
	c := exec.CommandContext(ctx, "mpirun", append(strings.Fields(options), words...)...)
	c.Cancel = func() error { return c.Process.Signal(os.Interrupt) }
	c.WaitDelay = 10 * time.Second
	return c
}

// ending is what a run left.
type ending struct {
	status                    int
	folder, printed, messages string
}

func finish(t *testing.T, c *exec.Cmd, folder string) ending {
	t.Helper()
	var printed, messages strings.Builder
	c.Stdout, c.Stderr = &printed, &messages
	if err := c.Run(); c.ProcessState == nil {
		t.Fatal(err)
	}
	return ending{c.ProcessState.ExitCode(), folder, printed.String(), messages.String()}
}

// runInto runs a deck on so many ranks, or for 0 without MPI.
func runInto(t *testing.T, folder string, ranks int, words ...string) ending {
	t.Helper()
	words = append([]string{"run", "--out", folder}, words...)
	if ranks == 0 {
		return finish(t, exec.Command("fem", words...), folder)
	}
	return finish(t, mpirun(t, append([]string{"-n", strconv.Itoa(ranks), "fem"}, words...)...), folder)
}

func runOn(t *testing.T, ranks int, words ...string) ending {
	t.Helper()
	return runInto(t, t.TempDir(), ranks, words...)
}

// want checks the exit status, and that each part was said exactly once.
func (e ending) want(t *testing.T, status int, parts ...string) ending {
	t.Helper()
	if e.status != status {
		t.Fatalf("exit status %d, not %d:\n%s%s", e.status, status, e.printed, e.messages)
	}
	for _, part := range parts {
		if count := strings.Count(e.printed+e.messages, part); count != 1 {
			t.Errorf("%q appears %d times in:\n%s%s", part, count, e.printed, e.messages)
		}
	}
	return e
}

func (e ending) read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(e.folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Newton's method stops at 1e-8 of the forces, and plastic flow magnifies what is left.
const sameTo, aboutTo = 1e-5, 0.02

// wantSameText allows numbers to differ within the tolerance, or on a line that says "about" by more.
func wantSameText(t *testing.T, got, want string) {
	t.Helper()
	split := func(text string) []string {
		return strings.Fields(strings.NewReplacer(",", " ", "\n", " | ").Replace(text))
	}
	gotWords, tolerance := split(got), sameTo
	if len(gotWords) != len(split(want)) || len(gotWords) == 0 {
		t.Fatalf("got:\n%s\nwant:\n%s", got, want)
	}
	for i, word := range split(want) {
		x, errX := strconv.ParseFloat(gotWords[i], 64)
		y, errY := strconv.ParseFloat(word, 64)
		switch {
		case word != gotWords[i] && (errX != nil || errY != nil || !(math.Abs(x-y) <= tolerance*math.Abs(y)+1e-9)):
			t.Fatalf("%s for %s in:\n%s\nwant:\n%s", gotWords[i], word, got, want)
		case word == "about":
			tolerance = aboutTo
		case word == "|":
			tolerance = sameTo
		}
	}
}

// wantSameFields compares two models cell by cell, as VTK reads them, since pieces repeat the points that they share.
func wantSameFields(t *testing.T, got, want testtool.Grid) {
	t.Helper()
	centre := func(g testtool.Grid, c testtool.Cell) (sum tensor.Vec) {
		for _, n := range c.Nodes {
			sum = sum.Add(g.Points[n])
		}
		return sum
	}
	cells := map[tensor.Vec]testtool.Cell{}
	for _, c := range got.Cells {
		cells[centre(got, c)] = c
	}
	if len(cells) != len(want.Cells) || len(got.Cells) != len(cells) || got.Time != want.Time || len(got.PointData) != len(want.PointData) {
		t.Fatalf("%d cells and %d fields at time %g, for %d and %d at %g",
			len(got.Cells), len(got.PointData), got.Time, len(want.Cells), len(want.PointData), want.Time)
	}
	for name, field := range want.PointData {
		size, k := max(slices.Max(field.Values), -slices.Min(field.Values)), field.Components
		for _, c := range want.Cells {
			for a, n := range c.Nodes {
				values := got.PointData[name].Values[k*cells[centre(want, c)].Nodes[a]:]
				for i, y := range field.Values[k*n:][:k] {
					if !(math.Abs(values[i]-y) <= 10*sameTo*size+1e-9) {
						t.Fatalf("%s at %v and time %g is %g, not %g", name, want.Points[n], want.Time, values[i], y)
					}
				}
			}
		}
	}
}

func (e ending) frames(t *testing.T) []testtool.Grid {
	t.Helper()
	return testtool.ReadVTK(t, filepath.Join(e.folder, "model.pvd"))
}

func (e ending) wantSameNumbers(t *testing.T, serial ending) {
	t.Helper()
	wantSameText(t, e.printed, serial.printed)
	wantSameText(t, e.read(t, "model.csv"), serial.read(t, "model.csv"))
}

func (e ending) wantSameFrames(t *testing.T, want []testtool.Grid) {
	t.Helper()
	got := e.frames(t)
	if len(got) != len(want) || len(got) == 0 {
		t.Fatalf("%d states for %d", len(got), len(want))
	}
	for i := range got {
		wantSameFields(t, got[i], want[i])
	}
}

func TestRanksMatchTheDefaultBuild(t *testing.T) {
	plain := filepath.Join(t.TempDir(), "fem")
	finish(t, exec.Command("go", "build", "-tags=", "-o", plain, "."), "").want(t, 0)
	t.Run("which refuses them", func(t *testing.T) {
		folder := filepath.Join(t.TempDir(), "results")
		e := finish(t, mpirun(t, "-n", "2", plain, "run", barDeck, "--out", folder), folder).want(t, 2)
		if _, err := os.Stat(folder); err == nil || !strings.Contains(e.messages, "go build -tags petsc") {
			t.Errorf("%v: %s", err, e.messages)
		}
	})

	benchmarks := filepath.Join("..", "..", "benchmarks")
	geometry, err := os.ReadFile(filepath.Join(benchmarks, "plate.geo"))
	if err != nil {
		t.Fatal(err)
	}
	plate := filepath.Join(testtool.RunGmsh(t, string(geometry), "-3", "-setnumber", "h", "7", "-o", "plate.msh"), "plate.msh")
	for name, words := range map[string][]string{
		"plate":   {filepath.Join(benchmarks, "plate.lua"), "--set", "mesh=" + plate},
		"footing": {footingDeck},
		"column":  {filepath.Join("..", "..", "internal", "testing", "acceptance", "testdata", "staged.lua")},
		"bar":     {barDeck},
	} {
		folder := t.TempDir()
		serial := finish(t, exec.Command(plain, append([]string{"run", "--out", folder}, words...)...), folder).want(t, 0)
		var frames []testtool.Grid
		if name == "footing" || name == "bar" {
			frames = serial.frames(t)
		}
		for ranks := 1; ranks <= 3; ranks++ {
			t.Run(fmt.Sprint(name, " on ", ranks), func(t *testing.T) {
				e := runOn(t, ranks, words...).want(t, 0, "Done in")
				e.wantSameNumbers(t, serial)
				if frames != nil {
					e.wantSameFrames(t, frames)
				}
				if !strings.Contains(e.read(t, "summary.json"), fmt.Sprintf(`"ranks": %d`, ranks)) || frames != nil && !strings.Contains(e.read(t, "model.pvd"), ".pvtu") {
					t.Error("it did not run over MPI")
				}
			})
		}
	}
}

func TestRanksMayOutnumberTheElements(t *testing.T) {
	words := []string{barDeck, "--set", "cells=2"}
	runOn(t, 3, words...).want(t, 0).wantSameNumbers(t, runOn(t, 0, words...).want(t, 0))
}

func TestRanksTakeEverySolver(t *testing.T) {
	serial := runOn(t, 0, barDeck).want(t, 0)
	for _, c := range []struct{ words, view string }{
		{"--", "type: gamg"},
		{"--set preconditioner=factor --", "package used to perform factorization: mumps"},
		{"--set preconditioner=ilu --set method=bicgstab --", "type: bcgs"},
		{"--set preconditioner=jacobi --set method=gmres --", "type: pbjacobi"},
		{"-- -ksp_type fgmres -pc_type asm", "type: asm"},
	} {
		view := filepath.Join(t.TempDir(), "view")
		e := runOn(t, 2, slices.Concat([]string{barDeck}, strings.Fields(c.words), []string{"-ksp_view", ":" + view + "::append"})...).want(t, 0)
		e.wantSameNumbers(t, serial)
		if text, err := os.ReadFile(view); !strings.Contains(string(text), c.view) {
			t.Errorf("%s: PETSc does not report %q (%v)", c.words, c.view, err)
		}
	}
}

func TestRanksReadPETScOptionsFromTheEnvironment(t *testing.T) {
	t.Setenv("PETSC_OPTIONS", "-pc_type sor -ksp_tpye cg")
	if e := runOn(t, 2, barDeck).want(t, 0, "never read the option -ksp_tpye"); !strings.Contains(e.messages, "cg with sor") {
		t.Error(e.messages)
	}
}

func TestRanksCheckADeck(t *testing.T) {
	finish(t, mpirun(t, "-n", "3", "fem", "check", barDeck), "").want(t, 0, "no mistake found", "6 elements", "on each of 3 ranks")
}
