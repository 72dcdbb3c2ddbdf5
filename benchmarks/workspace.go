package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// threads is what every program gets, unless a case is about fewer.
const threads = 2

// workspace is the folder that holds the built programs, the meshes and the runs.
type workspace struct {
	ctx      context.Context
	sources  string // the folder of this package
	folder   string
	baseline string // the path of an older fem, or empty
	made     map[string]error
}

func newWorkspace(ctx context.Context, folder string) (*workspace, error) {
	w := &workspace{ctx: ctx, made: map[string]error{}}
	sources, err := w.output("go", "list", "-f", "{{.Dir}}", "example.com/fem/benchmarks")
	if err != nil {
		return nil, err
	}
	w.sources = strings.TrimSpace(sources)
	if folder == "" {
		folder, err = os.MkdirTemp("", "fem-benchmarks")
	} else {
		err = os.MkdirAll(folder, 0o755)
	}
	if err == nil {
		w.folder, err = filepath.Abs(folder)
	}
	return w, err
}

// file returns the path of a file that is made on first use.
func (w *workspace) file(name string, create func(path string) error) (string, error) {
	path := filepath.Join(w.folder, name)
	if _, tried := w.made[name]; !tried {
		w.made[name] = create(path)
	}
	return path, w.made[name]
}

func (w *workspace) inEmptyFolder(name string, t trial) (sample, error) {
	folder := filepath.Join(w.folder, name)
	if err := errors.Join(os.RemoveAll(folder), os.MkdirAll(folder, 0o755)); err != nil {
		return sample{}, err
	}
	return t(folder)
}

func (w *workspace) command(env, words []string) *exec.Cmd {
	c := exec.CommandContext(w.ctx, words[0], words[1:]...)
	// Settings made for other work would hold a program back.
	c.Env = append(slices.DeleteFunc(os.Environ(), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return matches(name, "OPENBLAS_*", "OMP_*", "CCX_*", "PETSC_OPTIONS", "GOGC", "GOMEMLIMIT")
	}), env...)
	// An interrupt lets mpirun end its ranks, which a kill would leave running.
	c.Cancel = func() error { return c.Process.Signal(os.Interrupt) }
	c.WaitDelay = 5 * time.Second
	return c
}

// output runs a command that is not timed, and returns what it prints.
func (w *workspace) output(words ...string) (string, error) {
	var complaints strings.Builder
	c := w.command(nil, words)
	c.Stderr = &complaints
	printed, err := c.Output()
	return string(printed), failure(words[0], err, complaints.String())
}

// time runs a command in a folder, and measures it from start to exit. What it prints is also left there in output.log.
func (w *workspace) time(folder string, env []string, words ...string) (s sample, printed string, err error) {
	c := w.command(env, words)
	c.Dir = folder
	began := time.Now()
	output, err := c.CombinedOutput()
	s.figures = map[string]float64{"seconds": time.Since(began).Seconds()}
	if bytes, known := peakMemory(c.ProcessState); known {
		s.figures["peak"] = bytes
	}
	printed = string(output)
	return s, printed, errors.Join(failure(words[0], err, printed), os.WriteFile(filepath.Join(folder, "output.log"), output, 0o644))
}

// failure adds the end of what a command printed to its error, if it has one.
func failure(command string, err error, printed string) error {
	if err == nil {
		return nil
	}
	const shown = 60
	words := strings.Fields(printed)
	return fmt.Errorf("%s: %w: %s", filepath.Base(command), err, strings.Join(words[max(0, len(words)-shown):], " "))
}

// need returns errSkipped unless all the commands are installed.
func need(commands ...string) error {
	for _, name := range commands {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("%w: %s is not installed", errSkipped, name)
		}
	}
	return nil
}
