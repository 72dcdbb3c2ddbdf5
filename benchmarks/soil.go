package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// soilCases have no packaged peer. The slope needs a mesh that is not ours, and is left out without it.
func soilCases(s sizes, slopeMesh string) []benchmark {
	footing := deck{file: "footing3d.lua"}.with(fmt.Sprint("n=", s.footing))
	cases := []benchmark{{
		name: "footing", title: "A square footing with dilation 10, and with associated flow.",
		programs: []program{footing.with("psi=30").as("associated"), footing.with("psi=10").as("dilation-10")},
		columns:  newtonColumns,
		targets:  []target{atMost(3, "Time over that with associated flow", timeRatio("dilation-10", "associated"))},
	}, {
		name: "dilation", title: "A strip footing with dilation 5.",
		programs: []program{deck{file: filepath.Join("..", "internal", "testing", "acceptance", "testdata", "dilation.lua")}.as("fem")},
		targets:  []target{atMost(450, "Newton iterations at dilation 5", least("fem", "model2.static.iterations"))},
	}, {
		name: "sweep", title: "Hard soils on default settings; the deck fails unless all finish.",
		programs: []program{deck{file: "sweep.lua"}.with("only=" + s.sweep).as("fem")},
		columns:  []string{"iterations", "cutbacks"},
	}, {
		name: "limits", title: "Collapse loads and factors of safety against closed forms; the deck fails unless all hold.",
		programs: []program{deck{file: filepath.Join("limits", "sweep.lua"), mesh: limitMeshes}.with("only=" + s.limits).as("fem")},
		columns:  []string{"iterations", "cutbacks"},
	}, biotCase(s.biot)}
	if slopeMesh == "" {
		return cases
	}
	slope := deck{file: "slope3d.lua", mesh: func(*workspace) (string, error) { return filepath.Abs(slopeMesh) }}
	return append(cases, benchmark{
		name: "slope", title: "The layered 3D slope's factor of safety.",
		programs: []program{slope.as("fem")}, columns: append([]string{"safety.safety_factor"}, newtonColumns...),
		targets: []target{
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
