package analysis

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/mesh"
)

// RegionFormulation gives a formulation to those elements of a region that it fits.
type RegionFormulation struct {
	Region      string
	Formulation mesh.Formulation
}

// formulations says which formulation each element has. A model's whole mesh has only
// the default ones, so that what a checkpoint samples on it never changes.
type formulations struct {
	declared   *mesh.Mesh // the whole, as its file and the deck would have it
	fromFile   bool       // the file has a say in that
	passedOver bool       // it has lost its say to a checkpoint that was made without
	restrained []int32    // the hex20 that have since been found to hourglass, in order
	formed     *mesh.Mesh // the whole, as it is now
}

// declareFormulations lays the deck's formulations over those of the mesh's file.
func (m *Model) declareFormulations(file *mesh.Mesh) error {
	given, f := m.definition.Formulations, &m.formulations
	regions := make([]string, len(given))
	for i, g := range given {
		regions[i] = g.Region
		if err := g.check(file); err != nil {
			return fmt.Errorf("formulation: %w", err)
		}
	}
	chosen, err := chooseRegions(file, regions)
	if err != nil {
		return fmt.Errorf("formulation: %w", err)
	}
	// Where a named region's formulation does not fit an element, that of all may.
	general := int32(slices.IndexFunc(regions, func(region string) bool {
		name, _ := file.Canonical(region)
		return name == everything
	}))
	f.declared = file.WithFormulations(func(e int32) mesh.Formulation {
		kind, _ := file.Element(e)
		for _, i := range [...]int32{chosen[e], general} {
			if i != absent && given[i].Formulation.Fits(kind) {
				return given[i].Formulation
			}
		}
		f.fromFile = f.fromFile || file.Formulation(e) != mesh.DefaultFormulation
		return file.Formulation(e)
	})
	m.whole = file.WithFormulations(func(int32) mesh.Formulation { return mesh.DefaultFormulation })
	m.restrain(nil)
	for e := range int32(file.NumElements()) {
		if f.declared.Formulation(e) == mesh.FullIntegration && file.Overcurved(e) {
			return fmt.Errorf("%s is inside out at one of the 27 points of full integration; mend the mesh there, "+
				`or give its region formulation = "default"`, describeElement(file, e))
		}
	}
	return nil
}

func (g RegionFormulation) check(m *mesh.Mesh) error {
	elements, err := m.Region(g.Region)
	fits := func(e int32) bool {
		kind, _ := m.Element(e)
		return g.Formulation.Fits(kind)
	}
	if err != nil || slices.ContainsFunc(elements, fits) {
		return err
	}
	wanted := mesh.Hex8
	if g.Formulation == mesh.FullIntegration {
		wanted = mesh.Hex20
	}
	kind, _ := m.Element(elements[0])
	return fmt.Errorf("%q is for %v elements, but the region %q has none: its first is a %v", g.Formulation, wanted, g.Region, kind)
}

// restrain sets the hex20 that take full integration unasked. The body must then be made anew.
func (m *Model) restrain(elements []int32) {
	f := &m.formulations
	f.restrained = elements
	f.formed = f.declared.WithFormulations(func(e int32) mesh.Formulation {
		if _, found := slices.BinarySearch(elements, e); found {
			return mesh.FullIntegration
		}
		return f.declared.Formulation(e)
	})
	m.part.Formulate(f.formed)
	m.mesh = m.part.Mesh
}

// reference returns an element's reference element, with its integration points.
func reference(m *mesh.Mesh, e int32) *element.Shape {
	kind, _ := m.Element(e)
	return m.Formulation(e).Shape(kind)
}

// formulationArray is the checkpoint's array of a flag, 1 if the file's formulations are
// passed over, and then the restrained elements. Releases with one formulation stored none.
const formulationArray = "formulation"

func storedFormulations(a *checkpoint.Archive) (passedOver bool, restrained []int32) {
	var stored []float64
	if a.Array(formulationArray, &stored); stored == nil {
		return true, nil
	}
	for _, e := range stored[1:] {
		restrained = append(restrained, int32(e))
	}
	return stored[0] != 0, restrained
}

// takeStoredFormulations passes over the formulations of the mesh's file, if the checkpoints to resume from did.
func (m *Model) takeStoredFormulations() error {
	f, keeper := &m.formulations, m.journal.keeper
	if keeper == nil || !f.fromFile {
		return nil
	}
	for _, span := range keeper.Earlier(0) {
		a, err := keeper.Open(span)
		if err != nil {
			return err
		}
		if a == nil {
			continue
		}
		if f.passedOver, _ = storedFormulations(a); !f.passedOver {
			return nil
		}
		m.warnOnce(m.definition.Origin, "the checkpoint was made with C3D8I and C3D8R read as C3D8, and C3D20 as C3D20R, so the model "+
			"goes on with those elements; C3D8 is far too stiff in bending, so run without --resume for the elements that the file names")
		f.fromFile = false
		return m.declareFormulations(m.whole)
	}
	return nil
}

// keepFormulations comes before the states, whose number it sets.
func (m *Model) keepFormulations(a *checkpoint.Archive) {
	f := &m.formulations
	if !a.Loading() {
		stored := []float64{0}
		if f.passedOver {
			stored[0] = 1
		}
		for _, e := range f.restrained {
			stored = append(stored, float64(e))
		}
		a.Array(formulationArray, &stored)
		return
	}
	_, restrained := storedFormulations(a)
	if slices.Equal(restrained, f.restrained) {
		return
	}
	if !slices.IsSorted(restrained) {
		a.Fail(formulationArray, errors.New("it does not fit the mesh"))
		return
	}
	m.restrain(restrained)
	body, err := m.newBody(&m.layout)
	if a.Fail(formulationArray, err); err == nil {
		m.body = body
		m.layOutWatch()
	}
}

// markFormulations returns no mark if all are the default, as in the releases that had no others.
func (m *Model) markFormulations() []checkpoint.Mark {
	var list []int32
	for e := range int32(m.whole.NumElements()) {
		if f := m.formulations.declared.Formulation(e); f != mesh.DefaultFormulation {
			list = append(list, e)
		}
	}
	if list == nil {
		return nil
	}
	k := checkpoint.NewMarker("the elements' formulation")
	k.Indices(list) // each type has one besides the default
	return []checkpoint.Mark{k.Mark()}
}
