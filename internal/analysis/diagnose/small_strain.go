package diagnose

import (
	"fmt"
	"math"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
)

const (
	// largeStrain is where small strain and finite strain differ by a tenth.
	largeStrain = 0.2
	// largeShare is the part of the volume that must have so much plastic strain, since a little at the edge of any footing does.
	largeShare = 0.05
	// largeMovement is that of one part of the body against another, over its size.
	largeMovement = 0.25
)

// StrainCheck warns, once for a model, of a state that small strain cannot describe. The zero value is ready for a stage.
type StrainCheck struct {
	movement float64 // when the strains were last looked at
}

// Serialise implements dof.Serialiser.
func (c *StrainCheck) Serialise(a dof.Archive) { a.OptionalNumbers("watched_movement", &c.movement) }

// Check looks at the points only in a stage's last state, or when the movement has doubled.
func (c *StrainCheck) Check(m *model.Model, stage Stage, last bool) {
	if m.Definition.Finite || m.Now.WarnedOfStrain {
		return
	}
	movement := relativeMovement(m)
	if !last && movement <= 2*c.movement {
		return
	}
	c.movement = movement
	elastic, share := strainExtremes(m)
	var found string
	switch {
	case elastic > largeStrain:
		found = fmt.Sprintf("the elastic strain reaches %.3g", elastic)
	case m.Now.Collapsed:
		return
	case share > largeShare:
		found = fmt.Sprintf("the plastic strain is over %g in %.3g%% of the body", largeStrain, 100*share)
	case movement > largeMovement*m.Extent():
		found = fmt.Sprintf("a part of the body has moved %.3g against another, in a body of size %.3g", movement, m.Extent())
	default:
		return
	}
	m.Now.WarnedOfStrain = true
	stage.Warn(m, "%s, which is far beyond small strain; check that the moduli, strengths and loads "+
		`have the same units, and if they do, give strain = "finite" in fem.model`, found)
}

// relativeMovement returns the greatest range of a component of displacement, over the body's nodes.
func relativeMovement(m *model.Model) float64 {
	extremes := [6]float64{math.Inf(-1), math.Inf(-1), math.Inf(-1), math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	for n, area := range m.NodeAreas().Of[:m.Part.Owned] {
		for axis := 0; axis < 3 && area > 0; axis++ {
			if u := m.Now.Displacement[3*n+axis]; u > extremes[axis] || -u > extremes[3+axis] {
				extremes[axis], extremes[3+axis] = max(extremes[axis], u), max(extremes[3+axis], -u)
			}
		}
	}
	m.World.Reduce(extremes[:], ranks.Larger)
	return max(extremes[0]+extremes[3], extremes[1]+extremes[4], extremes[2]+extremes[5])
}

// strainExtremes returns the largest elastic strain, and the share of the volume whose plastic strain is large.
func strainExtremes(m *model.Model) (elastic, share float64) {
	type found struct {
		squared float64
		large   bool
		_       [48]byte // keeps the workers off one another's cache lines
	}
	workers, varies := make([]found, parallel.Workers()), m.Layout.Traits().VariableModuli
	m.Body.Each(func(id int, e int32) {
		var bulk, shear float64
		law := m.Layout.Law(e)
		isotropic := constitutive.IsIsotropic(law)
		for q := range m.Body.Points(e) {
			state, w := m.Body.State(e, q), &workers[id]
			if isotropic && (q == 0 || varies) {
				bulk, shear = law.Moduli(state)
			}
			// The square of the strain's size is 2/3 e : e + (ev / 3)², for its deviator e and its trace ev.
			if isotropic {
				deviator, swelling := state.Stress().Dev(), state.Stress().Trace()/(9*bulk)
				w.squared = max(w.squared, deviator.Dot(deviator)/(6*shear*shear)+swelling*swelling)
			} else {
				strain := constitutive.ElasticStrain(law, state, *state.Stress())
				w.squared = max(w.squared, 2.0/3*strain.Dev().Dot(strain.Dev())+strain.Trace()*strain.Trace()/9)
			}
			w.large = w.large || state.Eqps() > largeStrain
		}
	})
	anyLarge := 0.0
	for _, w := range workers {
		elastic = max(elastic, math.Sqrt(w.squared))
		if w.large {
			anyLarge = 1
		}
	}
	if m.World.Max(anyLarge) > 0 {
		share = largeStrainShare(m)
	}
	return m.World.Max(elastic), share
}

// largeStrainShare goes by the plastic strain itself, since cycles add to eqps without end.
func largeStrainShare(m *model.Model) float64 {
	var probe assembly.Probe
	var large, whole float64
	for e, i := range m.Layout.Of {
		if i == model.Absent || !m.Part.Owns(int32(e)) {
			continue
		}
		_, volumes := probe.Points(m.Mesh, int32(e))
		for q, volume := range volumes {
			whole += volume
			if math.Sqrt(2.0/3)*m.Body.State(int32(e), q).PlasticStrain().Norm() > largeStrain {
				large += volume
			}
		}
	}
	return m.World.Sum(large) / m.World.Sum(whole)
}
