package model

import (
	"errors"
	"maps"
	"slices"

	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/tensor"
)

// Serialise stores or loads the converged state. The names are part of the checkpoint's format.
func (m *Model) Serialise(a dof.Archive) {
	m.Now.serialise(a)
	m.serialiseFormulations(a.Archive)
	a.Spread("states", m.Body.States(), m.OverPoints(m.StateSize))
	if m.Definition.Finite {
		a.Vector("moved", m.Body.Moved())
	}
	m.serialiseStability(a.Archive)
	m.serialisePlacedStrain(a.Archive)
}

func (s *State) serialise(a dof.Archive) {
	method := &s.Integrator
	a.Numbers("now", &s.Time, &s.LargestForce, &s.Kinetic, &s.Work.External, &s.Work.Internal, &s.Work.Damping)
	a.Numbers("method", &method.AlphaM, &method.AlphaF, &method.Beta, &method.Gamma, &method.TimeStep)
	a.Numbers("water", &s.Water.Level, &s.Water.UnitWeight)
	s.Water.Dry = slices.Clone(s.Water.Dry) // loading must not write into a stage's list
	a.Value("dry", &s.Water.Dry)
	a.OptionalFlags("strain_watch", &s.WarnedOfStrain, &s.Collapsed)
	a.Value("lumped", &s.Lumped)
	a.Vector("displacement", s.Displacement)
	a.Vector("internal", s.Internal)
	a.Vector("external", s.External)
	a.Vector("reaction", s.Reaction)
	a.OptionalVector("velocity", &s.Velocity)
	a.OptionalVector("inertial", &s.Inertial)
	a.OptionalVector("lead", &s.Lead)
	a.OptionalScalar("excess", &s.Excess)
	a.OptionalVector("following", &s.Following)
}

// serialiseStability leaves out the stress at a step's start, which the next step takes anew.
func (m *Model) serialiseStability(a *checkpoint.Archive) {
	const width = 8
	points := m.Stability.points
	if points == nil {
		return
	}
	flat := make([]float64, width*len(points))
	for i := range points {
		p := &points[i]
		*(*[width]float64)(flat[width*i:]) = [width]float64{
			p.BandNormal[0], p.BandNormal[1], p.BandNormal[2], p.Hill, p.Localization, p.Flutter, p.Achronicity, p.SecondOrderWork,
		}
	}
	a.Spread("stability", flat, m.OverPoints(func(int32) int { return width }))
	for i := 0; a.Loading() && i < len(points); i++ {
		p, v := &points[i], flat[width*i:]
		p.BandNormal, p.Hill, p.Localization, p.Flutter, p.Achronicity, p.SecondOrderWork = tensor.Vec(v), v[3], v[4], v[5], v[6], v[7]
	}
}

// serialisePlacedStrain lists each element's index in the whole mesh, and then its strains.
func (m *Model) serialisePlacedStrain(a *checkpoint.Archive) {
	if a.Loading() {
		m.loadPlacedStrain(a)
		return
	}
	if m.World.Max(float64(len(m.placedStrain))) == 0 {
		return
	}
	var flat []float64
	for _, e := range slices.Sorted(maps.Keys(m.placedStrain)) {
		flat = append(flat, float64(m.Part.WholeElement(e)))
		for _, strain := range m.placedStrain[e] {
			flat = append(flat, strain[:]...)
		}
	}
	placed := m.gatherFlags(func(e int32) bool { return m.placedStrain[e] != nil })
	a.Spread("placed", flat, m.Part.Elemental(func(e int32) int {
		if !placed[e] {
			return 0
		}
		return 1 + 6*m.Points(e)
	}))
}

func (m *Model) loadPlacedStrain(a *checkpoint.Archive) {
	m.placedStrain = map[int32][]tensor.Sym{}
	var strain tensor.Sym
	for next, index := a.Scan("placed"), []float64{0}; next(index); {
		whole := int32(index[0])
		fits := whole >= 0 && int(whole) < m.Whole.NumElements()
		for q := 0; fits && q < m.Points(whole); q++ {
			fits = next(strain[:])
			if e := m.Part.Element(whole); e != partition.None {
				m.placedStrain[e] = append(m.placedStrain[e], strain)
			}
		}
		if !fits {
			a.Fail("placed", errors.New("it does not fit the mesh"))
			return
		}
	}
}

// formulationArray is the checkpoint's array of a flag, 1 if the file's formulations are
// ignored, and then the restrained elements. Releases with one formulation stored none.
const formulationArray = "formulation"

// StoredFormulations returns whether a checkpoint was made without the formulations of the mesh's file,
// and the hex20 to which it had given full integration unasked.
func StoredFormulations(a *checkpoint.Archive) (ignored bool, restrained []int32) {
	var stored []float64
	a.Array(formulationArray, &stored)
	if stored == nil {
		return true, nil
	}
	for _, e := range stored[1:] {
		restrained = append(restrained, int32(e))
	}
	return stored[0] != 0, restrained
}

// serialiseFormulations comes before the states, whose number it sets.
func (m *Model) serialiseFormulations(a *checkpoint.Archive) {
	f := &m.formulations
	if !a.Loading() {
		stored := []float64{0}
		if f.ignored {
			stored[0] = 1
		}
		for _, e := range f.restrained {
			stored = append(stored, float64(e))
		}
		a.Array(formulationArray, &stored)
		return
	}
	_, restrained := StoredFormulations(a)
	if slices.Equal(restrained, f.restrained) {
		return
	}
	if !slices.IsSorted(restrained) {
		a.Fail(formulationArray, errors.New("it does not fit the mesh"))
		return
	}
	m.setRestrained(restrained)
	body, err := m.newBody(&m.Layout)
	a.Fail(formulationArray, err)
	if err == nil {
		m.Body = body
		m.layOutStability()
	}
}

// gatherFlags returns, for each element of the whole mesh, whether its owner flags it.
func (m *Model) gatherFlags(flagged func(e int32) bool) (flags []bool) {
	local := make([]float64, m.Mesh.NumElements())
	for e := range local {
		if flagged(int32(e)) {
			local[e] = 1
		}
	}
	EachNumber(m.Part.Elemental(func(int32) int { return 1 }), local, func(part []float64) {
		flags = slices.Grow(flags, len(part))
		for _, flag := range part {
			flags = append(flags, flag != 0)
		}
	})
	return flags
}

// EachNumber shows every rank the whole of an array that is spread as s says, or that is whole if s is nil.
func EachNumber(s *ranks.Spread, local []float64, visit func(part []float64)) {
	if s == nil {
		visit(local)
	} else {
		s.Walk(local, visit)
	}
}
