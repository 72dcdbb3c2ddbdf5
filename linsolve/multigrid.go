package linsolve

import (
	"context"

	"example.com/fem/internal/algebra/amg"
	"example.com/fem/internal/base/memory"
	"example.com/fem/tensor"
)

func newMultigrid(ctx context.Context, a *Matrix, s *Settings, polynomial bool) (*amg.Hierarchy, error) {
	var nearNull [][]float64
	for _, v := range s.NearNull {
		nearNull = append(nearNull, a.pad(v))
	}
	if nearNull == nil && len(s.Coordinates) > 0 {
		nearNull = rigidMotions(s.Coordinates)
	}
	return amg.NewContext(ctx, &a.blocks, amg.Settings{
		Symmetric: s.Symmetric, NearNull: nearNull, Coordinates: s.Coordinates, Parents: s.Parents, Polynomial: polynomial,
	})
}

// rigidMotions returns three translations and three rotations. These are about
// the centroid and in units of the radius, so that all six are alike in size.
func rigidMotions(points []tensor.Vec) [][]float64 {
	var centre tensor.Vec
	for _, p := range points {
		centre = centre.Add(p.Scale(1 / float64(len(points))))
	}
	var radius float64
	for _, p := range points {
		radius = max(radius, p.Sub(centre).Norm())
	}
	if radius == 0 {
		return nil
	}
	motions := make([][]float64, maxNearNull)
	for c := range 3 {
		translation, rotation := memory.Make[float64](3*len(points)), memory.Make[float64](3*len(points))
		var axis tensor.Vec
		axis[c] = 1 / radius
		for i, p := range points {
			translation[3*i+c] = 1
			*(*tensor.Vec)(rotation[3*i:]) = axis.Cross(p.Sub(centre))
		}
		motions[c], motions[3+c] = translation, rotation
	}
	return motions
}
