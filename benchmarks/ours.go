package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
)

// deck is a run of fem.
type deck struct {
	file    string                           // in this folder
	set     []string                         // NAME=VALUE
	mesh    func(*workspace) (string, error) // if not nil, gives the path for the parameter "mesh"
	answer  string                           // if not empty, a pattern that captures each printed value of the answer
	prints  []string                         // figures that the deck prints, each after its name
	threads int                              // zero means the usual number
	ranks   int                              // zero means the default build, without MPI
	older   bool                             // run by the binary that -baseline names
}

func (d deck) with(pairs ...string) deck {
	d.set = slices.Concat(d.set, pairs)
	return d
}

func (d deck) onOneThread() deck {
	d.threads = 1
	return d
}

// over has the deck run over MPI, with one thread to a rank. Its peak is then that of the largest rank.
func (d deck) over(ranks int) deck {
	d.ranks, d.threads = ranks, 1
	return d
}

// as returns the program that runs the deck. Its figures are those of parseSummary,
// and "estimate", the bytes that `fem check` expects.
func (d deck) as(name string) program {
	if d.threads == 0 {
		d.threads = threads
	}
	return program{name: name, prepare: d.prepare}
}

// asBaseline is like as, for the older binary that -baseline names.
func (d deck) asBaseline(name string) program {
	d.older = true
	p := d.as(name)
	p.baseline = true
	return p
}

// command returns the words that start fem.
func (d deck) command(w *workspace) ([]string, error) {
	const pkg = "example.com/fem/cmd/fem"
	if d.older {
		return []string{w.baseline}, nil
	}
	if d.ranks == 0 {
		fem, err := w.build("fem", pkg)
		return []string{fem}, err
	}
	if _, err := w.petscFlags(); err != nil {
		return nil, err
	}
	fem, err := w.build("fem-petsc", "-tags=petsc", pkg)
	return append(mpirun(d.ranks), fem), err
}

func (d deck) prepare(w *workspace) (trial, error) {
	fem, err := d.command(w)
	if err != nil {
		return nil, err
	}
	if d.mesh != nil {
		mesh, err := d.mesh(w)
		if err != nil {
			return nil, err
		}
		d = d.with("mesh=" + mesh)
	}
	problem := []string{filepath.Join(w.sources, d.file)}
	for _, pair := range d.set {
		problem = append(problem, "--set", pair)
	}
	checked, err := w.output(slices.Concat(fem, []string{"check"}, problem)...)
	if err != nil {
		return nil, err
	}
	estimate, err := parseEstimate(checked)
	words := slices.Concat(fem, []string{"run", "--quiet", "--out", "results", "--threads", strconv.Itoa(d.threads)}, problem)
	return func(folder string) (sample, error) {
		s, printed, err := w.time(folder, append(goThreads(d.threads), peerThreads(1)...), words...)
		if err != nil {
			return s, err
		}
		summary, err := os.ReadFile(filepath.Join(folder, "results", "summary.json"))
		if err != nil {
			return s, err
		}
		figures, phases, err := parseSummary(summary)
		maps.Copy(s.figures, figures)
		s.figures["estimate"], s.phases = estimate, phases
		for _, name := range d.prints {
			values := captured(name+` ([\d.]+)`, printed)
			if len(values) != 1 {
				return s, fmt.Errorf("%s did not print one figure named %s", d.file, name)
			}
			s.figures[name] = values[0]
		}
		if d.answer != "" {
			s.answer = captured(d.answer, printed)
		}
		return s, err
	}, err
}

// goThreads keeps the garbage collector and the writers, too, from using further cores.
func goThreads(n int) []string { return []string{fmt.Sprint("GOMAXPROCS=", n)} }

// algebra is one task of the driver in algebra/, on the cube's matrix.
func algebra(task string, n int) program {
	return program{name: "fem-" + task, prepare: func(w *workspace) (trial, error) {
		path, err := w.build("algebra", "example.com/fem/benchmarks/algebra")
		return w.driver(goThreads(threads), path, task, strconv.Itoa(n)), err
	}}
}

// driver runs a command that prints its own figures, each after its name. The one named "sway" is its answer.
func (w *workspace) driver(env []string, words ...string) trial {
	return func(folder string) (sample, error) {
		s, printed, err := w.time(folder, env, words...)
		if filepath.Base(words[0]) == "mpirun" {
			delete(s.figures, "peak") // that of one rank only
		}
		figures := parseFigures(printed)
		if err == nil && len(figures) == 0 {
			err = errors.New("it printed no figures")
		}
		maps.Copy(s.figures, figures)
		s.answer = captured(swayPattern, printed)
		return s, err
	}
}

func (w *workspace) build(name string, words ...string) (string, error) {
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return w.file(name, func(path string) error {
		_, err := w.output(append([]string{"go", "build", "-o", path}, words...)...)
		return err
	})
}

func plateMesh(size float64) func(*workspace) (string, error) { return gmshMesh("plate", size) }

// gmshMesh meshes NAME.geo with the given element size h.
func gmshMesh(name string, size float64) func(*workspace) (string, error) {
	return func(w *workspace) (string, error) {
		return w.file(fmt.Sprintf("%s_%g.msh", name, size), func(path string) error {
			if err := need("gmsh"); err != nil {
				return err
			}
			_, err := w.output("gmsh", "-3", filepath.Join(w.sources, name+".geo"), "-setnumber", "h", fmt.Sprint(size), "-o", path)
			return err
		})
	}
}
