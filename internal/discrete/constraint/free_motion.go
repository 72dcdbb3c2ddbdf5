package constraint

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/tensor"
)

// nullEigenvalue is the eigenvalue, over the largest, below which a motion is free.
const nullEigenvalue = 1e-13

// freeMotions returns the piece that is freest to move, and its motions in words.
func (k *linkage) freeMotions() (*piece, []string) {
	var eigen mat.EigenSym
	if k.gram == nil || !eigen.Factorize(k.gram, true) {
		return nil, nil
	}
	values, free := eigen.Values(nil), 0
	for free < len(values) && values[free] <= nullEigenvalue*values[len(values)-1] {
		free++
	}
	if free == 0 {
		return nil, nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	motionsOf := func(p *piece) mat.Matrix { return vectors.Slice(p.column, p.column+6, 0, free) }
	freest := k.pieces[0]
	for _, p := range k.pieces {
		if mat.Norm(motionsOf(p), 2) > 1.001*mat.Norm(motionsOf(freest), 2) {
			freest = p
		}
	}
	return freest, freest.describe(mat.DenseCopyOf(motionsOf(freest).T()))
}

// describe names the motions that the rows span. Eliminating the rotations first
// leaves the translations pure.
func (p *piece) describe(rows *mat.Dense) (words []string) {
	count, _ := rows.Dims()
	rank := 0
	for _, column := range []int{3, 4, 5, 0, 1, 2} {
		pivot := rank
		for i := rank; i < count; i++ {
			if math.Abs(rows.At(i, column)) > math.Abs(rows.At(pivot, column)) {
				pivot = i
			}
		}
		if rank == count || math.Abs(rows.At(pivot, column)) < 1e-5 {
			continue
		}
		top, other := rows.RawRowView(rank), rows.RawRowView(pivot)
		for j, lead := 0, other[column]; j < 6; j++ {
			top[j], other[j] = other[j], top[j]
			top[j] /= lead
		}
		for i := range count {
			if i != rank {
				vector.AddScaled(rows.RawRowView(i), -rows.At(i, column), top)
			}
		}
		rank++
	}
	if rank == 6 {
		return []string{"move and turn in every direction"}
	}
	for i := rank - 1; i >= 0; i-- {
		words = append(words, p.name(tensor.Vec(rows.RawRowView(i)), tensor.Vec(rows.RawRowView(i)[3:])))
	}
	return words
}

func (p *piece) name(translation, rotation tensor.Vec) string {
	if rotation.Norm() < 1e-5*translation.Norm() {
		return "move along " + directionName(translation)
	}
	centre, size := p.frame()
	through := centre.Add(rotation.Cross(translation).Scale(size / rotation.Dot(rotation)))
	return fmt.Sprintf("turn about %s through %s", directionName(rotation), humanize.Point(withoutNoise(through, size)))
}

func directionName(v tensor.Vec) string {
	v = withoutNoise(v.Scale(1/v.Norm()), 1)
	for i, name := range []string{"x", "y", "z"} {
		if math.Abs(v[i]) > 1-1e-9 {
			return name
		}
	}
	return fmt.Sprintf("(%.3g, %.3g, %.3g)", v[0], v[1], v[2])
}

func withoutNoise(v tensor.Vec, size float64) tensor.Vec {
	for i := range v {
		if math.Abs(v[i]) < 1e-7*size {
			v[i] = 0
		}
	}
	return v
}
