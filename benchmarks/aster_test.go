package main

import (
	"errors"
	"maps"
	"slices"
	"testing"
)

// The first try at time 1 fails and is cut, and the run ends before time 2 has converged.
const asterLog = `loaded nodes: 8
Instant de calcul:  0.000000000000e+00
|     NEWTON     |     RESIDU     |    SUIVI       |
|     0          | 9.59048E-16    | 5.00000E-01    |
Instant de calcul:  1.000000000000e+00
|     0        X | 3.46232E-02  X |-9.00000E+01    |
Instant de calcul:  2.500000000000e-01
|     0          | 3.46232E-07    |-1.00000E+01    |
Instant de calcul:  1.000000000000e+00
|     0        X | 3.46232E-02  X |-5.00000E+01    |
|     1          | 3.40072E-07    |-4.00000E+01    |
Instant de calcul:  2.000000000000e+00
|     0        X | 3.46232E-02  X |-7.00000E+01    |
Instant de calcul:`

func TestAsterLog(t *testing.T) {
	forces, iterations := parseAster(asterLog)
	if want := map[float64]float64{0: 4, 0.25: -80, 1: -320}; !maps.Equal(forces, want) || iterations != 5 {
		t.Errorf("%v in %d iterations, want %v in 5", forces, iterations, want)
	}
	if got := atSteps(forces, 0, 1); !slices.Equal(got, []float64{4, -320}) {
		t.Errorf("steps 0 and 1 have %v", got)
	}
	if got := atSteps(forces, 1, 2); got != nil {
		t.Errorf("a step that did not converge gives %v", got)
	}
}

func TestMissingAsterIsSkipped(t *testing.T) {
	for _, root := range []string{"", t.TempDir()} {
		t.Setenv("ASTER_PREFIX", root)
		for _, p := range []program{asterPlate(9), asterFooting("aster", 3, 10)} {
			if _, err := p.prepare(&workspace{}); !errors.Is(err, errSkipped) {
				t.Errorf("ASTER_PREFIX=%s: got %v, want a skip", root, err)
			}
		}
	}
}
