//go:build petsc

package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"example.com/fem/internal/testing/decktest"
	"example.com/fem/internal/testing/testtool"
)

const unsoundTop = `
local box = mesh.box{ size = { 1, 1, 9 }, cells = { 1, 1, 9 } }
box:region("top", function(_, _, z) return z > 8 end)
local sand = material.mohr_coulomb{ E = 1e4, nu = 0.3, cohesion = 0.01, friction = 30, dilation = 0, density = 2 }
local model = fem.model{ mesh = box, materials = { all = sand }, gravity = { z = -10 } }
model:geostatic{ K0 = { all = 0.5, top = 0.1 }, bc.fix("zmin"), bc.fix("all", "xy") }
model:solve()`

// The first rank holds none of the saturated ground.
const squeezedTop = `
local box = mesh.box{ size = { 1, 1, 9 }, cells = { 1, 1, 9 } }
box:region("top", function(_, _, z) return z > 5 end)
box:surface("joint", function(_, _, z) return math.abs(z - 5) < 0.1 end)
local model = fem.model{ mesh = box, materials = { all = material.elastic{ E = 1, nu = 0 }, top = material.elastic{ E = 1, nu = 0, permeability = 1 } } }
model:static{ drained = false, bc.fix("joint"), bc.fix("all", "xy"), bc.displacement("zmax", { z = -0.01 }) }
model:solve()`

// At the apex, under a tension of c / tan φ = √3, the tangent is zero.
const tornColumn = `
local sand = material.mohr_coulomb{ E = 1e4, nu = 0.3, cohesion = 1, friction = 30, dilation = 30 }
local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 4 }, cells = { 1, 1, 4 } }, materials = { all = sand }, solver = { preconditioner = "factor" } }
model:static{ bc.fix("zmin"), bc.fix("all", "xy"), bc.pressure("zmax", -3) }
local s = model:solve{ on_failure = "return" }
print(string.format("it carries %.1f", -s:reaction("zmin").z))`

func TestRanksFactoriseAgainAfterASingularTangent(t *testing.T) {
	runOn(t, 2, decktest.Write(t, tornColumn)).want(t, 0, "it carries 1.7")
}

func TestRanksEndTogether(t *testing.T) {
	for name, c := range map[string]struct {
		status  int
		message string
		words   []string
	}{
		"overload":                {3, "did not converge", []string{filepath.Join("testdata", "bar.lua"), "--set", "load=150"}},
		"water with no way out":   {2, "the sealed ground at (0, 0, 5)", []string{decktest.Write(t, squeezedTop)}},
		"in the last rank's part": {2, "outside the yield surface", []string{decktest.Write(t, unsoundTop)}},
		"serial option":           {2, "PETSc: ", []string{barDeck, "--", "-pc_type", "ilu"}},
		"inside a coupled solve":  {2, "PETSc: ", []string{consolidationDeck, "--", "-pressure_pc_type", "ilu"}},
		"bad option":              {2, "PETSc: Unable to find requested PC type foo", []string{barDeck, "--", "-pc_type", "foo"}},
	} {
		t.Run(name, func(t *testing.T) { runOn(t, 3, c.words...).want(t, c.status, c.message) })
	}
}

// Each machine of a cluster may have its own copy of the input.
func TestRanksEndIfOneHasOtherInput(t *testing.T) {
	const geometry = `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Physical Volume(1) = {1}; Physical Surface("base") = {%d};`
	meshWithBase := func(face int) string {
		data, err := os.ReadFile(filepath.Join(testtool.RunGmsh(t, fmt.Sprintf(geometry, face), "-3", "-clmin", "1", "-o", "box.msh"), "box.msh"))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	files := map[string]string{
		"box.msh": meshWithBase(5), "modulus.lua": "return 100", "loads.csv": "force\n1\n",
		"deck.lua": `local model = fem.model{ mesh = mesh.read("box.msh"), materials = { all = material.elastic{ E = require("modulus"), nu = 0 } } }
			model:static{ bc.fix("base"), bc.force("all", { z = csv.read("loads.csv").force[1] * param("scale", 1) }) }
			model:solve()`,
	}
	for _, c := range []struct {
		file, text, flags, message string
		status                     int
	}{
		{status: 0, message: "Done in"},
		{status: 2, message: "input differs", file: "box.msh", text: meshWithBase(6)},
		{status: 2, message: "input differs", file: "modulus.lua", text: "return 101"},
		{status: 2, message: "input differs", file: "loads.csv", text: "force\n2\n"},
		{status: 2, message: "input differs", flags: "--set scale=2"},
		{status: 2, message: "box.msh", file: "box.msh"},
		{status: 1, message: "broken (on rank 1)", file: "modulus.lua", text: "error('broken')"},
	} {
		var words []string
		for rank := range 2 {
			folder := t.TempDir()
			for name, text := range files {
				if rank == 1 && name == c.file {
					text = c.text
				}
				if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			words = append(words, ":", "-n", "1", "-wdir", folder, "fem", "run", "deck.lua")
		}
		finish(t, mpirun(t, append(words[1:], strings.Fields(c.flags)...)...), "").want(t, c.status, c.message)
	}
}

func TestRanksResumeAfterAFailureToWrite(t *testing.T) {
	unbroken := runOn(t, 2, barDeck).want(t, 0)
	for _, file := range []string{"model_0006.pieces/1.vtu", "checkpoint/model_1-3.ckpt"} {
		folder := runOn(t, 0, filepath.Join("testdata", "bar.lua"), "--set", "name=other").want(t, 0).folder
		obstacle := filepath.Join(folder, file)
		if err := os.MkdirAll(filepath.Join(obstacle, "in the way"), 0o700); err != nil {
			t.Fatal(err)
		}
		runInto(t, folder, 2, barDeck).want(t, 1, filepath.Base(file))
		if err := os.RemoveAll(obstacle); err != nil {
			t.Fatal(err)
		}
		runInto(t, folder, 2, barDeck, "--resume").want(t, 0, "restored")
		wantSameResults(t, folder, unbroken.folder)
	}
}

// signalRanks runs a deck on two ranks, and at a line with the cue signals all from the first on.
func signalRanks(t *testing.T, folder string, signal syscall.Signal, first int, cue string, words ...string) ending {
	t.Helper()
	const announce = `echo "rank $OMPI_COMM_WORLD_RANK is process $$" >&2; exec "$@" >&2`
	c := mpirun(t, append([]string{"-n", "2", "sh", "-c", announce, "sh", "fem", "run", "--out", folder}, words...)...)
	output, err := c.StderrPipe()
	if err == nil {
		err = c.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var said strings.Builder
	var processes [2]int
	for lines := bufio.NewScanner(io.TeeReader(output, &said)); lines.Scan(); {
		var rank, process int
		if _, err := fmt.Sscanf(lines.Text(), "rank %d is process %d", &rank, &process); err == nil {
			processes[rank] = process
		}
		for _, process := range processes[first:] {
			if strings.Contains(lines.Text(), cue) && (process == 0 || syscall.Kill(process, signal) != nil) {
				t.Errorf("cannot signal the process %d", process)
			}
		}
	}
	_ = c.Wait() // its status is returned
	return ending{status: c.ProcessState.ExitCode(), folder: folder, messages: said.String()}
}

func TestRanksResumeAfterASignalToOne(t *testing.T) {
	words := []string{barDeck, "--set", "steps=150", "--set", "every=50", "--checkpoint-work", "25000", "--resume"}
	unbroken, slow := runOn(t, 2, words...).want(t, 0), append(slices.Clone(words), "--set", "dawdle=1e6")

	killed := signalRanks(t, t.TempDir(), syscall.SIGKILL, 1, "pull 9/", slow...).want(t, 128+int(syscall.SIGKILL))
	runInto(t, killed.folder, 2, words...).want(t, 0, "resumed within stage pull")
	wantSameResults(t, killed.folder, unbroken.folder)

	// The checkpoint does not depend on the ranks.
	frames := unbroken.frames(t)
	for _, ranks := range []int{0, 3} {
		stopped := signalRanks(t, t.TempDir(), syscall.SIGINT, 1, "pull 9/", slow...).want(t, 130, "interrupted")
		e := runInto(t, stopped.folder, ranks, words...).want(t, 0, "resumed within stage pull", "made with mpirun -n 2")
		e.wantSameNumbers(t, unbroken)
		e.wantSameFrames(t, frames)
	}
}

func TestRanksAreInterruptedInLua(t *testing.T) {
	e := signalRanks(t, t.TempDir(), syscall.SIGINT, 0, "spinning", barDeck, "--set", "spin=true").want(t, 130, "fem: interrupted")
	if summary := e.read(t, "summary.json"); !strings.Contains(summary, `"status": "interrupted"`) {
		t.Error(summary)
	}
}

func TestRanksResumeFormat1(t *testing.T) {
	folder, words := t.TempDir(), []string{filepath.Join("testdata", "resume", "edits.lua"), "--resume"}
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", "resume", "format1"))); err != nil {
		t.Fatal(err)
	}
	alone := t.TempDir()
	if err := os.CopyFS(alone, os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	runInto(t, folder, 2, words...).want(t, 0, "resumed within stage more", "made without MPI").wantSameNumbers(t, runInto(t, alone, 0, words...).want(t, 0))
}

func TestRanksAreInterruptedInAKrylovMethod(t *testing.T) {
	// No iteration reaches this tolerance, and the method has no other reason to stop.
	e := signalRanks(t, t.TempDir(), syscall.SIGTERM, 1, " 50 KSP Residual", barDeck, "--",
		"-ksp_type", "richardson", "-ksp_richardson_scale", "1e-9", "-pc_type", "jacobi", "-ksp_max_it", "2000000000", "-ksp_monitor")
	e.want(t, 130, "fem: interrupted")
}

func TestRanksEndWhenMemoryRunsOut(t *testing.T) {
	path := decktest.Write(t, "local rows = {}\nwhile true do rows[#rows + 1] = ('x'):rep(1e5) end")
	const limited = `ulimit -d 700000; exec "$@"`
	finish(t, mpirun(t, "-n", "2", "sh", "-c", limited, "sh", "fem", "check", path), "").want(t, 2, "deck.lua:2: out of memory")
}
