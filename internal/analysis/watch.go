package analysis

import (
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/base/spell"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/stability"
	"example.com/fem/tensor"
)

// Finding is the first time that a condition for a well-posed model failed.
type Finding struct {
	Condition string
	Stage     string
	Step      int
	Time      float64
	Element   int // its number in the mesh file
	At        tensor.Vec
	Value     float64 // the worst in that increment
	Meaning   string
}

// The conditions that are watched.
const (
	drucker = iota
	hill
	localization
	viscousLocalization // apart, so that it cannot hide a later band with no viscosity
	flutter
	achronicity
	dissipation
	uniqueReturn
	conditions
)

var conditionTexts = [conditions]struct{ name, event, meaning string }{
	drucker: {"drucker", "second-order work is negative",
		"Drucker's postulate fails, so the limit theorems no longer bound the result, and it may depend on the load path."},
	hill: {"hill", "Hill's condition fails",
		"The solution need no longer be unique, so compare another mesh and step size before relying on it."},
	localization: {"localization", "ellipticity is lost",
		"A shear band can form, and from here on the result depends on the mesh; viscosity in the material gives the band a width."},
	viscousLocalization: {"localization", "ellipticity is lost",
		"A shear band can form. Viscosity gives it a width, which the mesh must resolve."},
	flutter: {"flutter", "the acoustic tensor has complex eigenvalues",
		"Waves can grow as they oscillate, so a dynamic result is ill posed."},
	achronicity: {"achronicity", "loading waves outrun elastic ones",
		"A dynamic result is not unique, and a pulse can gain energy; a static one is not affected."},
	dissipation: {"dissipation", "plastic dissipation is negative",
		"The material gives out energy, against the second law: its dilation is too negative for so low a pressure, or above its friction."},
	uniqueReturn: {"unique_stress", "the active yield surfaces interact singularly",
		"The stress there is not unique, and the one returned is only one of those possible; make the dilation less negative."},
}

// watch examines each converged increment.
type watch struct {
	first    []int        // by element: its first point
	points   []pointWatch // nil unless the model asks for stability
	findings []Finding
	reported [conditions]bool
}

type pointWatch struct {
	stability.Measures
	secondOrderWork float64
	stress, plastic tensor.Sym // when the step began
}

// offence is the worst point of one condition.
type offence struct {
	found    bool
	severity float64
	value    float64
	element  int32
	point    int
}

type offences [conditions]offence

func (o *offence) note(next offence) {
	if next.found && (!o.found || next.severity > o.severity || next.severity == o.severity && next.element < o.element) {
		*o = next
	}
}

func (m *Model) startWatch() {
	m.watch = watch{}
	m.layOutWatch()
}

// layOutWatch makes room for each element's points. One that has as many as before keeps its measures.
func (m *Model) layOutWatch() {
	if !m.definition.Stability {
		return
	}
	old := m.watch
	m.watch.first = make([]int, m.mesh.NumElements()+1)
	for e := range m.mesh.NumElements() {
		m.watch.first[e+1] = m.watch.first[e] + reference(m.mesh, int32(e)).Stiffness.Points
	}
	m.watch.points = slices.Repeat([]pointWatch{{Measures: stability.Elastic()}}, m.watch.first[m.mesh.NumElements()])
	for e := int32(0); old.points != nil && int(e) < m.mesh.NumElements(); e++ {
		if len(old.of(e)) == len(m.watch.of(e)) {
			copy(m.watch.of(e), old.of(e))
		}
	}
}

func (w *watch) of(e int32) []pointWatch { return w.points[w.first[e]:w.first[e+1]] }

// forget clears the measures of an element that is placed anew.
func (w *watch) forget(e int32) {
	for q := 0; w.points != nil && q < len(w.of(e)); q++ {
		w.of(e)[q] = pointWatch{Measures: stability.Elastic()}
	}
}

// examine looks at the increment from the committed states to the trial ones.
func (r *stageRun) examine(progress float64) {
	defer timing.Stability.Since(time.Now())
	// Softening is watched unasked, but only for a band, and only until the first.
	seeksBand := r.watch.points == nil && r.newton.traits.Softens && !r.watch.reported[localization]
	if r.unwatched || r.watch.points == nil && !r.newton.traits.Doubtful && !seeksBand {
		return
	}
	timed := r.newton.timeStep <= r.stage.Duration // else it is relaxed, and viscosity plays no part
	worst := make([]offences, parallel.Workers())
	scratch := make([]tangents, parallel.Workers())
	r.body.Each(func(id int, e int32) {
		law := r.layout.law(e)
		traits := law.Traits()
		viscous := traits.RateDependent && timed
		for q := range r.body.Points(e) {
			offend := func(condition int, value, severity float64) {
				worst[id][condition].note(offence{true, severity, value, e, q})
			}
			next, prev := r.body.Trial(e, q), r.body.State(e, q)
			flowing := func() stability.Measures { return r.flowingMeasures(e, q, &scratch[id]) }
			if r.watch.points != nil {
				r.watch.of(e)[q].measure(flowing, next, prev, !r.stepBegun, viscous, offend)
			}
			if seeksBand && traits.Softens && !viscous && next.PlasticStrain() != prev.PlasticStrain() {
				if least := flowing().Localization; least < -noise {
					offend(localization, least, -least)
				}
			}
			if r.newton.traits.Doubtful {
				doubt(law, next, prev, offend)
			}
		}
	})
	var found [conditions]float64
	for condition := range conditions {
		for id := range worst {
			worst[0][condition].note(worst[id][condition])
		}
		if own := worst[0][condition]; own.found && !r.watch.reported[condition] {
			found[condition] = 1
		}
	}
	r.world.Reduce(found[:], ranks.Larger)
	for condition := range conditions {
		if found[condition] > 0 {
			r.report(condition, worst[0][condition], progress)
		}
	}
}

// noise is how far past its limit a measure must be to count.
const noise = 1e-8

func (p *pointWatch) measure(flowing func() stability.Measures, next, prev constitutive.State, newStep, viscous bool, offend func(int, float64, float64)) {
	if newStep {
		p.stress, p.plastic = *prev.Stress(), prev.PlasticStrain()
	}
	p.secondOrderWork = next.Stress().Sub(p.stress).Dot(next.PlasticStrain().Sub(p.plastic))
	flow := next.PlasticStrain().Sub(prev.PlasticStrain())
	if flow == (tensor.Sym{}) {
		p.Measures = stability.Elastic()
		return
	}
	p.Measures = flowing()
	// A viscous stress may relax while it flows, which is no instability.
	if work := next.Stress().Sub(*prev.Stress()).Dot(flow); work < -noise*next.Stress().Norm()*flow.Norm() && !viscous {
		offend(drucker, work, -work)
	}
	if p.Hill < -noise {
		offend(hill, p.Hill, -p.Hill)
	}
	if p.Localization < noise && viscous {
		offend(viscousLocalization, p.Localization, -p.Localization)
	} else if p.Localization < noise {
		offend(localization, p.Localization, -p.Localization)
	}
	if p.Flutter > 100*noise {
		offend(flutter, p.Flutter, p.Flutter)
	}
	if p.Achronicity > 1+100*noise {
		offend(achronicity, p.Achronicity, p.Achronicity)
	}
}

// tangents is one goroutine's scratch space.
type tangents struct{ flowing, elastic tensor.Tangent }

// flowingMeasures returns the measures of a trial state that goes on flowing.
func (m *Model) flowingMeasures(e int32, q int, c *tangents) stability.Measures {
	law, s := m.layout.law(e), m.body.Trial(e, q)
	constitutive.Continuum(law, s, true, &c.flowing)
	bulk, shear := law.Moduli(s)
	stress, backstress := *s.Stress(), constitutive.Backstress(law, s)
	if !m.definition.Finite {
		return stability.MeasureCoaxial(&c.flowing, stress.Sub(backstress), bulk, shear)
	}
	constitutive.Continuum(law, s, false, &c.elastic)
	rotation := m.body.PushForward(e, q, &c.flowing, &c.elastic)
	return stability.MeasureFinite(&c.flowing, &c.elastic, finite.Transform(&rotation, stress), finite.Transform(&rotation, backstress), bulk, shear)
}

func doubt(law constitutive.Material, next, prev constitutive.State, offend func(int, float64, float64)) {
	doubts := constitutive.Doubts(law, next, prev)
	if doubts&constitutive.NegativeDissipation != 0 {
		work := next.Stress().Sub(constitutive.Backstress(law, next)).Dot(next.PlasticStrain().Sub(prev.PlasticStrain()))
		offend(dissipation, work, -work)
	}
	if doubts&constitutive.NotUnique != 0 {
		offend(uniqueReturn, 0, 0)
	}
}

// report keeps and announces a condition's first failure, at the worst point of any rank.
func (r *stageRun) report(condition int, worst offence, progress float64) {
	r.watch.reported[condition] = true
	text := conditionTexts[condition]
	if !worst.found {
		worst.severity = math.Inf(-1)
	}
	var probe assembly.Probe
	positions, _ := probe.Points(r.mesh, worst.element)
	f := Finding{
		Condition: text.name, Stage: r.stage.Name, Step: r.result.Steps + 1, Time: r.began + progress*r.stage.Duration,
		Element: r.mesh.ElementID(worst.element), At: positions[worst.point], Value: worst.value, Meaning: text.meaning,
	}
	f = ranks.Best(r.world, worst.severity, f)
	r.watch.findings = append(r.watch.findings, f)
	r.observer.Warn(fmt.Sprintf("%s, stage %q, step %d: %s, first in element %d at %s. %s",
		r.definition.Name, f.Stage, f.Step, text.event, f.Element, spell.Point(f.At), f.Meaning))
}

// Findings returns the conditions that have failed so far, in the order that they did.
func (s *State) Findings() []Finding { return s.model.watch.findings }

// bandNormalAt returns the normal at the point nearest to localizing, among a
// material's elements at a node.
func (m *Model) bandNormalAt(n, material int32) (normal tensor.Vec) {
	least := 1.0
	for _, e := range m.mesh.ElementsAt(n) {
		for q := 0; m.layout.of[e] == material && q < len(m.watch.of(e)); q++ {
			if p := &m.watch.of(e)[q]; p.Localization < least {
				least, normal = p.Localization, p.BandNormal
			}
		}
	}
	return normal
}
