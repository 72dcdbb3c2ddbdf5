package post

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// bent returns a body with the strain zz = x, whose lower half has E = 2 and upper half E = 6.
func bent(t *testing.T, kind mesh.Type, w *ranks.World) *View {
	t.Helper()
	m := modeltest.Start(t, termtest.Layers(kind, 2, modeltest.Elastic(t, 2, 0), modeltest.Elastic(t, 6, 0)), w)
	termtest.Deform(t, m, termtest.Nodal(m, func(x tensor.Vec) tensor.Vec { return tensor.Vec{-x[2] * x[2] / 2, 0, x[0] * x[2]} }))
	return NewView(m)
}

func at(v *View, field string, x tensor.Vec) float64 { return termtest.Must(v.At(field, x)).At[0] }

func meanOf(v *View, field, set string) float64 { return termtest.Must(v.Mean(field, set)).At[0] }

func TestALinearStressIsRecoveredEverywhere(t *testing.T) {
	for _, kind := range []mesh.Type{mesh.Hex20, mesh.Tet10} {
		v := bent(t, kind, nil)
		rapid.Check(t, func(r *rapid.T) {
			var x tensor.Vec
			for i := range x {
				x[i] = float64(rapid.IntRange(0, 9).Draw(r, "ninths")) / 9
			}
			stress := 2 * x[0]
			if x[2] > 0.5 {
				stress *= 3
			}
			for field, want := range map[string]float64{"stress_zz": stress, "p": -stress / 3, "q": stress, "strain_zz": x[0], "displacement_z": x[0] * x[2]} {
				if got := at(v, field, x); math.Abs(got-want) > 1e-9 {
					r.Fatalf("%v: %s is %g, want %g", kind, field, got, want)
				}
			}
		})
	}
}

func TestQueriesOverSetsAreAlikeOnAnyRanks(t *testing.T) {
	for size := 1; size <= 3; size++ {
		rankstest.Run(t, size, func(w *ranks.World) {
			v := bent(t, mesh.Hex20, w)
			termtest.Near(t, "the stress at a point", at(v, "stress_zz", tensor.Vec{0.3, 0.5, 0.9}), 1.8, 1e-10)
			termtest.Near(t, "the mean stress of the volume", meanOf(v, "stress_zz", "all"), 2, 1e-13)
			termtest.Near(t, "the mean stress of a face", meanOf(v, "stress_zz", "xmax"), 4, 1e-13)
			termtest.Near(t, "the mean displacement", meanOf(v, "displacement_x", "all"), -1.0/6, 1e-13)
			termtest.Near(t, "the greatest stress on a face", termtest.Must(v.Max("stress_zz", "zmin")), 2, 1e-13)
			termtest.Near(t, "the greatest stress at a Gauss point", termtest.Must(v.Max("stress_zz", "upper")), 6*(3+1/math.Sqrt(3))/4, 1e-13)
			termtest.Near(t, "the least displacement", termtest.Must(v.Min("displacement_x", "all")), -0.5, 0)
			v.model.Now.Reaction = v.model.Now.Internal
			termtest.Near(t, "the reaction", termtest.Must(v.Reaction("zmax"))[2], 3, 1e-13)
		})
	}
}

func TestShearsAreTensorComponents(t *testing.T) {
	m := modeltest.Start(t, modeltest.Uniform(meshtest.Mixed(2), modeltest.Elastic(t, 2, 0)), nil)
	termtest.Deform(t, m, termtest.Affine(m, tensor.Mat{{1, 8, 12}, {0, 2, 10}, {2: 3}}))
	for field, factor := range map[string]float64{"strain": 1, "stress": 2} {
		for i, component := range []string{"xx", "yy", "zz", "xy", "yz", "xz"} {
			termtest.Near(t, field+"_"+component, at(NewView(m), field+"_"+component, tensor.Vec{0.9, 0.2, 0.4}), factor*float64(i+1), 1e-12)
		}
	}
}

func TestPorePressureIsHydrostaticPlusExcess(t *testing.T) {
	soil, concrete := modeltest.Elastic(t, 1, 0), modeltest.Elastic(t, 1, 0)
	soil.Permeability, concrete.Biot = new(1.0), new(0.0)
	d := termtest.Layers(mesh.Hex8, 2, soil, concrete)
	d.Gravity[2] = -10
	m := modeltest.Start(t, d, nil)
	m.Now.Water, m.Now.Excess = model.Water{Level: 2, UnitWeight: 10}, slices.Repeat([]float64{3}, len(m.Mesh.Nodes()))
	termtest.Near(t, "that in the soil", meanOf(NewView(m), "pore_pressure", "lower"), 17.5+3, 1e-12)
	termtest.Near(t, "that in the concrete", meanOf(NewView(m), "pore_pressure", "upper"), 0, 0)
}

func TestAQueryInRemovedElementsGivesZeroAndAWarning(t *testing.T) {
	v := bent(t, mesh.Hex20, nil)
	termtest.Remove(t, v.model, "upper")
	got := []float64{at(v, "q", tensor.Vec{1, 1, 1}), meanOf(v, "q", "upper"), termtest.Must(v.Max("q", "zmax"))}
	termtest.AllNear(t, "the queries", got, make([]float64, 3), 0)
	if remarks := v.model.Log.Remarks(); len(remarks) != 3 || !modeltest.Said(v.model, "in removed elements") {
		t.Errorf("got %v", remarks)
	}
}

func TestBadQueriesSayWhatIsWrong(t *testing.T) {
	v := bent(t, mesh.Hex8, nil)
	failure := func(_ any, err error) error { return err }
	for words, err := range map[string]error{
		"outside the mesh":       failure(v.At("q", tensor.Vec{2})),
		`"stress"`:               failure(v.At("stres", tensor.Vec{})),
		`no component "zx"`:      failure(v.At("stress_zx", tensor.Vec{})),
		"needs stability = true": failure(v.Mean("hill", "all")),
		"nowhere":                failure(v.Mean("q", "nowhere")),
		"is not a scalar":        failure(v.Max("stress", "all")),
		`"flutter" needs`:        v.HasFields([]string{"q", "flutter"}),
	} {
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestMeasuresOfStabilityAreNotExtrapolated(t *testing.T) {
	d := termtest.Cube(mesh.Hex8, 1, lawtest.Orthotropic())
	d.Stability = true
	v := NewView(modeltest.Start(t, d, nil))
	points := v.model.Stability.Of(0)
	points[2].Localization, points[2].BandNormal = 0.1, tensor.Vec{0.6, 0.8}
	points[5].Localization, points[5].BandNormal = 0.5, tensor.Vec{2: 1}
	grid := termtest.Must(v.Grid([]string{"localization", "band_normal"}))
	termtest.Near(t, "the least in the file", slices.Min(grid.PointFields[0].Values), 0.1, 0)
	for p, x := range grid.Points {
		termtest.Near(t, "the query", at(v, "localization", x), grid.PointFields[0].Values[p], 1e-12)
		termtest.AllNear(t, "the normal", []float64{at(v, "band_normal_x", x), grid.PointFields[1].Values[3*p+1]}, []float64{0.6, 0.8}, 0)
	}
}

func TestAnInnerFaceCountsOnceInAMean(t *testing.T) {
	soil := modeltest.Elastic(t, 1, 0)
	d := termtest.Layers(mesh.Hex8, 2, soil, soil)
	modeltest.Check(t, d.Mesh.SelectSurface("levels", func(x tensor.Vec) (bool, error) { return x[2] == 0.5 || x[2] == 1, nil }))
	m := modeltest.Start(t, d, nil)
	termtest.Deform(t, m, termtest.Nodal(m, func(x tensor.Vec) tensor.Vec { return tensor.Vec{2: math.Floor(x[2])} }))
	termtest.Near(t, "the mean", meanOf(NewView(m), "displacement_z", "levels"), 0.5, 1e-14)
}
