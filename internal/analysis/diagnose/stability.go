package diagnose

import (
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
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

// The conditions that are monitored. Checkpoints store them in this order.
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

// Monitor examines each converged increment for the conditions of a well-posed model.
type Monitor struct {
	model    *model.Model
	findings []Finding
	reported [conditions]bool
}

// NewMonitor returns one that has found nothing.
func NewMonitor(m *model.Model) *Monitor { return &Monitor{model: m} }

// Findings returns the conditions that have failed so far, in the order that they did.
func (mon *Monitor) Findings() []Finding { return mon.findings }

// Serialise implements dof.Serialiser.
func (mon *Monitor) Serialise(a dof.Archive) {
	mon.findings = slices.Clone(mon.findings) // loading must not write into a list that was handed out
	a.Value("findings", &mon.findings)
	a.Value("reported", &mon.reported)
}

// Increment says where one lies in the history.
type Increment struct {
	Stage   string
	Step    int
	Time    float64 // at its end
	NewStep bool    // it is the first of its step
	Timed   bool    // viscosity plays a part in it
}

// violation is the worst point of one condition.
type violation struct {
	found    bool
	severity float64
	value    float64
	element  int32
	point    int
}

type violations [conditions]violation

func (o *violation) note(next violation) {
	if next.found && (!o.found || next.severity > o.severity || next.severity == o.severity && next.element < o.element) {
		*o = next
	}
}

// Examine looks at the increment from the committed states to the trial ones. all is the traits of the laws between them.
func (mon *Monitor) Examine(at Increment, all model.Traits) {
	m, asked := mon.model, mon.model.Definition.Stability
	defer timing.Stability.Since(time.Now())
	// Softening is monitored unasked, but only for a band, and only until the first.
	seeksBand := !asked && all.Softens && !mon.reported[localization]
	if !asked && !all.Doubtful && !seeksBand {
		return
	}
	worst := make([]violations, parallel.Workers())
	scratch := make([]tangents, parallel.Workers())
	m.Body.Each(func(id int, e int32) {
		law := m.Layout.Law(e)
		traits := law.Traits()
		viscous := traits.RateDependent && at.Timed
		for q := range m.Body.Points(e) {
			violate := func(condition int, value, severity float64) {
				worst[id][condition].note(violation{true, severity, value, e, q})
			}
			next, prev := m.Body.Trial(e, q), m.Body.State(e, q)
			flowing := func() stability.Measures { return flowingMeasures(m, e, q, &scratch[id]) }
			if asked {
				measure(&m.Stability.Of(e)[q], flowing, next, prev, at.NewStep, viscous, violate)
			}
			if seeksBand && traits.Softens && !viscous && next.PlasticStrain() != prev.PlasticStrain() {
				if least := flowing().Localization; least < -noise {
					violate(localization, least, -least)
				}
			}
			if all.Doubtful {
				doubt(law, next, prev, violate)
			}
		}
	})
	var found [conditions]float64
	for condition := range conditions {
		for id := range worst {
			worst[0][condition].note(worst[id][condition])
		}
		if own := worst[0][condition]; own.found && !mon.reported[condition] {
			found[condition] = 1
		}
	}
	m.World.Reduce(found[:], ranks.Larger)
	for condition := range conditions {
		if found[condition] > 0 {
			mon.report(condition, worst[0][condition], at)
		}
	}
}

// noise is how far past its limit a measure must be to count.
const noise = 1e-8

// A violator takes a condition that fails at a point, with its measure and how far that is past the limit.
type violator func(condition int, value, severity float64)

func measure(p *model.PointStability, flowing func() stability.Measures, next, prev constitutive.State, newStep, viscous bool, violate violator) {
	if newStep {
		p.Stress, p.PlasticStrain = *prev.Stress(), prev.PlasticStrain()
	}
	p.SecondOrderWork = next.Stress().Sub(p.Stress).Dot(next.PlasticStrain().Sub(p.PlasticStrain))
	flow := next.PlasticStrain().Sub(prev.PlasticStrain())
	if flow == (tensor.Sym{}) {
		p.Measures = stability.Elastic()
		return
	}
	p.Measures = flowing()
	// A viscous stress may relax while it flows, which is no instability.
	if work := next.Stress().Sub(*prev.Stress()).Dot(flow); work < -noise*next.Stress().Norm()*flow.Norm() && !viscous {
		violate(drucker, work, -work)
	}
	if p.Hill < -noise {
		violate(hill, p.Hill, -p.Hill)
	}
	if p.Localization < noise && viscous {
		violate(viscousLocalization, p.Localization, -p.Localization)
	} else if p.Localization < noise {
		violate(localization, p.Localization, -p.Localization)
	}
	if p.Flutter > 100*noise {
		violate(flutter, p.Flutter, p.Flutter)
	}
	if p.Achronicity > 1+100*noise {
		violate(achronicity, p.Achronicity, p.Achronicity)
	}
}

// tangents is one goroutine's scratch space.
type tangents struct{ flowing, elastic tensor.Tangent }

// flowingMeasures returns the measures of a trial state that goes on flowing.
func flowingMeasures(m *model.Model, e int32, q int, c *tangents) stability.Measures {
	law, s := m.Layout.Law(e), m.Body.Trial(e, q)
	constitutive.Continuum(law, s, true, &c.flowing)
	if !constitutive.IsIsotropic(law) {
		return anisotropicMeasures(m, e, q, c)
	}
	bulk, shear := law.Moduli(s)
	stress, backstress := *s.Stress(), constitutive.Backstress(law, s)
	if !m.Definition.Finite {
		return stability.MeasureCoaxial(&c.flowing, stress.Sub(backstress), bulk, shear)
	}
	constitutive.Continuum(law, s, false, &c.elastic)
	rotation := m.Body.PushForward(e, q, &c.flowing, &c.elastic)
	return stability.MeasureFinite(&c.flowing, &c.elastic, finite.Transform(&rotation, stress), finite.Transform(&rotation, backstress), bulk, shear)
}

// anisotropicMeasures takes the flowing tangent from c.
func anisotropicMeasures(m *model.Model, e int32, q int, c *tangents) stability.Measures {
	s := m.Body.Trial(e, q)
	constitutive.ElasticTangent(m.Layout.Law(e), s, &c.elastic)
	var kirchhoff tensor.Sym
	if m.Definition.Finite {
		rotation := m.Body.PushForward(e, q, &c.flowing, &c.elastic)
		kirchhoff = finite.Transform(&rotation, *s.Stress())
	}
	return stability.MeasureAnisotropic(&c.flowing, &c.elastic, kirchhoff)
}

func doubt(law constitutive.Material, next, prev constitutive.State, violate violator) {
	doubts := constitutive.Doubts(law, next, prev)
	if doubts&constitutive.NegativeDissipation != 0 {
		work := next.Stress().Sub(constitutive.Backstress(law, next)).Dot(next.PlasticStrain().Sub(prev.PlasticStrain()))
		violate(dissipation, work, -work)
	}
	if doubts&constitutive.NotUnique != 0 {
		violate(uniqueReturn, 0, 0)
	}
}

// report keeps and announces a condition's first failure, at the worst point of any rank.
func (mon *Monitor) report(condition int, worst violation, at Increment) {
	m := mon.model
	mon.reported[condition] = true
	text := conditionTexts[condition]
	if !worst.found {
		worst.severity = math.Inf(-1)
	}
	var probe assembly.Probe
	positions, _ := probe.Points(m.Mesh, worst.element)
	f := Finding{
		Condition: text.name, Stage: at.Stage, Step: at.Step, Time: at.Time,
		Element: m.Mesh.ElementID(worst.element), At: positions[worst.point], Value: worst.value, Meaning: text.meaning,
	}
	f = ranks.Best(m.World, worst.severity, f)
	mon.findings = append(mon.findings, f)
	m.Log.Warn(fmt.Sprintf("%s, stage %q, step %d: %s, first in element %d at %s. %s",
		m.Definition.Name, f.Stage, f.Step, text.event, f.Element, humanize.Point(f.At), f.Meaning))
}
