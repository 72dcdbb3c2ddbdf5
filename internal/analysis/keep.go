package analysis

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/tensor"
)

// Each keep method stores or loads, as the archive does. The names are part of the checkpoint's format.

// keep covers the converged state, and what the history has gained since a place.
func (m *Model) keep(a *checkpoint.Archive, since bookmark) {
	m.now.keep(a, m.part.Nodal())
	m.keepFormulations(a)
	a.Spread("states", m.body.States(), m.overPoints(m.stateSize))
	if m.definition.Finite {
		a.Spread("moved", m.body.Moved(), m.part.Nodal())
	}
	m.keepWatch(a)
	m.keepPlacedStrain(a)
	for i := range m.history {
		column := &m.history[i].Values
		var rows []float64
		if !a.Loading() {
			rows = (*column)[since.rows:]
		}
		if a.Array("history."+strconv.Itoa(i), &rows); a.Loading() {
			*column = append((*column)[:since.rows:since.rows], rows...)
		}
	}
}

func (e *equilibrium) keep(a *checkpoint.Archive, nodal *ranks.Spread) {
	a.Numbers("now", &e.time, &e.largestForce, &e.kinetic, &e.work.external, &e.work.internal, &e.work.damping)
	a.Numbers("method", &e.method.alphaM, &e.method.alphaF, &e.method.beta, &e.method.gamma, &e.method.timeStep)
	a.Numbers("water", &e.water.Level, &e.water.UnitWeight)
	e.water.Dry = slices.Clone(e.water.Dry) // it is a stage's own
	a.Value("dry", &e.water.Dry)
	keepFlags(a, "strain_watch", &e.warnedOfStrain, &e.collapsed)
	a.Value("lumped", &e.lumped)
	a.Spread("displacement", e.displacement, nodal)
	a.Spread("internal", e.internal, nodal)
	a.Spread("external", e.external, nodal)
	a.Spread("reaction", e.reaction, nodal)
	a.SpreadArray("velocity", &e.velocity, nodal)
	a.SpreadArray("inertial", &e.inertial, nodal)
	a.SpreadArray("lead", &e.lead, nodal)
	a.Array("excess", &e.excess)
	a.SpreadArray("following", &e.following, nodal)
}

func (m *Model) keepWatch(a *checkpoint.Archive) {
	w := &m.watch
	w.findings = slices.Clone(w.findings)
	a.Value("findings", &w.findings)
	a.Value("reported", &w.reported)
	if w.points == nil {
		return
	}
	// The stress at a step's start is left out, as the next step takes it anew.
	const width = 8
	flat := make([]float64, width*len(w.points))
	for i := range w.points {
		p := &w.points[i]
		*(*[width]float64)(flat[width*i:]) = [width]float64{
			p.BandNormal[0], p.BandNormal[1], p.BandNormal[2], p.Hill, p.Localization, p.Flutter, p.Achronicity, p.secondOrderWork,
		}
	}
	a.Spread("stability", flat, m.overPoints(func(int32) int { return width }))
	for i := 0; a.Loading() && i < len(w.points); i++ {
		p, v := &w.points[i], flat[width*i:]
		p.BandNormal, p.Hill, p.Localization, p.Flutter, p.Achronicity, p.secondOrderWork = tensor.Vec(v), v[3], v[4], v[5], v[6], v[7]
	}
}

// keepPlacedStrain lists each element's index in the whole mesh, and then its strains.
func (m *Model) keepPlacedStrain(a *checkpoint.Archive) {
	if a.Loading() {
		m.loadPlacedStrain(a)
		return
	}
	if m.world.Max(float64(len(m.placedStrain))) == 0 {
		return
	}
	var flat []float64
	for _, e := range slices.Sorted(maps.Keys(m.placedStrain)) {
		flat = append(flat, float64(m.part.WholeElement(e)))
		for _, strain := range m.placedStrain[e] {
			flat = append(flat, strain[:]...)
		}
	}
	placed := m.wholeMarks(func(e int32) bool { return m.placedStrain[e] != nil })
	a.Spread("placed", flat, m.part.Elemental(func(e int32) int {
		if !placed[e] {
			return 0
		}
		return 1 + 6*m.points(e)
	}))
}

func (m *Model) loadPlacedStrain(a *checkpoint.Archive) {
	m.placedStrain = map[int32][]tensor.Sym{}
	var strain tensor.Sym
	for next, index := a.Scan("placed"), []float64{0}; next(index); {
		whole := int32(index[0])
		fits := whole >= 0 && int(whole) < m.whole.NumElements()
		for q := 0; fits && q < m.points(whole); q++ {
			fits = next(strain[:])
			if e := m.part.Element(whole); e != partition.None {
				m.placedStrain[e] = append(m.placedStrain[e], strain)
			}
		}
		if !fits {
			a.Fail("placed", errors.New("it does not fit the mesh"))
			return
		}
	}
}

// keep covers what a stage carries from one step to the next.
func (r *stageRun) keep(a *checkpoint.Archive) {
	a.Value("step", &r.step)
	keepNewer(a, "watched_movement", &r.watchedMovement)
	a.Value("step_begun", &r.stepBegun)
	if r.loadPart != nil {
		a.Numbers("load_part", r.loadPart)
	}
	r.newton.keep(a)
}

func (n *newton) keep(a *checkpoint.Archive) {
	nodal := n.run.part.Nodal()
	n.reached.keep(a, "reached.", nodal)
	n.target.keep(a, "target.", nodal)
	a.Value("iterations", &n.iterations)
	a.Value("failures", &n.failures)
	a.Value("damped", &n.damping.on)
	a.Numbers("newton", &n.reference, &n.damping.rate, &n.damping.floor)
	keepNewer(a, "largest_load", &n.largestLoad)
	a.SpreadArray("predictor.increment", &n.predictor.increment, nodal)
	a.SpreadArray("predictor.force", &n.predictor.force, nodal)
	a.SpreadArray("predictor.motion", &n.predictor.motion, nodal)
	if in := n.inertia; in != nil {
		a.Numbers("inertia", &in.timeStep)
		a.Spread("inertia.acceleration", in.acceleration, nodal)
		a.Spread("inertia.shifted", in.shifted, nodal)
		a.Spread("inertia.jerk", in.jerk, nodal)
		a.Spread("inertia.damping", in.dampingForce, nodal)
	}
	if n.seepage != nil && n.seepage.trapped != nil {
		a.Fixed("trapped", n.seepage.trapped.committed)
	}
}

func (d drive) keep(a *checkpoint.Archive, prefix string, nodal *ranks.Spread) {
	a.Spread(prefix+"external", d.external, nodal)
	a.Spread(prefix+"released", d.released, nodal)
	a.Spread(prefix+"motion", d.motion, nodal)
	a.Fixed(prefix+"pressures", d.pressures)
}

func (s *stepper) keep(a *checkpoint.Archive) {
	a.Numbers("stepper", &s.size)
	if s.control != nil && !keepNewer(a, "accuracy", s.control.Numbers()...) {
		s.control = nil
		s.observer.Note(fmt.Sprintf("stage %q was begun with no control of its accuracy, and so takes its steps as they come", s.stage.Name))
	}
	if c := s.control; c != nil {
		c.history.keep(a)
		a.Spread("accuracy.moved", c.moved, s.part.Nodal())
		a.Spread("accuracy.drift", c.drift, s.part.Nodal())
	}
	keepNewer(a, "snap", &s.snap.path)
	keepFlags(a, "snapped", &s.snap.found)
}

// keepNewer is Numbers for those that the first release did not store. Without them they stay as they are, and it returns false.
func keepNewer(a *checkpoint.Archive, name string, numbers ...*float64) bool {
	var stored []float64
	if a.Loading() {
		a.Array(name, &stored)
		if stored == nil {
			return false
		}
	}
	a.Numbers(name, numbers...)
	return true
}

// keepFlags is keepNewer for booleans.
func keepFlags(a *checkpoint.Archive, name string, flags ...*bool) {
	numbers := make([]*float64, len(flags))
	for i, flag := range flags {
		numbers[i] = new(0.0)
		if *flag {
			*numbers[i] = 1
		}
	}
	keepNewer(a, name, numbers...)
	for i, flag := range flags {
		*flag = *numbers[i] != 0
	}
}

func (s *limitSearch) keep(a *checkpoint.Archive) {
	a.Numbers("path", &s.factor, &s.lastChange, &s.fall)
	a.SpreadArray("path.last", &s.last, s.part.Nodal())
	a.Array("path.along", &s.curve.Along)
	a.Array("path.peak", &s.curve.Peak)
	a.Spread("origin", s.origin, s.part.Nodal())
	p, onset, hardened := &s.point, float64(s.curve.Onset), float64(s.curve.Hardened)
	keepNewer(a, "limit", &onset, &hardened, &s.hidden,
		&p.Factor, &p.Plastic, &p.Strain, &p.Reserve, &p.NonUnique, &p.Elastic, &p.Movement, &p.ElasticMovement)
	keepNewer(a, "flexibility", &s.stability.flexibility)
	keepFlags(a, "path.flags", &s.stability.bifurcated, &s.precise)
	s.curve.Onset, s.curve.Hardened = int(onset), int(hardened)
}

func (c *collapsing) keep(a *checkpoint.Archive) {
	c.limitSearch.keep(a)
	a.Numbers("collapse", &c.scale, &c.compliance)
}

func (s *reducing) keep(a *checkpoint.Archive) {
	s.limitSearch.keep(a)
	a.Numbers("safety", &s.scale, &s.hidden, &s.elastic)
}
