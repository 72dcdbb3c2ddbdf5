package report

import (
	"cmp"
	"math"
	"slices"

	"example.com/fem/tensor"
)

// camera is a parallel projection: three orthonormal directions, the last towards the viewer.
type camera struct{ right, up, out tensor.Vec }

func (c camera) project(x tensor.Vec) tensor.Vec {
	return tensor.Vec{x.Dot(c.right), x.Dot(c.up), x.Dot(c.out)}
}

func bounds(points []tensor.Vec) (low, high tensor.Vec) {
	low, high = points[0], points[0]
	for _, x := range points {
		for i, v := range x {
			if v < low[i] {
				low[i] = v
			} else if v > high[i] {
				high[i] = v
			}
		}
	}
	return low, high
}

// areaOf returns a face's outward normal times its area.
func areaOf(face []int32, points []tensor.Vec) (area tensor.Vec) {
	origin := points[face[0]]
	for k := 2; k < len(face); k++ {
		area = area.Add(points[face[k-1]].Sub(origin).Cross(points[face[k]].Sub(origin)))
	}
	return area.Scale(0.5)
}

// viewpoint returns which way is up, the side that is the front, and the camera's
// azimuth from that side and its elevation, in degrees.
func viewpoint(size, gravity tensor.Vec) (up, front tensor.Vec, round, above float64) {
	axes := []int{1, 2, 0} // among equals y is the thinnest and x the longest
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(size[a], size[b]) })
	thin, middle, long := axes[0], axes[1], axes[2]
	slab := size[thin] < 0.3*size[middle]
	vertical, sense := 2, 1.0
	switch {
	case gravity != tensor.Vec{}:
		for i, g := range gravity {
			if math.Abs(g) > math.Abs(gravity[vertical]) {
				vertical = i
			}
		}
		sense = -math.Copysign(1, gravity[vertical])
	case size[long] > 5*size[middle]: // a weightless column fills the picture best lying down
		if long == 2 || slab {
			vertical = middle
		}
	case slab && thin == 2:
		vertical = 1
	}
	facing := (vertical + 2) % 3
	if other := (vertical + 1) % 3; size[other] < 0.6*size[facing] || vertical == 1 && size[facing] > 0.6*size[other] {
		facing = other
	}
	up[vertical], front[facing] = sense, 1
	if facing == 1 {
		front[facing] = -1 // so that x runs to the right
	}
	switch {
	case slab && thin == vertical:
		return up, front, 32, 36
	case slab || size[long] > 5*size[middle]:
		return up, front, 14, 12
	}
	return up, front, 34, 24
}

// chooseCamera looks from the corner that shows most of where the fields, given by point, are high.
func chooseCamera(s *Surface, fields ...[]float64) camera {
	low, high := bounds(s.Points)
	up, front, round, above := viewpoint(high.Sub(low), s.Gravity)
	sinRound, cosRound := math.Sincos(round * math.Pi / 180)
	sinAbove, cosAbove := math.Sincos(above * math.Pi / 180)
	var outs [4]tensor.Vec
	for i, sign := range [4][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		level := front.Scale(sign[0] * cosRound).Add(up.Cross(front).Scale(sign[1] * sinRound))
		outs[i] = level.Scale(cosAbove).Add(up.Scale(sinAbove))
	}
	var seen [4]float64
	for _, field := range fields {
		var own [4]float64
		highest := slices.Max(field)
		for f := 0; f < len(s.Faces) && highest > 0; f++ {
			area, weight := areaOf(s.Faces[f], s.Points), 0.0
			for _, p := range s.Faces[f] {
				v := field[p] / highest
				weight += v * v * v
			}
			for i, out := range outs {
				own[i] += weight * max(area.Dot(out), 0)
			}
		}
		for i, most := 0, slices.Max(own[:]); i < len(own) && most > 0; i++ {
			seen[i] += own[i] / most
		}
	}
	best := 0
	for i := range seen {
		if seen[i] > 1.05*seen[best] {
			best = i
		}
	}
	right := up.Cross(outs[best]).Scale(1 / cosAbove)
	return camera{right, outs[best].Cross(right), outs[best]}
}

// magnification returns the factor that makes the displacement plain to see but turns no element over.
func magnification(s *Surface, largest float64) float64 {
	const ofBody, ofEdge = 0.06, 0.8
	low, high := bounds(s.Points)
	steepest := 0.0 // squared
	for _, face := range s.Faces {
		a := face[len(face)-1]
		for _, b := range face {
			edge, change := s.Points[b].Sub(s.Points[a]), s.Displacement[b].Sub(s.Displacement[a])
			if length := edge.Dot(edge); length > 0 && change.Dot(change) > steepest*length {
				steepest = change.Dot(change) / length
			}
			a = b
		}
	}
	factor := min(ofBody*high.Sub(low).Norm()/largest, ofEdge/math.Sqrt(steepest))
	if !(factor > 0 && factor < 1e300) {
		return 1
	}
	power := math.Pow10(int(math.Floor(math.Log10(factor))))
	switch {
	case factor >= 5*power:
		return 5 * power
	case factor >= 2*power:
		return 2 * power
	}
	return power
}
