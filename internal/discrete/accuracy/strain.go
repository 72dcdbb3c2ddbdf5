package accuracy

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

// The body keeps no increment of strain, so this file recovers it from the states before and after a step.

// Strain returns the increment that took a point from prev to next, if it flowed, and otherwise zero.
func Strain(law constitutive.Material, prev, next constitutive.State) tensor.Sym {
	flow := next.PlasticStrain().Sub(prev.PlasticStrain())
	if flow == (tensor.Sym{}) {
		return flow
	}
	return elasticStrain(law, prev, next).Add(flow)
}

// elasticStrain returns that of the step. The logarithmic mean is the secant of a modulus in proportion to p.
func elasticStrain(law constitutive.Material, prev, next constitutive.State) tensor.Sym {
	change := next.Stress().Sub(*prev.Stress())
	if !constitutive.IsIsotropic(law) {
		// The compliances along the change of stress, a and b, stand for the inverses of the moduli.
		first, last := constitutive.ElasticStrain(law, prev, change), constitutive.ElasticStrain(law, next, change)
		a, b := first.Dot(change), last.Dot(change)
		if !(a > 0 && b > 0) {
			return last
		}
		return first.Add(last).Scale(a / (a + b) * (b / logarithmicMean(a, b)))
	}
	firstBulk, firstShear := law.Moduli(prev)
	bulk, shear := law.Moduli(next)
	swelling := change.Trace() / (9 * logarithmicMean(firstBulk, bulk))
	return change.Dev().Scale(1 / (2 * logarithmicMean(firstShear, shear))).Add(tensor.Sym{swelling, swelling, swelling})
}

func logarithmicMean(a, b float64) float64 {
	if math.Abs(a-b) <= 1e-9*a {
		return a
	}
	return (b - a) / math.Log(b/a)
}

// viscoelasticStrain finds the strain that gives a step's stress, by Newton's method on the law.
func (w *Estimator) viscoelasticStrain(law constitutive.Material, s *Step) (strain tensor.Sym, found bool) {
	const iterations, tolerance = 12, 1e-10
	var tangent tensor.Tangent
	slope, size := mat.NewDense(len(strain), len(strain), nil), max(s.Prev.Stress().Norm(), s.Next.Stress().Norm())
	for range iterations {
		if _, err := law.Update(w.end, s.Prev, &strain, s.Time, &tangent); err != nil {
			break
		}
		miss := s.Next.Stress().Sub(*w.end.Stress())
		if miss.Norm() <= tolerance*size {
			return strain, true
		}
		for i := range tangent {
			slope.SetRow(i, tangent[i][:])
		}
		correction := mat.NewVecDense(len(miss), miss[:])
		if correction.SolveVec(slope, correction) != nil {
			break
		}
		strain = strain.Add(miss)
	}
	return strain, false
}
