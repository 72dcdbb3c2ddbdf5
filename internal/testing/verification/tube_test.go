package verification

import (
	"math"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// The tubes have radii of 1 and 2, and an axis along no coordinate.
var tubeAxes = tensor.Mat{{2. / 3, -1. / 3, 2. / 3}, {2. / 3, 2. / 3, -1. / 3}, {-1. / 3, 2. / 3, 2. / 3}}

const sectorAngle = math.Pi / 3

// sector takes the unit cube to a part of a tube: x is radial and z axial.
func sector(x tensor.Vec) tensor.Vec {
	sin, cos := math.Sincos(x[1] * sectorAngle)
	return tubeAxes.MulVec(tensor.Vec{(1 + x[0]) * cos, (1 + x[0]) * sin, x[2]})
}

func tube(t *testing.T, kind mesh.Type, cells int) *mesh.Mesh {
	t.Helper()
	m := meshtest.Cube(kind, cells)
	check(t, m.Map(func(x tensor.Vec) (tensor.Vec, error) { return sector(x), nil }))
	return m
}

// planeStrain adds the rollers that make a sector stand for an endless tube.
func planeStrain(conditions ...bc.Condition) []bc.Condition {
	return append(conditions, rollers("ymin", "ymax", "zmin", "zmax")...)
}

// Lamé's tube in a smooth rigid sleeve: u = A (4/r - r), with A = p / (2λ + 10G).
func TestTubeInASleeve(t *testing.T) {
	const bore = 3.0 / (12 * 400)
	for _, kind := range meshtest.Types {
		t.Run(kind.String(), func(t *testing.T) {
			cells, tolerance := 8, 0.02
			if kind.Shape().Nodes > kind.Shape().Corners {
				cells, tolerance = 4, 0.002
			}
			s := problem{mesh: tube(t, kind, cells), law: elastic(t, 1000, 0.25)}.solve(t,
				planeStrain(modeltest.Pressure("xmin", 1), bc.Condition{Kind: bc.Roller, Set: "xmax"}))
			radial := sector(tensor.Vec{0, 0.5, 0})
			expectVec(t, "the displacement", displacementAt(t, s, sector(tensor.Vec{0, 0.5, 0.5})), radial.Scale(bore), tolerance*bore)
		})
	}
}

// A perfectly plastic tube flows at the pressure 2/√3 σy ln(b/a). Elements that
// lock would carry more and more.
func TestTubeFlowsAtItsLimitPressure(t *testing.T) {
	law, err := constitutive.NewVonMises(constitutive.VonMises{Elasticity: constitutive.Young(1000, 0.3), Yield: constitutive.Constant(1)})
	check(t, err)
	limit, axis := 2/math.Sqrt(3)*math.Ln2, tubeAxes.MulVec(tensor.Vec{0, 0, 1})
	widen := varying(bc.Displacement, "xmin", func(x tensor.Vec) tensor.Vec { return x.Sub(axis.Scale(x.Dot(axis))).Scale(0.03) })
	for _, kind := range []mesh.Type{mesh.Hex8, mesh.Hex20, mesh.Hex27, mesh.Wedge15, mesh.Tet10} {
		t.Run(kind.String(), func(t *testing.T) {
			m := tube(t, kind, 4)
			s := problem{mesh: m, law: law}.solve(t, planeStrain(widen))
			bore, err := m.NodeSet("xmin")
			check(t, err)
			reactions, total := s.Reactions(), 0.0
			for _, n := range bore {
				x := m.Nodes()[n]
				total += tensor.Vec(reactions[3*n:]).Dot(x.Sub(axis.Scale(x.Dot(axis))))
			}
			got := total / sectorAngle
			t.Logf("%.4f of the limit", got/limit)
			if !(math.Abs(got/limit-1) < 0.01) {
				t.Errorf("the pressure is %v, want %v within 1%%", got, limit)
			}
		})
	}
}

// Soil in a smooth ring is in uniaxial strain, however irregular the flat faces
// that stand for the ring. Their tilt of a few degrees is allowed a tenth of the stress.
func TestOedometerOnAnIrregularMesh(t *testing.T) {
	linear := meshtest.Cube(mesh.Tet4, 6)
	moveCorners(t, linear, func(x tensor.Vec) tensor.Vec {
		x = x.Add(jumble(x).Sub(x).Scale(0.7))
		sin, cos := math.Sincos(x[1] * sectorAngle)
		return tensor.Vec{(1 + x[0]) * cos, (1 + x[0]) * sin, x[2]}
	})
	quadratic, err := linear.Quadratic()
	check(t, err)
	for _, m := range []*mesh.Mesh{linear, quadratic} {
		conditions := []bc.Condition{modeltest.Fix("zmin", "z"), {Kind: bc.Rigid, Set: "zmax", Axes: [3]bool{2: true}}, modeltest.Pressure("zmax", 12)}
		conditions = append(conditions, rollers("xmin", "xmax", "ymin", "ymax")...)
		expectUniform(t, problem{mesh: m, law: elastic(t, 1000, 0.25)}.solve(t, conditions), "stress_xx", -4, 0.4)
	}
}
