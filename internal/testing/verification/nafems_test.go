package verification

import (
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// NAFEMS LE10 (The Standard NAFEMS Benchmarks, 1990): a quarter of a plate 0.6 m
// thick, between ellipses of half-axes 2 by 1 and 3.25 by 2.75 m, under 1 MPa.
// Its rim is held in the plane, and vertically along its middle line.
func TestThickPlateUnderPressure(t *testing.T) {
	const published = -5.38 // MPa: stress yy at the top of the hole, on the x axis
	for _, kind := range []mesh.Type{mesh.Hex20, mesh.Hex27, mesh.Wedge15, mesh.Tet10} {
		t.Run(kind.String(), func(t *testing.T) {
			m := meshtest.Cube(kind, 8)
			check(t, m.SelectNodes("middle", func(x tensor.Vec) (bool, error) { return x[0] == 1 && x[2] == 0.5, nil }))
			// The mesh is finer towards the point of interest.
			moveCorners(t, m, func(x tensor.Vec) tensor.Vec {
				return tensor.Vec{x[0] * (1 + 3*x[0]) / 4, x[1] * (1 + 3*x[1]) / 4, x[2]}
			})
			check(t, m.Map(func(x tensor.Vec) (tensor.Vec, error) {
				sin, cos := math.Sincos(x[1] * math.Pi / 2)
				return tensor.Vec{(2 + 1.25*x[0]) * cos, (1 + 1.75*x[0]) * sin, 0.6 * x[2]}, nil
			}))
			s := problem{mesh: m, law: elastic(t, 210e3, 0.3)}.solve(t, []bc.Condition{
				modeltest.Fix("ymin", "y"), modeltest.Fix("ymax", "x"), modeltest.Fix("xmax", "xy"), modeltest.Fix("middle", "z"), modeltest.Pressure("zmax", 1),
			})
			got := valueAt(t, s, "stress_yy", tensor.Vec{2, 0, 0.6})[0]
			t.Logf("%.4f MPa with %d unknowns", got, s.Size().Unknowns)
			if !(math.Abs(got/published-1) < 0.01) {
				t.Errorf("want %v within 1%%", published)
			}
		})
	}
}
