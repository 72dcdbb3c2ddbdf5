package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/cpu"
)

func petscMultigrids(n int) []program {
	return []program{
		petsc("petsc-gamg", n, threads, "", "-pc_type gamg"),
		petsc("petsc-gamg-plain", n, threads, "", "-pc_type gamg -pc_gamg_agg_nsmooths 0 -pc_gamg_coarse_eq_limit 1000"),
		petsc("petsc-gamg-w", n, threads, "", `-pc_type gamg -pc_gamg_agg_nsmooths 0 -pc_gamg_coarse_eq_limit 1000
			-pc_mg_cycle_type w -mg_levels_ksp_max_it 1`),
		petsc("petsc-boomeramg", n, threads, "HYPRE", `-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS
			-pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4 -pc_hypre_boomeramg_agg_nl 1
			-pc_hypre_boomeramg_relax_type_down l1-Gauss-Seidel -pc_hypre_boomeramg_relax_type_up backward-l1-Gauss-Seidel
			-pc_hypre_boomeramg_no_CF`),
	}
}

func petscProduct(n int) program {
	return petsc("petsc-product", n, threads, "", "-matmult -mat_type baij")
}

// directSolvers tries each library with the cores given to its own parallelism, and to the BLAS alone.
func directSolvers(n int) []program {
	const mumps = "-refactor -ksp_type preonly -ksp_norm_type none -pc_factor_mat_solver_type mumps -pc_type "
	return []program{
		cholmod("cholmod", n), cholmod("cholmod-blas", n, "OMP_THREAD_LIMIT=1"),
		petsc("mumps-ldl-ranks", n, threads, "MUMPS", mumps+"cholesky"), petsc("mumps-ldl-blas", n, 1, "MUMPS", mumps+"cholesky"),
		petsc("mumps-lu-ranks", n, threads, "MUMPS", mumps+"lu"), petsc("mumps-lu-blas", n, 1, "MUMPS", mumps+"lu"),
	}
}

// petsc solves the cube. library, if not empty, is one that PETSc must have been built with.
func petsc(name string, n, ranks int, library, settings string) program {
	return program{name: name, peer: true, prepare: func(w *workspace) (trial, error) {
		words, err := w.petscCommand(n, ranks, library)
		return w.driver(peerThreads(threads/ranks), append(words, strings.Fields(settings)...)...), err
	}}
}

func (w *workspace) petscFlags() ([]string, error) {
	if err := need("mpicc", "mpirun", "pkg-config"); err != nil {
		return nil, err
	}
	printed, err := w.output("pkg-config", "--cflags", "--libs", "PETSc")
	if err != nil {
		return nil, fmt.Errorf("%w: pkg-config does not know PETSc", errSkipped)
	}
	return append(strings.Fields(printed), "-lm"), nil
}

func (w *workspace) petscCommand(n, ranks int, library string) ([]string, error) {
	flags, err := w.petscFlags()
	if err != nil {
		return nil, err
	}
	if library != "" && !w.preprocesses("mpicc", flags, "#include <petscconf.h>\n#ifndef PETSC_HAVE_"+library+"\n#error\n#endif\n") {
		return nil, fmt.Errorf("%w: PETSc was built without %s", errSkipped, library)
	}
	path, err := w.compile("mpicc", "cube_petsc", flags...)
	return append(mpirun(ranks), path, "-n", strconv.Itoa(n)), err
}

// mpirun starts Open MPI, kept to this host. A lone rank must not be bound to one core, for its BLAS threads' sake.
func mpirun(ranks int) []string {
	words := strings.Fields("mpirun --allow-run-as-root --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo")
	if ranks == 1 {
		words = append(words, "--bind-to", "none")
	}
	return append(words, "-n", strconv.Itoa(ranks))
}

// cholmod factorises the matrix that the PETSc driver writes.
func cholmod(name string, n int, env ...string) program {
	return program{name: name, peer: true, prepare: func(w *workspace) (trial, error) {
		flags := []string{"-I/usr/include/suitesparse", "-lcholmod"}
		if !w.preprocesses("cc", flags, "#include <cholmod.h>\n") {
			return nil, fmt.Errorf("%w: cc or cholmod.h is not installed", errSkipped)
		}
		matrix, err := w.file(fmt.Sprintf("cube_%d.matrix", n), func(path string) error {
			words, err := w.petscCommand(n, 1, "")
			if err == nil {
				_, err = w.output(append(words, "-dump", path)...)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		path, err := w.compile("cc", "cube_cholmod", flags...)
		return w.driver(append(peerThreads(threads), env...), path, matrix, "metis"), err
	}}
}

func stream(length int) program {
	return program{name: "stream", peer: true, prepare: func(w *workspace) (trial, error) {
		flags := []string{"-ffast-math", "-fopenmp"}
		if cpu.X86.HasAVX512F {
			flags = append(flags, "-mprefer-vector-width=512")
		}
		if !w.preprocesses("cc", flags, "#include <omp.h>\n") {
			return nil, fmt.Errorf("%w: no cc with OpenMP is installed", errSkipped)
		}
		path, err := w.compile("cc", "stream", flags...)
		return w.driver(append(peerThreads(threads), "OMP_PROC_BIND=true"), path, strconv.Itoa(length)), err
	}}
}

func calculixSolvers(size, pull float64) []program {
	return []program{calculix("ccx-spooles", "SPOOLES", size, pull), calculix("ccx-iterative", "ITERATIVE CHOLESKY", size, pull)}
}

func mayDiverge(programs []program) []program {
	for i := range programs {
		programs[i].mayDiverge = true
	}
	return programs
}

func calculix(name, solver string, size, pull float64) program {
	const caveat = "CalculiX runs without PARDISO or PaStiX, which would be faster."
	return program{name: name, peer: true, caveat: caveat, prepare: func(w *workspace) (trial, error) {
		if err := need("ccx"); err != nil {
			return nil, err
		}
		python, err := w.gmshPython()
		if err != nil {
			return nil, err
		}
		mesh, err := plateMesh(size)(w)
		if err != nil {
			return nil, err
		}
		cards, err := w.output(append(w.script(python, "plate_calculix.py"), mesh, solver, fmt.Sprint(pull))...)
		return func(folder string) (sample, error) { return w.runCalculiX(folder, cards) }, err
	}}
}

// gmshPython returns a Python that has Gmsh's module. Debian's modules are seen only by its own Python.
func (w *workspace) gmshPython() (string, error) {
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if _, err := w.output(python, "-c", "import gmsh"); err == nil {
			return python, nil
		}
	}
	return "", fmt.Errorf("%w: Python's gmsh module is not installed", errSkipped)
}

// script returns the words that start a driver in peers/, and leave no bytecode there.
func (w *workspace) script(python, name string) []string {
	return []string{python, "-B", filepath.Join(w.sources, "peers", name)}
}

func (w *workspace) runCalculiX(folder, cards string) (sample, error) {
	job := filepath.Join(folder, "job")
	if err := os.WriteFile(job+".inp", []byte(cards), 0o644); err != nil {
		return sample{}, err
	}
	s, printed, err := w.time(folder, peerThreads(threads), "ccx", "job")
	forces, forcesErr := os.ReadFile(job + ".dat")
	status, statusErr := os.ReadFile(job + ".sta")
	s.answer = captured(reactionPattern, string(forces))
	s.figures["iterations"] = calculixIterations(string(status))
	if strings.Contains(printed, "*ERROR: solution seems to diverge") || strings.Contains(printed, "*ERROR: too many iterations") {
		return s, fmt.Errorf("%w in increment %d, after %.0f s", errDiverged, len(captured(`(?m)^ *increment (\d+) attempt`, printed)), s.figures["seconds"])
	}
	return s, errors.Join(err, forcesErr, statusErr)
}

// peerThreads also names OpenBLAS's best kernel, which it does not find on processors newer than itself.
func peerThreads(n int) []string {
	env := []string{fmt.Sprint("OMP_NUM_THREADS=", n), fmt.Sprint("OPENBLAS_NUM_THREADS=", n)}
	switch {
	case cpu.X86.HasAVX512VL:
		return append(env, "OPENBLAS_CORETYPE=SkylakeX")
	case cpu.X86.HasAVX2:
		return append(env, "OPENBLAS_CORETYPE=Haswell")
	}
	return env
}

// preprocesses tells a missing library, which is skipped, from a driver that does not compile, which is a fault.
func (w *workspace) preprocesses(compiler string, flags []string, source string) bool {
	c := w.command(nil, slices.Concat([]string{compiler, "-E", "-x", "c", "-"}, flags))
	c.Stdin = strings.NewReader(source)
	return c.Run() == nil
}

func (w *workspace) compile(compiler, name string, flags ...string) (string, error) {
	return w.file(name, func(path string) error {
		source := filepath.Join(w.sources, "peers", name+".c")
		_, err := w.output(append([]string{compiler, "-O3", "-march=native", source, "-o", path}, flags...)...)
		return err
	})
}
