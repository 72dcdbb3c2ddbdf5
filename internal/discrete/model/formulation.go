package model

import (
	"fmt"
	"slices"

	"example.com/fem/internal/discrete/element"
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
	fromFile   bool       // the file chooses some of those
	ignored    bool       // the file's choices are ignored, as they were in the checkpoint that is resumed
	restrained []int32    // the hex20 that have since been found to hourglass, in order
	current    *mesh.Mesh // the whole, as it is now
}

// declareFormulations lays the deck's formulations over those of the mesh's file.
func (m *Model) declareFormulations(file *mesh.Mesh) error {
	given, f := m.Definition.Formulations, &m.formulations
	regions := make([]string, len(given))
	for i, g := range given {
		regions[i] = g.Region
		if err := g.check(file); err != nil {
			return fmt.Errorf("formulation: %w", err)
		}
	}
	chosen, err := ChooseRegions(file, regions)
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
			if i != Absent && given[i].Formulation.Fits(kind) {
				return given[i].Formulation
			}
		}
		f.fromFile = f.fromFile || file.Formulation(e) != mesh.DefaultFormulation
		return file.Formulation(e)
	})
	m.Whole = file.WithFormulations(func(int32) mesh.Formulation { return mesh.DefaultFormulation })
	m.setRestrained(nil)
	for e := range int32(file.NumElements()) {
		if f.declared.Formulation(e) == mesh.FullIntegration && file.Overcurved(e) {
			return fmt.Errorf("%s is inside out at one of the 27 points of full integration; mend the mesh there, "+
				`or give its region formulation = "default"`, DescribeElement(file, e))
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

// setRestrained sets the hex20 that take full integration unasked. The body must then be made anew.
func (m *Model) setRestrained(elements []int32) {
	f := &m.formulations
	f.restrained = elements
	f.current = f.declared.WithFormulations(func(e int32) mesh.Formulation {
		if _, found := slices.BinarySearch(elements, e); found {
			return mesh.FullIntegration
		}
		return f.declared.Formulation(e)
	})
	m.Part.Formulate(f.current)
	m.Mesh = m.Part.Mesh
}

// Reference returns an element's reference element, with its integration points.
func Reference(m *mesh.Mesh, e int32) *element.Shape {
	kind, _ := m.Element(e)
	return m.Formulation(e).Shape(kind)
}

// Declared returns the whole mesh with the formulations that its file and the deck ask for.
func (m *Model) Declared() *mesh.Mesh { return m.formulations.declared }

// FormulatedByFile reports whether the mesh's file chooses the formulation of some element.
func (m *Model) FormulatedByFile() bool { return m.formulations.fromFile }

// IgnoreFileFormulations keeps only the deck's formulations. It must come before Start.
func (m *Model) IgnoreFileFormulations() error {
	m.formulations.fromFile, m.formulations.ignored = false, true
	return m.declareFormulations(m.Whole)
}
