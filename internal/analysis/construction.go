package analysis

import (
	"fmt"
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// after returns the layout once a stage has removed and added its regions, and
// whether each element is newly placed. That is nil if nothing changes.
func (l layout) after(m *mesh.Mesh, stage *Stage) (next layout, placed []bool, err error) {
	if stage.Remove == nil && stage.Add == nil {
		return l, nil, nil
	}
	next = layout{materials: slices.Clone(l.materials), regions: slices.Clone(l.regions), of: slices.Clone(l.of)}
	for _, region := range stage.Remove {
		elements, err := m.Region(region)
		if err != nil {
			return l, nil, fmt.Errorf("remove: %w", err)
		}
		for _, e := range elements {
			next.of[e] = absent
		}
	}
	if placed, err = next.assign(m, stage.Add); err != nil {
		return l, nil, fmt.Errorf("add: %w", err)
	}
	if !slices.Contains(next.used, true) {
		return l, nil, fmt.Errorf("remove: no element would be left")
	}
	if stage.Add == nil && slices.Equal(l.of, next.of) {
		return l, nil, nil
	}
	return next, placed, nil
}

// checkPlaced returns an error if a material that is added cannot start without stress.
func (l *layout) checkPlaced(m *mesh.Mesh, placed []bool) error {
	var probe assembly.Probe
	tried := make([]bool, len(l.materials))
	for e, i := range l.of[:len(placed)] {
		if !placed[e] || tried[i] {
			continue
		}
		material := l.materials[i]
		tried[i] = material.Pc == nil
		state := make([]float64, material.Law.StateSize())
		positions, _ := probe.Points(m, int32(e))
		for _, x := range positions {
			if err := material.Start(state, tensor.Sym{}, x); err != nil {
				return fmt.Errorf("add: %s cannot be placed free of stress: %w", describeElement(m, int32(e)), err)
			}
		}
	}
	return nil
}

// construct removes and adds a stage's regions, restrains what would hourglass in
// it, and returns the change that this makes in the internal forces.
func (m *Model) construct(stage *Stage) (change []float64, err error) {
	change = m.newVector()
	plan, placed, err := m.plan.after(m.whole, stage)
	if err != nil {
		return change, err
	}
	restrained := m.findRestraint(stage, &plan)
	if placed == nil && restrained == nil {
		return change, nil
	}
	stored := m.elasticEnergy()
	if restrained != nil {
		m.refine(restrained)
	}
	next := plan.within(m.part)
	body, err := m.newBody(&next)
	if err != nil {
		return nil, err
	}
	for n := range int32(len(m.mesh.Nodes())) {
		if placed != nil && !m.plan.hasNode(m.whole, m.part.WholeNode(n)) {
			clear(m.now.displacement[3*n : 3*n+3])
		}
	}
	var scratch pointScratch
	for whole := range int32(len(plan.of)) {
		if placed != nil && placed[whole] {
			err = m.place(body, plan.materials[plan.of[whole]], whole, &scratch)
		} else if e := m.part.Element(whole); e != partition.None && next.of[e] != absent {
			body.Inherit(m.body, e)
		}
		if err != nil {
			return nil, err
		}
	}
	// What is removed takes its energy with it.
	m.plan, m.layout, m.body, m.linear = plan, next, body, nil
	stored -= m.elasticEnergy()
	m.now.work.internal, m.now.work.external = m.now.work.internal-stored, m.now.work.external-stored
	body.CommittedForces(change)
	m.now.internal, change = change, m.now.internal
	setSum(change, m.now.internal, -1, change)
	return change, nil
}

// place starts an element of the whole mesh free of stress and strain, where its nodes now are.
func (m *Model) place(body *assembly.Body, material *Material, whole int32, w *pointScratch) error {
	if m.placedStrain == nil {
		m.placedStrain = map[int32][]tensor.Sym{}
	}
	if e := m.part.Element(whole); e != partition.None {
		m.placedStrain[e] = slices.Clone(w.Strains(m.mesh, e, m.now.displacement))
		m.watch.forget(e)
	}
	positions, _ := w.Points(m.formulations.formed, whole)
	for q, x := range positions {
		if err := material.Start(w.state(m.part, body, material, whole, q), tensor.Sym{}, x); err != nil {
			return fmt.Errorf("add: %s: %w", describeElement(m.whole, whole), err)
		}
	}
	return nil
}

func (m *Model) resetDisplacement() {
	clear(m.now.displacement)
	m.placedStrain = nil
	m.body.ResetModes()
}
