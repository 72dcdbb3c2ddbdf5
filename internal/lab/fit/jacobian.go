package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// size is what a change of parameter j is measured against.
func (s *search) size(j int) float64 { return max(math.Abs(s.x[j]), 0.01*s.typical[j]) }

// tryOne is try with one parameter moved.
func (s *search) tryOne(j int, value float64) ([]float64, error) {
	if p := s.parameters[j]; value < p.Min || value > p.Max {
		return nil, nil
	}
	x := slices.Clone(s.x)
	x[j] = value
	return s.try(x)
}

// findSizes takes each parameter's typical size from its guess. A guess of zero
// has none, so it gets the least power of ten that changes the residuals by a tenth.
func (s *search) findSizes() error {
	s.typical = make([]float64, len(s.x))
	norm := floats.Norm(s.r, 2)
	for j, p := range s.parameters {
		s.typical[j] = math.Abs(p.Guess)
		if p.Guess != 0 {
			continue
		}
		s.typical[j] = min(1, max(p.Max, -p.Min))
		for power := -15; power <= 15 && norm > 0; power++ {
			size := math.Pow10(power)
			r, err := s.tryOne(j, math.Copysign(size, min(p.Max, math.MaxFloat64)+max(p.Min, -math.MaxFloat64)))
			if err != nil {
				return err
			}
			if r == nil {
				break
			}
			change := floats.Distance(r, s.r, 2)
			if change > 1e-6*norm {
				s.typical[j] = size
			}
			if change > 0.1*norm {
				break
			}
		}
	}
	return nil
}

// jacobian returns the change of the residuals for each parameter's change by its
// size. Differences are one-sided next to a bound or a refusal, and unless central.
func (s *search) jacobian(central bool) (*mat.Dense, error) {
	jacobian := mat.NewDense(len(s.r), len(s.x), nil)
	for j, p := range s.parameters {
		if p.Min == p.Max {
			continue
		}
		h := 1e-6 * s.size(j)
		if central {
			h *= 10
		}
		h = min(h, (p.Max-p.Min)/4)
		ends, span := [2][]float64{s.r, s.r}, 0.0
		for side, value := range [2]float64{s.x[j] + h, s.x[j] - h} {
			if span > 0 && !central {
				break
			}
			r, err := s.tryOne(j, value)
			if err != nil {
				return nil, err
			}
			if r != nil {
				ends[side], span = r, span+math.Abs(value-s.x[j])
			}
		}
		if span == 0 && s.refusal != nil {
			return nil, s.blocked()
		}
		for i := range s.r {
			if span > 0 {
				jacobian.Set(i, j, (ends[0][i]-ends[1][i])*(s.size(j)/span))
			}
		}
	}
	if norm := mat.Norm(jacobian, 2); math.IsNaN(norm) || math.IsInf(norm, 0) {
		return nil, s.notConverged("The residuals change too steeply to represent")
	}
	return jacobian, nil
}

// resolution is the singular value, over the largest, that differences cannot tell from zero.
const resolution = 1e-6

// modes is the part of a Jacobian's singular value decomposition that is resolved.
type modes struct {
	parameters  int
	largest     float64
	values      []float64
	left, right [][]float64
}

// decompose leaves out the columns that are held.
func decompose(jacobian *mat.Dense, held []bool) modes {
	free := mat.DenseCopyOf(jacobian)
	free.Apply(func(_, j int, entry float64) float64 {
		if held[j] {
			return 0
		}
		return entry
	}, free)
	m := modes{parameters: len(held)}
	var svd mat.SVD
	if !svd.Factorize(free, mat.SVDThin) {
		return m
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	m.largest = values[0]
	for k, value := range values {
		if value > resolution*m.largest {
			m.values, m.left, m.right = append(m.values, value), append(m.left, mat.Col(nil, k, &u)), append(m.right, mat.Col(nil, k, &v))
		}
	}
	return m
}

// projectedNorm returns the length of the part of r that a step could remove.
func (m modes) projectedNorm(r []float64) (length float64) {
	for _, u := range m.left {
		length = math.Hypot(length, floats.Dot(u, r))
	}
	return length
}

// step minimises |r + J step|^2 + damping |step|^2.
func (m modes) step(r []float64, damping float64) []float64 {
	step := make([]float64, m.parameters)
	for k, value := range m.values {
		floats.AddScaled(step, -floats.Dot(m.left[k], r)/(value+damping/value), m.right[k])
	}
	return step
}
