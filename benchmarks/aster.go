package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

func asterPlate(size float64) program {
	const caveat = "Code_Aster runs CG on a single-precision MUMPS factor, " +
		"the fastest setting found, to a tolerance of 1e-6. Its time includes starting Python."
	return program{name: "aster", peer: true, caveat: caveat, prepare: func(w *workspace) (trial, error) {
		root, err := asterPrefix()
		if err != nil {
			return nil, err
		}
		python, err := w.gmshPython()
		if err != nil {
			return nil, err
		}
		mesh, err := plateMesh(size)(w)
		reactions := func(forces map[float64]float64) []float64 { return atSteps(forces, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10) }
		return w.aster(root, python, "plate_aster.py", reactions, mesh), err
	}}
}

func asterFooting(name string, n, dilation int) program {
	const caveat = "Code_Aster uses its finite-difference tangent, which takes most of its time. With its own tangent it converges " +
		"only linearly, and finishes only at a tolerance of 1e-3. Its law fails with no dilation. Its time includes starting Python."
	return program{name: name, peer: true, caveat: caveat, prepare: func(w *workspace) (trial, error) {
		root, err := asterPrefix()
		// Step 0 is the ground at rest, and the quarter of the footing is 1 m square.
		pressure := func(forces map[float64]float64) []float64 {
			if ends := atSteps(forces, 0, 15); ends != nil {
				return []float64{ends[0] - ends[1]}
			}
			return nil
		}
		return w.aster(root, asterPython(root), "footing_aster.py", pressure, strconv.Itoa(n), strconv.Itoa(dilation)), err
	}}
}

// asterPrefix returns the conda environment that holds Code_Aster.
func asterPrefix() (string, error) {
	root := os.Getenv("ASTER_PREFIX")
	if root == "" {
		return "", fmt.Errorf("%w: ASTER_PREFIX is not set", errSkipped)
	}
	if _, err := os.Stat(filepath.Join(root, "share", "aster")); err != nil {
		return "", fmt.Errorf("%w: ASTER_PREFIX is %s, where Code_Aster is not installed", errSkipped, root)
	}
	return filepath.Abs(root)
}

func asterPython(root string) string { return filepath.Join(root, "bin", "python") }

// aster has a driver write the job, which is not timed, and runs it on one thread.
func (w *workspace) aster(root, python, driver string, answer func(forces map[float64]float64) []float64, args ...string) trial {
	lib := filepath.Join(root, "lib")
	env := append(peerThreads(1), "ASTER_LIBDIR="+lib, "ASTER_ELEMENTSDIR="+lib,
		"ASTER_DATADIR="+filepath.Join(root, "share", "aster"), "GFORTRAN_UNBUFFERED_PRECONNECTED=y")
	return func(folder string) (sample, error) {
		if _, err := w.output(slices.Concat(w.script(python, driver), []string{folder}, args)...); err != nil {
			return sample{}, err
		}
		s, printed, err := w.time(folder, env, asterPython(root), "job.py", "--memory", "4000", "--tpmax", "1e5")
		forces, iterations := parseAster(printed)
		s.answer, s.figures["iterations"] = answer(forces), float64(iterations)
		if err == nil && s.answer == nil {
			err = errors.New("its log lacks a step")
		}
		return s, err
	}
}

// asterRow matches a Newton iteration. It captures the X that marks one as not converged, and the last column.
var asterRow = regexp.MustCompile(`(?m)^\| +\d+ +(X?) \|.*\| *(\S+) +\|$`)

// parseAster returns the force on the loaded nodes at each time that converged, and the Newton iterations after time 0.
// Those count each prediction, and the increments that failed.
func parseAster(log string) (forces map[float64]float64, iterations int) {
	nodes := captured(`loaded nodes: (\d+)`, log)
	if len(nodes) != 1 {
		return nil, 0
	}
	forces = map[float64]float64{}
	for _, attempt := range strings.Split(log, "Instant de calcul:")[1:] {
		time, rows := captured(`^ *(\S+)`, attempt), asterRow.FindAllStringSubmatch(attempt, -1)
		if time == nil || rows == nil {
			continue
		}
		if time[0] > 0 {
			iterations += len(rows)
		}
		last := rows[len(rows)-1]
		if mean, err := strconv.ParseFloat(last[2], 64); err == nil && last[1] == "" {
			forces[time[0]] = mean * nodes[0]
		}
	}
	return forces, iterations
}

// atSteps returns nil unless every step has a force.
func atSteps(forces map[float64]float64, steps ...float64) (values []float64) {
	for _, step := range steps {
		force, reached := forces[step]
		if !reached {
			return nil
		}
		values = append(values, force)
	}
	return values
}
