//go:build petsc

package main

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

func TestRanksEndTogether(t *testing.T) {
	for name, c := range map[string]struct {
		status  int
		message string
		words   []string
	}{
		"overload":         {3, "did not converge", []string{filepath.Join("testdata", "bar.lua"), "--set", "load=150"}},
		"no flow of water": {2, "drained = false does not run over MPI", []string{filepath.Join("testdata", "resume", "ground.lua")}},
		"bad option":       {2, "PETSc: Unable to find requested PC type foo", []string{barDeck, "--", "-pc_type", "foo"}},
	} {
		t.Run(name, func(t *testing.T) { runOn(t, 3, c.words...).want(t, c.status, c.message) })
	}
}

func TestRanksEndWithTheErrorOfOne(t *testing.T) {
	for _, c := range []struct {
		status       int
		set, message string
	}{
		{1, "sound_below=5", "too high"},
		{2, "preconditioner=magic", `"magic"`},
		{1, "ask_more=true", "out of step"},
	} {
		t.Run(c.set, func(t *testing.T) {
			folder := t.TempDir()
			run := []string{"fem", "run", barDeck, "--out", folder}
			words := slices.Concat([]string{"-n", "2"}, run, []string{":", "-n", "1"}, run, []string{"--set", c.set})
			finish(t, mpirun(t, words...), folder).want(t, c.status, c.message)
		})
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

// signalLastRank runs a deck on two ranks, and signals the second once the first stage has taken some steps.
func signalLastRank(t *testing.T, folder string, signal syscall.Signal, words ...string) ending {
	t.Helper()
	run := append([]string{"fem", "run", "--out", folder}, words...)
	c := mpirun(t, slices.Concat([]string{"-n", "1"}, run, []string{":", "-n", "1", "sh", "-c", `echo "process $$" >&2; exec "$@"`, "sh"}, run)...)
	messages, err := c.StderrPipe()
	if err == nil {
		err = c.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var said strings.Builder
	for lines := bufio.NewScanner(io.TeeReader(messages, &said)); lines.Scan(); {
		if found := regexp.MustCompile(`process (\d+)`).FindStringSubmatch(said.String()); found != nil && strings.Contains(lines.Text(), "pull 9/") {
			process, _ := strconv.Atoi(found[1])
			if err := syscall.Kill(process, signal); err != nil {
				t.Error(err)
			}
		}
	}
	_ = c.Wait() // its status is returned
	return ending{status: c.ProcessState.ExitCode(), folder: folder, messages: said.String()}
}

func TestRanksResumeAfterASignalToOne(t *testing.T) {
	words := []string{barDeck, "--set", "steps=150", "--set", "every=50", "--checkpoint-work", "50000", "--resume"}
	unbroken := runOn(t, 2, words...).want(t, 0)

	killed := signalLastRank(t, t.TempDir(), syscall.SIGKILL, words...).want(t, 128+int(syscall.SIGKILL))
	runInto(t, killed.folder, 2, words...).want(t, 0, "resumed within stage pull")
	wantSameResults(t, killed.folder, unbroken.folder)

	// The checkpoint does not depend on the ranks.
	frames := unbroken.frames(t)
	for _, ranks := range []int{0, 3} {
		stopped := signalLastRank(t, t.TempDir(), syscall.SIGINT, words...).want(t, 130, "interrupted")
		e := runInto(t, stopped.folder, ranks, words...).want(t, 0, "resumed within stage pull", "made with mpirun -n 2")
		e.wantSameNumbers(t, unbroken)
		e.wantSameFrames(t, frames)
	}
}

func TestRanksResumeFormat1(t *testing.T) {
	folder, words := t.TempDir(), []string{filepath.Join("testdata", "resume", "edits.lua"), "--resume"}
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", "resume", "format1"))); err != nil {
		t.Fatal(err)
	}
	runInto(t, folder, 2, words...).want(t, 0, "resumed within stage more", "made without MPI").wantSameNumbers(t, runOn(t, 0, words...).want(t, 0))
}
