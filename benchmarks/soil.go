package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// soilCases leaves out the slope without its mesh, which is not ours.
func soilCases(s sizes, slopeMesh string) []benchmark {
	pit := deck{file: "pit.lua", mesh: gmshMesh("pit", s.pit), answer: pressurePattern}
	ground := deck{file: filepath.Join("ground", "sweep.lua"), prints: []string{"median", "worst"}}.with("cases=" + s.ground)
	cases := []benchmark{footingCase(s.footing), asterFootingCase(s.asterFooting), {
		name: "pit", title: "A pit in layered ground, dug in stages, whose side then fails under a crane.",
		programs:  []program{pit.as("fem"), pit.asBaseline("baseline")},
		tolerance: sameLoad, columns: append([]string{"answer"}, newtonColumns...),
		targets: []target{atLeast(3, "Times faster than the baseline", timeRatio("baseline", "fem"))},
	}, {
		name: "dilation", title: "A strip footing with dilation 5.",
		programs: []program{deck{file: filepath.Join("..", "internal", "testing", "acceptance", "testdata", "dilation.lua")}.as("fem")},
		targets:  []target{atMost(450, "Newton iterations at dilation 5", least("fem", "model2.static.iterations"))},
	}, {
		name: "sweep", title: "Hard soils on default settings; the deck fails unless all finish.",
		programs: []program{deck{file: "sweep.lua"}.with("only=" + s.sweep).as("fem")},
		columns:  []string{"iterations", "cutbacks"},
	}, {
		name: "ground", title: "Random walls, footings, slopes and tunnel faces that no constant was tuned on; the deck fails unless all finish.",
		programs: []program{ground.as("fem")}, columns: []string{"iterations", "median", "worst", "cutbacks"},
	}, {
		name: "limits", title: "Collapse loads and factors of safety against closed forms; the deck fails unless all hold.",
		programs: []program{deck{file: filepath.Join("limits", "sweep.lua"), mesh: limitMeshes}.with("only=" + s.limits).as("fem")},
		columns:  []string{"iterations", "cutbacks"},
	}, biotCase(s.biot)}
	if slopeMesh == "" {
		return cases
	}
	slope := deck{
		file: "slope3d.lua", answer: `factor of safety ([\d.]+)`,
		mesh: func(*workspace) (string, error) { return filepath.Abs(slopeMesh) },
	}
	return append(cases, benchmark{
		name: "slope", title: "The layered 3D slope's factor of safety.",
		programs:  []program{slope.as("fem"), slope.asBaseline("baseline")},
		tolerance: sameLoad, columns: append([]string{"answer"}, newtonColumns...),
		targets: []target{
			atLeast(3, "Times faster than the baseline", timeRatio("baseline", "fem")),
			atMost(138, "Newton iterations", least("fem", "safety.iterations")),
			atMost(108, "Time, s", least("fem", "seconds")),
		},
	})
}

// limitMeshes returns the folder in which Gmsh has meshed each shape of limits/shapes.geo.
func limitMeshes(w *workspace) (string, error) {
	if err := need("gmsh"); err != nil {
		return "", err
	}
	return w.file("limits", func(folder string) error {
		shapes := filepath.Join(w.sources, "limits", "shapes.geo")
		text, err := os.ReadFile(shapes)
		err = errors.Join(err, os.MkdirAll(folder, 0o755))
		if err != nil {
			return err
		}
		for _, name := range regexp.MustCompile(`StrCmp\(shape, "(\w+)"\)`).FindAllStringSubmatch(string(text), -1) {
			if _, err := w.output("gmsh", "-3", "-setstring", "shape", name[1], shapes, "-o", filepath.Join(folder, name[1]+".msh")); err != nil {
				return err
			}
		}
		return nil
	})
}

func biotCase(large int) benchmark {
	d := deck{file: "biot.lua"}.with(fmt.Sprint("large=", large))
	return benchmark{
		name: "biot", title: "Consolidation over size and permeability; the deck fails unless GMRES's iterations stay within a factor of 2.",
		programs: []program{d.as("amg"), d.with("preconditioner=factor").as("factor")},
		columns:  []string{"linear_iterations"},
	}
}
