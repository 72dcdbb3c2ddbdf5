package solids

import (
	"math"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/nonlinear/limit"
	"example.com/fem/tensor"
)

// flowSums are integrals over the body, of the increment from the committed states to the trial ones.
type flowSums [7]float64

const (
	sumElastic   = iota // Δσ : C⁻¹ Δσ
	sumPlastic          // Δεp : C Δεp
	sumFlow             // Δeqps
	sumStrain           // eqps Δeqps
	sumWork             // q Δeqps
	sumReserve          // the gain in q that is still to come, times Δeqps
	sumNonUnique        // Δeqps where flow is non-associated or softens
)

// MeasureFlow describes the increment from the committed states to the trial ones.
func MeasureFlow(m *model.Model) limit.Flow {
	laws, traits := make([]constitutive.Material, len(m.Layout.Materials)), make([]constitutive.Traits, len(m.Layout.Materials))
	for i := range laws {
		laws[i] = m.Body.Material(i) // which may have a reduced strength
		traits[i] = laws[i].Traits()
	}
	const elementsPerTask = 512
	elements := len(m.Layout.Of)
	tasks, probes := make([]flowSums, (elements+elementsPerTask-1)/elementsPerTask), make([]assembly.Probe, parallel.Workers())
	parallel.Each(len(tasks), func(worker, task int) {
		for e := int32(task * elementsPerTask); e < int32(min((task+1)*elementsPerTask, elements)); e++ {
			if i := m.Layout.Of[e]; i != model.Absent && m.Part.Owns(e) {
				_, volumes := probes[worker].Points(m.Mesh, e)
				for q, volume := range volumes {
					tasks[task].add(laws[i], traits[i], m.Body.State(e, q), m.Body.Trial(e, q), volume)
				}
			}
		}
	})
	var sums flowSums
	for _, task := range tasks {
		vector.AddScaled(sums[:], 1, task[:])
	}
	m.World.Reduce(sums[:], ranks.Add)
	return sums.flow()
}

func (s *flowSums) add(law constitutive.Material, traits constitutive.Traits, prev, next constitutive.State, volume float64) {
	bulk, shear := law.Moduli(next)
	energy := func(t tensor.Sym, bulk, shear float64) float64 {
		return volume * (bulk*t.Trace()*t.Trace() + 2*shear*t.Dev().Dot(t.Dev()))
	}
	s[sumElastic] += energy(next.Stress().Sub(*prev.Stress()), 1/(9*bulk), 1/(4*shear))
	plastic := next.PlasticStrain().Sub(prev.PlasticStrain())
	if plastic == (tensor.Sym{}) {
		return
	}
	// The change of volume counts too, or flow at an apex would count for nothing.
	flow, q := volume*math.Sqrt(2.0/3)*plastic.Norm(), next.Stress().Q()
	s[sumPlastic] += energy(plastic, bulk, shear)
	s[sumFlow] += flow
	s[sumStrain] += flow * next.Eqps()
	s[sumWork] += flow * q
	if traits.Evolves || traits.Kinematic {
		s[sumReserve] += flow * constitutive.Reserve(law, next)
	}
	softens := traits.Softens
	if before := constitutive.Pc(law, prev); before > 0 {
		growth := constitutive.Pc(law, next)/before - 1
		s[sumReserve] += flow * q * max(growth, 0)
		softens = growth < 0
	}
	if softens || !traits.Symmetric && isNonAssociated(law, next, shear) {
		s[sumNonUnique] += flow
	}
}

// isNonAssociated reports whether a point that has just flowed has an unsymmetric tangent for continued loading.
func isNonAssociated(law constitutive.Material, s constitutive.State, shear float64) bool {
	const noticeable = 1e-3
	var tangent tensor.Tangent
	constitutive.Continuum(law, s, true, &tangent)
	for i := range tangent {
		for j := range i {
			if math.Abs(tangent[i][j]-tangent[j][i]) > noticeable*shear {
				return true
			}
		}
	}
	return false
}

func (s *flowSums) flow() limit.Flow {
	if s[sumFlow] == 0 {
		return limit.Flow{}
	}
	f := limit.Flow{
		Plastic: 1 / (1 + math.Sqrt(s[sumElastic]/s[sumPlastic])), Strain: s[sumStrain] / s[sumFlow], NonUnique: s[sumNonUnique] / s[sumFlow],
	}
	if s[sumWork] > 0 {
		f.Reserve = s[sumReserve] / s[sumWork]
	}
	return f
}
