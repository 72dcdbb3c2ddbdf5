package model

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// After returns the layout once some regions are removed and others added, and
// whether each element is newly placed. That is nil if nothing changes.
func (l Layout) After(m *mesh.Mesh, remove []string, add []Assignment) (next Layout, placed []bool, err error) {
	if remove == nil && add == nil {
		return l, nil, nil
	}
	next = Layout{Materials: slices.Clone(l.Materials), Regions: slices.Clone(l.Regions), Of: slices.Clone(l.Of)}
	for _, region := range remove {
		elements, err := m.Region(region)
		if err != nil {
			return l, nil, fmt.Errorf("remove: %w", err)
		}
		for _, e := range elements {
			next.Of[e] = Absent
		}
	}
	placed, err = next.assign(m, add)
	if err != nil {
		return l, nil, fmt.Errorf("add: %w", err)
	}
	if !slices.Contains(next.Used, true) {
		return l, nil, errors.New("remove: no element would be left")
	}
	if add == nil && slices.Equal(l.Of, next.Of) {
		return l, nil, nil
	}
	return next, placed, nil
}

// CheckPlaced returns an error if a material that is added cannot start without stress.
func (l *Layout) CheckPlaced(m *mesh.Mesh, placed []bool) error {
	var probe assembly.Probe
	tried := make([]bool, len(l.Materials))
	for e, i := range l.Of[:len(placed)] {
		if !placed[e] || tried[i] {
			continue
		}
		material := l.Materials[i]
		tried[i] = material.Pc == nil
		state := make([]float64, material.Law.StateSize())
		positions, _ := probe.Points(m, int32(e))
		for _, x := range positions {
			if err := material.Start(state, tensor.Sym{}, x); err != nil {
				return fmt.Errorf("add: %s cannot be placed free of stress: %w", DescribeElement(m, int32(e)), err)
			}
		}
	}
	return nil
}

// Construct gives the body the layout and the placed elements that After has found, and full integration to
// the restrained elements. It returns the change that this makes in the internal forces.
func (m *Model) Construct(plan Layout, placed []bool, restrained []int32) (change []float64, err error) {
	change = m.Space.NewVector()
	if placed == nil && restrained == nil {
		return change, nil
	}
	stored := m.ElasticEnergy()
	if restrained != nil {
		m.refine(restrained)
	}
	next := plan.within(m.Part)
	body, err := m.newBody(&next)
	if err != nil {
		return nil, err
	}
	for n := range int32(len(m.Mesh.Nodes())) {
		if placed != nil && !m.WholeLayout.HasNode(m.Whole, m.Part.WholeNode(n)) {
			clear(m.Now.Displacement[3*n : 3*n+3])
		}
	}
	var scratch pointScratch
	for whole := range int32(len(plan.Of)) {
		if placed != nil && placed[whole] {
			err = m.place(body, plan.Materials[plan.Of[whole]], whole, &scratch)
		} else if e := m.Part.Element(whole); e != partition.None && next.Of[e] != Absent {
			body.Inherit(m.Body, e)
		}
		if err != nil {
			return nil, err
		}
	}
	// What is removed takes its energy with it.
	m.WholeLayout, m.Layout, m.Body = plan, next, body
	stored -= m.ElasticEnergy()
	m.Now.Work.Internal, m.Now.Work.External = m.Now.Work.Internal-stored, m.Now.Work.External-stored
	body.CommittedForces(change)
	m.Now.Internal, change = change, m.Now.Internal
	vector.SetSum(change, m.Now.Internal, -1, change)
	return change, nil
}

// place starts an element of the whole mesh free of stress and strain, where its nodes now are.
func (m *Model) place(body *assembly.Body, material *Material, whole int32, w *pointScratch) error {
	if m.placedStrain == nil {
		m.placedStrain = map[int32][]tensor.Sym{}
	}
	if e := m.Part.Element(whole); e != partition.None {
		m.placedStrain[e] = slices.Clone(w.Strains(m.Mesh, e, m.Now.Displacement))
		m.Stability.reset(e)
	}
	positions, _ := w.Points(m.formulations.current, whole)
	for q, x := range positions {
		if err := material.Start(w.state(m.Part, body, material, whole, q), tensor.Sym{}, x); err != nil {
			return fmt.Errorf("add: %s: %w", DescribeElement(m.Whole, whole), err)
		}
	}
	return nil
}
