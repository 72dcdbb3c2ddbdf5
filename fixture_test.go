package fem_test

import (
	"log/slog"
	"math"
	"strings"
	"testing"

	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// must is for calls that only a faulty test can make fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func everywhere(m *fem.Material) []fem.Assignment {
	return []fem.Assignment{{Region: "all", Material: m}}
}

func rubber() *fem.Material {
	return &fem.Material{Law: must(constitutive.NewElastic(constitutive.Young(1000, 0.25))), Density: 2}
}

// weak yields at a stress of 1.
func weak() *fem.Material {
	return &fem.Material{Law: must(constitutive.NewVonMises(constitutive.VonMises{
		Elasticity: constitutive.Young(1000, 0.25), Yield: constitutive.Constant(1),
	}))}
}

func soil(friction float64, dilation constitutive.Curve) constitutive.Material {
	return must(constitutive.NewMohrCoulomb(constitutive.MohrCoulomb{
		Elasticity: constitutive.Young(1e4, 0.25), Cohesion: constitutive.Constant(20), Friction: constitutive.Constant(friction), Dilation: dilation,
	}))
}

// bar has an area of 2 and a length of 4, along z.
func bar(m *fem.Material) fem.Definition {
	return fem.Definition{
		Mesh:      must(mesh.Box(mesh.BoxSettings{Size: tensor.Vec{1, 2, 4}, Cells: [3]int{1, 1, 2}})),
		Materials: everywhere(m), Logger: slog.New(slog.DiscardHandler),
	}
}

func rollers(more ...bc.Condition) []bc.Condition {
	return append([]bc.Condition{{Kind: bc.Roller, Set: "xmin"}, {Kind: bc.Roller, Set: "ymin"}, {Kind: bc.Roller, Set: "zmin"}}, more...)
}

func press(pressure float64) bc.Condition {
	return bc.Condition{Kind: bc.Pressure, Set: "zmax", Value: bc.Number(pressure)}
}

func solve(t *testing.T, m *fem.Model, stages ...fem.Stage) (*fem.State, error) {
	t.Helper()
	for _, stage := range stages {
		if err := m.Add(stage); err != nil {
			return nil, err
		}
	}
	return m.Solve(t.Context())
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

func wantNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-6*math.Abs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func second[T any](_ T, err error) error { return err }

func mustDo(err error) { must(0, err) }
