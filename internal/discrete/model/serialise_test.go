package model_test

import (
	"fmt"
	"slices"
	"testing"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestACheckpointHoldsTheWholeState(t *testing.T) {
	d := layers(t, mesh.Hex20)
	d.Stability = true
	m, loaded := modeltest.Start(t, d, nil), modeltest.Start(t, d, nil)
	termtest.Deform(t, m, termtest.Random(m, 1, 0.01))
	replace(t, m)
	replace(t, loaded)
	e := firstOf(m, "upper")
	termtest.Must(m.Construct(m.WholeLayout, nil, []int32{e}))
	termtest.Deform(t, m, termtest.Random(m, 2, 0.01))
	now := &m.Now
	for i, v := range []*[]float64{&now.Velocity, &now.Inertial, &now.Lead, &now.External, &now.Following, &now.Reaction} {
		*v = termtest.Random(m, uint64(3+i), 1)
	}
	now.Time, now.LargestForce, now.Kinetic, now.Work.Damping, now.Lumped, now.Collapsed = 1, 2, 3, 4, true, true
	now.Integrator, now.Water, now.Excess = model.Integrator{5, 6, 7, 8, 9}, model.Water{10, 11, []string{"upper"}}, now.Reaction[:len(m.Mesh.Nodes())]
	p := &m.Stability.Of(e)[26]
	p.BandNormal, p.Hill, p.Localization, p.Flutter, p.Achronicity, p.SecondOrderWork = tensor.Vec{1, 2, 3}, 4, 5, 6, 7, 8

	termtest.Copy(t, m.Space, loaded, m)
	if fmt.Sprint(loaded.Now) != fmt.Sprint(m.Now) || !slices.Equal(loaded.Stability.Of(e), m.Stability.Of(e)) {
		t.Error("the nodal state or the measures of stability differ")
	}
	termtest.AllNear(t, "the states", loaded.Body.States(), m.Body.States(), 0)
	if !slices.Equal(loaded.Strains(new(assembly.Probe), e), m.Strains(new(assembly.Probe), e)) {
		t.Error("the strains of a placed element differ")
	}
}

func TestStateSizeCountsWhatTheBodyStores(t *testing.T) {
	for _, finite := range []bool{false, true} {
		d := termtest.Layers(mesh.Hex8, 2, &model.Material{Law: termtest.Metal(constitutive.Constant(1))}, modeltest.Elastic(t, 1, 0))
		d.Finite, d.Formulations = finite, []model.RegionFormulation{{Region: "upper", Formulation: mesh.Incompatible}}
		m, sum := modeltest.Start(t, d, nil), 0
		for e := range int32(m.Whole.NumElements()) {
			sum += m.Points(e) * m.StateSize(e)
		}
		if sum != len(m.Body.States()) {
			t.Errorf("finite %v: %d numbers, of %d", finite, sum, len(m.Body.States()))
		}
	}
}

func TestASnapshotCanBeRestoredTwice(t *testing.T) {
	law := termtest.Metal(constitutive.Constant(0.01))
	m := modeltest.Start(t, termtest.Cube(mesh.Hex8, 1, law), nil)
	termtest.Deform(t, m, termtest.Random(m, 1, 0.1))
	snapshot, before := m.Snapshot(), fmt.Sprint(m.Now, m.Body.States())
	for range 2 {
		modeltest.Check(t, m.Body.Substitute([]constitutive.Material{termtest.Must(constitutive.Reduced(law, constitutive.Reduction{Factor: 2}))}))
		termtest.Deform(t, m, termtest.Random(m, 2, 0.1))
		m.Restore(snapshot)
		if fmt.Sprint(m.Now, m.Body.States()) != before || m.Body.Material(0) != law {
			t.Fatal("the state or the law is not as it was")
		}
	}
}
