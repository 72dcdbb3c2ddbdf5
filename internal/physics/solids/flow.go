package solids

import (
	"math"
	"slices"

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
	s[sumElastic] += stressEnergy(law, next, next.Stress().Sub(*prev.Stress()), volume)
	plastic := next.PlasticStrain().Sub(prev.PlasticStrain())
	if plastic == (tensor.Sym{}) {
		return
	}
	// The change of volume counts too, or flow at an apex would count for nothing.
	flow, q := volume*math.Sqrt(2.0/3)*plastic.Norm(), next.Stress().Q()
	s[sumPlastic] += strainEnergy(law, next, plastic, volume)
	s[sumFlow] += flow
	s[sumStrain] += flow * next.Eqps()
	s[sumWork] += flow * q
	if traits.Evolves || traits.Kinematic {
		s[sumReserve] += flow * reserve(law, next, plastic)
	}
	softens := traits.Softens
	if before := constitutive.Pc(law, prev); before > 0 {
		growth := constitutive.Pc(law, next)/before - 1
		s[sumReserve] += flow * q * max(growth, 0)
		softens = growth < 0
	}
	if softens || !traits.Symmetric && isNonAssociated(law, next) {
		s[sumNonUnique] += flow
	}
}

// stressEnergy returns volume σ : C⁻¹ σ, where C is the elastic tangent in state s.
func stressEnergy(law constitutive.Material, s constitutive.State, stress tensor.Sym, volume float64) float64 {
	if !constitutive.IsIsotropic(law) {
		return volume * stress.Dot(constitutive.ElasticStrain(law, s, stress))
	}
	bulk, shear := law.Moduli(s)
	return volume * isotropicForm(stress, 1/(9*bulk), 1/(4*shear))
}

// strainEnergy returns volume ε : C ε.
func strainEnergy(law constitutive.Material, s constitutive.State, strain tensor.Sym, volume float64) float64 {
	if !constitutive.IsIsotropic(law) {
		var elastic tensor.Tangent
		constitutive.ElasticTangent(law, s, &elastic)
		return volume * strain.Dot(elastic.Apply(strain))
	}
	bulk, shear := law.Moduli(s)
	return volume * isotropicForm(strain, bulk, shear)
}

func isotropicForm(t tensor.Sym, bulk, shear float64) float64 {
	return bulk*t.Trace()*t.Trace() + 2*shear*t.Dev().Dot(t.Dev())
}

// reserve returns the most that q can still gain by hardening. A law from another package cannot
// say, so it is strained on along its last flow, in steps that double, by about one unit of eqps.
func reserve(law constitutive.Material, s constitutive.State, flow tensor.Sym) float64 {
	if constitutive.IsIsotropic(law) {
		return constitutive.Reserve(law, s)
	}
	const firstStep, relaxedTime = 1.0 / (1 << 14), 1e100
	law, s = constitutive.Inviscid(law, s)
	s = slices.Clone(s[:law.StateSize()])
	now, gain := s.Stress().Q(), 0.0
	for step := firstStep; step < 1; step *= 2 {
		strain := flow.Scale(step * math.Sqrt(1.5) / flow.Norm())
		if _, err := law.Update(s, s, &strain, relaxedTime, nil); err != nil {
			break
		}
		gain = max(gain, s.Stress().Q()-now)
	}
	return gain
}

// isNonAssociated reports whether a point that has just flowed has an unsymmetric tangent for continued loading.
func isNonAssociated(law constitutive.Material, s constitutive.State) bool {
	const noticeable = 1e-3
	_, shear := law.Moduli(s) // only a scale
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
