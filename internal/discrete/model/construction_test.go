package model_test

import (
	"errors"
	"slices"
	"testing"

	"example.com/fem/assembly"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

var stretch = tensor.Mat{2: {2: 0.1}}

// replace gives the upper half a new material.
func replace(t *testing.T, m *model.Model) {
	t.Helper()
	plan, placed, err := m.WholeLayout.After(m.Whole, nil, []model.Assignment{{Region: "upper", Material: modeltest.Elastic(t, 10, 0)}})
	modeltest.Check(t, errors.Join(err, plan.CheckPlaced(m.Whole, placed)))
	termtest.Must(m.Construct(plan, placed, nil))
}

func TestRemovalTakesItsForcesAndItsEnergy(t *testing.T) {
	for size := 1; size <= 2; size++ {
		rankstest.Run(t, size, func(w *ranks.World) {
			m := modeltest.Start(t, layers(t, mesh.Hex8), w)
			u := termtest.Affine(m, stretch)
			termtest.Deform(t, m, u)
			termtest.Near(t, "the work of the change", m.Space.Dot(termtest.Remove(t, m, "upper"), u), -6*0.01/2, 1e-15)
			termtest.Near(t, "the work of what is left", m.Space.Dot(m.Now.Internal, u), 2*0.01/2, 1e-15)
			termtest.AllNear(t, "the energies", []float64{m.ElasticEnergy(), m.Now.Work.Internal, m.Now.Work.External}, []float64{0.005, 0.005, 0.005}, 1e-15)
			termtest.Near(t, "the change of a second removal", m.Space.Norm(termtest.Remove(t, m, "upper")), 0, 0)
		})
	}
}

func TestAddedElementsCountFromWhenTheyArePlaced(t *testing.T) {
	m := modeltest.Start(t, layers(t, mesh.Hex8), nil)
	termtest.Deform(t, m, termtest.Affine(m, stretch))
	termtest.Remove(t, m, "upper")
	replace(t, m)
	termtest.Near(t, "the greatest displacement, as new nodes have none", m.Space.Largest(m.Now.Displacement), 0.05, 1e-15)
	termtest.Deform(t, m, termtest.Affine(m, stretch))
	var probe assembly.Probe
	for region, want := range map[string][]float64{"lower": {0.2, 0.4}, "upper": {0.1, 1}} {
		e := firstOf(m, region)
		termtest.AllNear(t, "the strain and the stress of "+region, []float64{m.Strains(&probe, e)[0][2], m.Stress(e, 0)[2]}, want, 1e-14)
	}
	m.ResetDisplacement()
	termtest.Near(t, "the strain once reset", m.Strains(&probe, firstOf(m, "upper"))[0].Norm(), 0, 0)
}

func TestImpossibleConstructionIsRefused(t *testing.T) {
	m := modeltest.Start(t, layers(t, mesh.Hex8), nil)
	_, _, err := m.Layout.After(m.Whole, []string{"lower", "upper"}, nil)
	refuses(t, err, "no element would be left")
	_, _, err = m.Layout.After(m.Whole, []string{"nowhere"}, nil)
	refuses(t, err, "remove: ")
	plan, placed, err := m.Layout.After(m.Whole, nil, []model.Assignment{{Region: "upper", Material: &model.Material{Law: clay}}})
	modeltest.Check(t, err)
	refuses(t, plan.CheckPlaced(m.Whole, placed), "cannot be placed free of stress")
	if !slices.Equal(m.Layout.Of, modeltest.Start(t, layers(t, mesh.Hex8), nil).Layout.Of) {
		t.Errorf("planning has changed the layout to %v", m.Layout.Of)
	}
}

func TestHex20AreInARowUnlessStiffNeighboursRestrainTwoAxes(t *testing.T) {
	for _, c := range []struct {
		cells [3]int
		upper float64 // Young's modulus
		rows  int
	}{{[3]int{1, 1, 2}, 1, 2}, {[3]int{2, 1, 2}, 0.01, 0}, {[3]int{2, 1, 2}, 1e-4, 2}} {
		d := termtest.Layers(mesh.Hex8, 2, modeltest.Elastic(t, 1, 0), modeltest.Elastic(t, c.upper, 0))
		d.Mesh, d.Materials[0].Region = termtest.Must(mesh.Box(mesh.BoxSettings{Size: tensor.Vec{1, 1, 1}, Cells: c.cells, Element: mesh.Hex20})), "all"
		modeltest.Check(t, d.Mesh.SelectRegion("upper", func(x tensor.Vec) (bool, error) { return x[2] > 0.5, nil }))
		m := modeltest.Start(t, d, nil)
		if rows := m.SingleRows(&m.WholeLayout); len(rows) != c.rows || c.upper < 1 && c.rows > 0 && rows[0] != firstOf(m, "all") {
			t.Errorf("%+v: got %v", c, rows)
		}
	}
}

func TestFullIntegrationKeepsTheStateOfAPlacedElement(t *testing.T) {
	d := layers(t, mesh.Hex20)
	d.Stability = true
	m := modeltest.Start(t, d, nil)
	bend := termtest.Nodal(m, func(x tensor.Vec) tensor.Vec { return tensor.Vec{2: 0.1 * x[0] * x[2]} })
	termtest.Deform(t, m, bend)
	replace(t, m)
	termtest.Deform(t, m, bend)
	e := firstOf(m, "upper")
	termtest.Near(t, "the change of force", m.Space.Norm(termtest.Must(m.Construct(m.WholeLayout, nil, []int32{e}))), 0, 1e-14)
	positions, _ := new(assembly.Probe).Points(m.Mesh, e)
	if len(positions) != 27 || len(m.Stability.Of(e)) != 27 {
		t.Fatalf("it has %d points", len(positions))
	}
	for q, strain := range m.Strains(new(assembly.Probe), e) {
		termtest.Near(t, "the strain", strain[2], 0.1*positions[q][0], 1e-14)
	}
}

func TestTheDecksFormulationHoldsOverTheFiles(t *testing.T) {
	d := layers(t, mesh.Hex20)
	d.Mesh = d.Mesh.WithFormulations(func(int32) mesh.Formulation { return mesh.FullIntegration })
	d.Formulations = []model.RegionFormulation{{Region: "upper", Formulation: mesh.DefaultFormulation}}
	m := termtest.Must(model.New(d, nil, modeltest.Quiet{}))
	lower, upper := firstOf(m, "lower"), firstOf(m, "upper")
	if m.Points(lower) != 27 || m.Points(upper) != 8 || !m.FormulatedByFile() {
		t.Errorf("the layers have %d and %d points", m.Points(lower), m.Points(upper))
	}
	modeltest.Check(t, m.IgnoreFileFormulations())
	if m.Points(lower) != 8 || m.FormulatedByFile() {
		t.Errorf("the lower layer still has %d points", m.Points(lower))
	}
}
