package diagnose

import (
	"slices"
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/linsolve"
)

func TestAFreeMotionIsNamed(t *testing.T) {
	m := modeltest.Start(t, cube(1, metal(0)), nil)
	for axes, words := range map[string]string{"xyz": "", "xz": "the body is not held: it is free to"} {
		schedule, _ := modeltest.Schedule(t, m, modeltest.Fix("zmin", axes))
		if err := CheckSupported(m.Whole, &m.WholeLayout, schedule); (err == nil) != (words == "") || err != nil && !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", axes, err)
		}
	}
}

func TestDoubtfulGroundWarns(t *testing.T) {
	permeability := new(1.0)
	for _, c := range []struct {
		material model.Material
		water    float64
		words    string
	}{
		{model.Material{Density: 2, Permeability: permeability}, 19, ""},
		{model.Material{Permeability: permeability}, 0, "weighs nothing"},
		{model.Material{Density: 2, Permeability: permeability}, 21, "lighter than the water"},
		{model.Material{Density: 2, Permeability: permeability, Biot: new(0.5)}, 21, ""},
		{model.Material{Density: 2, DefaultDilation: true}, 10, "drains nothing"},
		{model.Material{Density: 2, Permeability: permeability, DefaultDilation: true}, 10, "dilation was left at the default"},
	} {
		c.material.Law = soil(30, 30)
		d := cube(1, nil)
		d.Materials[0].Material, d.Gravity[2] = &c.material, -10
		m := modeltest.Start(t, d, nil)
		WarnOfGravity(m)
		WarnOfWater(m, &m.WholeLayout, &model.Water{UnitWeight: c.water}, "")
		WarnOfDrains(m, &m.WholeLayout, []bc.Condition{modeltest.Fix("zmin", "z"), {Kind: bc.Drained, Set: "zmax"}})
		WarnOfDilation(m, &m.WholeLayout)
		wantSaid(t, m, c.words)
		if err := CheckWater(m, &model.Water{Dry: []string{"pit"}}); err == nil || !strings.HasPrefix(err.Error(), "water.dry") {
			t.Error(err)
		}
	}
}

func TestOnlySoilUnderMultigridMayGrowByAFactor(t *testing.T) {
	growth := func(law constitutive.Material, s linsolve.Settings) int64 {
		size, err := MeasureSize(modeltest.Start(t, cube(6, law), nil), slices.Values([]linsolve.Settings{s}))
		modeltest.Check(t, err)
		return size.Growth
	}
	multigrid := linsolve.Settings{Preconditioner: linsolve.AMG, Symmetric: true}
	const unknowns, band = 3 * 7 * 7 * 7, 3 * 7 * 7
	// No order of a cube escapes one dense cross-section, and none needs a dense factor.
	half := growth(soil(30, 30), multigrid)
	if half < 4*band*band/2 || half > 4*unknowns*unknowns/2 {
		t.Errorf("a symmetric factor takes %d bytes", half)
	}
	if both := growth(soil(30, 0), linsolve.Settings{Preconditioner: linsolve.AMG}); both <= half || both > 2*half {
		t.Errorf("two triangles take %d bytes, and one %d", both, half)
	}
	if steel, direct := growth(metal(0), multigrid), growth(soil(30, 30), linsolve.Settings{Preconditioner: linsolve.Factor}); steel != 0 || direct != 0 {
		t.Errorf("metal may grow by %d bytes, and a whole factor by %d", steel, direct)
	}
}

func TestTheSizeCountsTheModelAndAHugeOneIsRefused(t *testing.T) {
	m := modeltest.Start(t, cube(3, metal(0)), nil)
	bare, err := MeasureSize(m, func(func(linsolve.Settings) bool) {})
	modeltest.Check(t, err)
	size, err := MeasureSize(m, func(yield func(linsolve.Settings) bool) { yield(linsolve.Settings{}) })
	modeltest.Check(t, err)
	if size.Elements != 27 || size.Nodes != 64 || size.Unknowns != 192 || size.Memory <= bare.Memory {
		t.Errorf("%+v, and %d bytes with no solver", size, bare.Memory)
	}
	modeltest.Check(t, CheckFits(m, size))
	size.Memory = 1 << 60
	if err := CheckFits(m, size); err == nil || !strings.Contains(err.Error(), "a model of 192 unknowns") {
		t.Error(err)
	}
}
