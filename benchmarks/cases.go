package main

import (
	"fmt"
	"math"
)

// benchmark is one case: programs that run back to back, and what is asked of them.
type benchmark struct {
	name, title string
	programs    []program
	// tolerance bounds the relative difference between the answers to one problem.
	// Zero is for answers that are not compared.
	tolerance float64
	columns   []string // the figures to show beside time and memory
	targets   []target
}

type sizes struct {
	cube, bigCube    int     // elements along an edge
	plate, finePlate float64 // the element size at the hole, in mm
	stream           int     // numbers in each array
	footing          [3]int  // elements along an edge
	asterFooting     []int   // likewise
	pit              float64 // the element size at the pad, in m
	biot             int     // likewise, in the larger mesh
	ground           string  // the random cases to run
	sweep, limits    string  // a part of the name of the cases to run
}

var (
	fullSizes = sizes{
		cube: 32, bigCube: 69, plate: 2.7, finePlate: 1.45, stream: 100_000_000,
		footing: [3]int{8, 16, 24}, asterFooting: []int{4, 6}, pit: 0.41, biot: 20, ground: "held_out",
	}
	smallSizes = sizes{
		cube: 6, bigCube: 12, plate: 12, finePlate: 9, stream: 100_000,
		footing: [3]int{3, 4, 5}, asterFooting: []int{3}, pit: 2, biot: 10, ground: "5", sweep: "tunnel", limits: "thick",
	}

	newtonColumns = []string{"unknowns", "iterations", "linear_iterations", "cutbacks"}
	cubeColumns   = []string{"unknowns", "linear_iterations"}
)

const (
	gigabyte = 1e9
	// sameAnswer is for fem against itself, at the digits that the decks print.
	sameAnswer = 1e-5
	// plateTolerance allows for CalculiX's looser test of convergence.
	plateTolerance = 1e-3
	// asterPlateTolerance allows for the six digits of Code_Aster's log.
	asterPlateTolerance = 1e-4
)

// cubeTolerance allows for the peers' plain hexahedra, which are stiffer than B-bar ones.
func cubeTolerance(n int) float64 { return 0.003 * math.Pow(32/float64(n), 1.5) }

func cubeDeck(n int) deck {
	return deck{file: "cube.lua", answer: swayPattern}.with(fmt.Sprint("n=", n))
}

func plateDeck(size float64) deck {
	return deck{file: "plate.lua", mesh: plateMesh(size), answer: `(?m)^(-?[\d.]+)\r?$`}
}

func allCases(s sizes) []benchmark {
	cube, bigCube := cubeDeck(s.cube), cubeDeck(s.bigCube)
	plate, finePlate := plateDeck(s.plate), plateDeck(s.finePlate)
	rubber := cube.with("nu=0.499")
	multigrid := rubber.with("preconditioner=amg")
	return []benchmark{{
		name: "cube", title: "The large elastic cube against PETSc.",
		programs:  append([]program{bigCube.as("fem"), bigCube.asBaseline("baseline")}, petscMultigrids(s.bigCube)...),
		tolerance: cubeTolerance(s.bigCube), columns: cubeColumns,
		targets: []target{
			atLeast(2, "Times faster than the best PETSc setting", timeRatio("petsc-*", "fem")),
			atMost(2, "Peak memory, GB", ratio(least("fem", "peak"), constant(gigabyte))),
		},
	}, {
		name: "plate-fine", title: "The fine plastic plate against CalculiX.",
		programs:  append([]program{finePlate.as("fem"), finePlate.asBaseline("baseline")}, calculixSolvers(s.finePlate, 0.25)...),
		tolerance: plateTolerance, columns: newtonColumns,
		targets: []target{
			atLeast(20, "Times faster than CalculiX's better solver", timeRatio("ccx-*", "fem")),
			atMost(1, "Peak memory, GB", ratio(least("fem", "peak"), constant(gigabyte))),
		},
	}, {
		name: "plate-aster", title: "The fine plastic plate against Code_Aster, on one thread each.",
		programs:  []program{finePlate.onOneThread().as("fem"), asterPlate(s.finePlate)},
		tolerance: asterPlateTolerance, columns: newtonColumns,
		targets: []target{atLeast(25, "Times faster than Code_Aster", timeRatio("aster", "fem"))},
	}, {
		name: "plate", title: "The coarse plastic plate against CalculiX.",
		programs:  append([]program{plate.as("fem")}, calculixSolvers(s.plate, 0.25)...),
		tolerance: plateTolerance, columns: newtonColumns,
		targets: []target{atLeast(10, "Times faster than CalculiX's better solver", timeRatio("ccx-*", "fem"))},
	}, {
		name: "pull", title: "The fine plate pulled twice as far.",
		programs:  append([]program{finePlate.with("pull=0.5").as("fem")}, mayDiverge(calculixSolvers(s.finePlate, 0.5))...),
		tolerance: plateTolerance, columns: newtonColumns,
		targets: []target{atLeast(1, "Share of the load that converges", least("fem", "static.progress"))},
	}, {
		name: "factor", title: "Factorising the small cube against CHOLMOD and MUMPS.",
		programs: append([]program{
			algebra("ldl", s.cube), algebra("lu", s.cube), algebra("ldl-single", s.cube), algebra("lu-single", s.cube),
		}, directSolvers(s.cube)...),
		tolerance: cubeTolerance(s.cube), columns: []string{"analysis", "refactor", "entries"},
		targets: []target{
			atMost(1.2, "LDL' refactorisation over CHOLMOD's", ratio(least("fem-ldl", "refactor"), least("cholmod*", "refactor"))),
			atMost(1, "LU refactorisation over MUMPS's", ratio(least("fem-lu", "refactor"), least("mumps-lu-*", "refactor"))),
		},
	}, {
		name: "product", title: "The large cube's matrix-vector product against STREAM.",
		programs: []program{algebra("product", s.bigCube), stream(s.stream), petscProduct(s.bigCube)},
		columns:  []string{"product", "bandwidth", "read_bandwidth"},
		targets: []target{
			atLeast(0.8, "Bandwidth over STREAM's triad", ratio(least("fem-product", "bandwidth"), least("stream", "bandwidth"))),
		},
	}, {
		name: "threads-cube", title: "The large cube on two threads and on one.",
		programs:  []program{bigCube.as("two"), bigCube.onOneThread().as("one")},
		tolerance: sameAnswer, columns: cubeColumns,
		targets: []target{atLeast(1.7, "Times faster on two threads", timeRatio("one", "two"))},
	}, {
		name: "threads-plate", title: "The fine plate on two threads and on one.",
		programs:  []program{finePlate.as("two"), finePlate.onOneThread().as("one")},
		tolerance: sameAnswer, columns: newtonColumns,
		targets: []target{atLeast(1.7, "Times faster on two threads", timeRatio("one", "two"))},
	}, {
		name: "ranks", title: "The large cube over MPI: on two ranks, on one, and against PETSc alone.",
		programs:  append([]program{bigCube.over(2).as("two"), bigCube.over(1).as("one")}, petscMultigrids(s.bigCube)...),
		tolerance: cubeTolerance(s.bigCube), columns: []string{"estimate", "linear_iterations"},
		targets: []target{
			atLeast(1.5, "Times faster on two ranks", timeRatio("one", "two")),
			atMost(0.65, "Memory of one of two ranks over that of a lone one", ratio(least("two", "peak"), least("one", "peak"))),
			atMost(1.3, "Time over the best PETSc setting's", timeRatio("two", "petsc-*")),
		},
	}, {
		name: "scaling", title: "The cube with ten times the unknowns.",
		programs: []program{cube.as("small"), bigCube.as("large")},
		columns:  cubeColumns,
		targets: []target{
			atMost(1.3, "Growth of time per unknown", ratio(perUnknown("large", "seconds"), perUnknown("small", "seconds"))),
			atMost(1.3, "Growth of memory per unknown", ratio(perUnknown("large", "peak"), perUnknown("small", "peak"))),
		},
	}, {
		name: "incompressible", title: "The small cube with nu = 0.499, by multigrid and by a factorisation.",
		programs:  []program{multigrid.as("amg"), multigrid.asBaseline("baseline"), rubber.with("preconditioner=factor").as("factor")},
		tolerance: sameAnswer, columns: newtonColumns,
		targets: []target{atMost(60, "Multigrid iterations", least("amg", "linear_iterations"))},
	}, {
		name: "output", title: "The fine plate, writing every step.",
		programs:  []program{finePlate.as("plain"), finePlate.with("output=true").as("output")},
		tolerance: sameAnswer,
		targets:   []target{atMost(1.15, "Time with output over time without", timeRatio("output", "plain"))},
	}, {
		name: "stability", title: "The fine plate with its stability fields.",
		programs:  []program{finePlate.as("plain"), finePlate.with("stability=true").as("stability")},
		tolerance: sameAnswer,
		targets:   []target{atMost(1.25, "Time with stability over time without", timeRatio("stability", "plain"))},
	}, memoryCase(cube.as("small-cube"), bigCube.as("large-cube"), plate.as("coarse-plate"), finePlate.as("fine-plate"))}
}

func memoryCase(programs ...program) benchmark {
	c := benchmark{
		name: "memory", title: "The estimate of `fem check` against the measured peak.",
		programs: programs, columns: []string{"unknowns", "estimate"},
	}
	for _, p := range programs {
		c.targets = append(c.targets, target{
			what: "Estimate over peak, " + p.name, low: 0.7, high: 1.3,
			value: ratio(least(p.name, "estimate"), least(p.name, "peak")),
		})
	}
	return c
}
