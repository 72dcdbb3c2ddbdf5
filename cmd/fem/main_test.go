package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"example.com/fem/internal/deck"
	"example.com/fem/internal/output/results"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"fem": main, "exits": exits})
}

// exits is the program `exits STATUS COMMAND...`, which succeeds if the command
// ends with that status. It passes its own standard streams on.
func exits() {
	command := exec.Command(os.Args[2], os.Args[3:]...)
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	err := command.Run()
	if strconv.Itoa(command.ProcessState.ExitCode()) != os.Args[1] {
		fmt.Fprintf(os.Stderr, "want exit status %s, got %v\n", os.Args[1], err)
		os.Exit(1)
	}
}

// await is the script command `await PATTERN FILE`, which waits for a match.
func await(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile(args[0])
	for range 6000 {
		if text, err := os.ReadFile(ts.MkAbs(args[1])); err == nil && pattern.Match(text) {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	ts.Fatalf("%s never matched %s", args[1], pattern)
}

// condition answers [petsc] and [instrumented].
func condition(name string) (bool, error) {
	build, _ := debug.ReadBuildInfo()
	raced := slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
	return engineVersion() != "" || name == "instrumented" && raced, nil
}

func TestCommands(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Condition:           condition,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"await": await},
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			bar, err := os.ReadFile(filepath.Join("testdata", "bar.lua"))
			return errors.Join(err, os.WriteFile(filepath.Join(env.WorkDir, "bar.lua"), bar, 0o666))
		},
	})
}

func TestAPanicKeepsWhatWasComputed(t *testing.T) {
	dir := t.TempDir()
	var said strings.Builder
	con := &console{out: &said, messages: &said}
	err := processes{}.solve(t.Context(), results.Settings{Folder: dir}, con, func(ctx context.Context, _ string, s deck.Settings) error {
		if err := deck.Run(ctx, filepath.Join("testdata", "bar.lua"), s); err != nil {
			return err
		}
		panic("broken")
	})
	if exitStatus(err) != 1 || !strings.HasPrefix(describe(err), "internal fault") || !strings.Contains(describe(err), "main_test.go") {
		t.Errorf("exit status %d: %s", exitStatus(err), describe(err))
	}
	for name, want := range map[string]string{
		"summary.json": `"status": "internal_fault"`, "model.pvd": "model_0004.vtu", "model.csv": "\n1,", "run.log": "broken",
	} {
		if text, err := os.ReadFile(filepath.Join(dir, name)); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q (%v)", name, want, err)
		}
	}
}
