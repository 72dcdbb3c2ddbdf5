package stability

import (
	"math"

	"example.com/fem/tensor"
)

// The directions are sampled on three faces of a cube, at equal angles. Each
// face has a rim of extra nodes, so that all of its own have eight neighbours.
const (
	half    = 12 // intervals from the middle of a face to its side
	nodes   = 2*half + 3
	spacing = math.Pi / 4 / half
)

// A region is the first row and column of a face that need searching.
type region int

const (
	hemisphere region = 1
	octant     region = half + 1 // enough where the coordinate planes are mirrors
)

var slopes = func() (s [nodes]float64) {
	for i := range s {
		s[i] = math.Tan(float64(i-half-1) * spacing)
	}
	return s
}()

func node(face, i, j int) (n tensor.Vec) {
	n[face], n[(face+1)%3], n[(face+2)%3] = 1, slopes[i], slopes[j]
	return unit(n)
}

func unit(n tensor.Vec) tensor.Vec { return n.Scale(1 / n.Norm()) }

// A maximum is a direction and a goal's value there.
type maximum struct {
	n     tensor.Vec
	value float64
}

// keep takes other if it is higher, or as high and first in the order of band normals.
func (s *maximum) keep(other maximum, tie float64) {
	other.n = oriented(other.n)
	if other.value > s.value+tie || other.value >= s.value-tie && precedes(other.n, s.n) {
		s.n = other.n
	}
	s.value = max(s.value, other.value)
}

type faceValues [nodes][nodes][goals]float64

// search returns all the measures but Hill's.
func (a *acoustic) search(r region) Measures {
	return measuresAt(new(a.maxima(r)))
}

func measuresAt(best *[goals]maximum) Measures {
	return Measures{
		Localization: -best[singularity].value,
		BandNormal:   best[singularity].n,
		Flutter:      math.Sqrt(max(best[upperPair].value, best[lowerPair].value, 0)),
		Achronicity:  best[speed].value,
	}
}

// maxima returns the maximum of each goal.
func (a *acoustic) maxima(r region) (best [goals]maximum) {
	var grid [3]faceValues
	for face := range grid {
		for i := int(r) - 1; i < nodes; i++ {
			for j := int(r) - 1; j < nodes; j++ {
				grid[face][i][j] = a.values(node(face, i, j))
			}
		}
	}
	best[singularity], best[speed] = a.highest(singularity, &grid, r), a.highest(speed, &grid, r)
	if !a.symmetric {
		best[upperPair], best[lowerPair] = a.highest(upperPair, &grid, r), a.highest(lowerPair, &grid, r)
	}
	return best
}

// highest climbs from every peak of the grid. A ridge that runs between the nodes
// can hide a maximum, so it then climbs from each crest that might hold a better one.
func (a *acoustic) highest(g goal, grid *[3]faceValues, r region) maximum {
	best := maximum{value: math.Inf(-1)}
	for _, crests := range [...]bool{false, true} {
		for face := range grid {
			for i := int(r); i < nodes-1; i++ {
				for j := int(r); j < nodes-1; j++ {
					here := grid[face][i][j][g]
					peak, flat := grid[face].shape(g, i, j)
					switch {
					case !crests && peak && !flat, crests && !peak && grid[face].ridgeEstimate(g, i, j) > best.value+a.tie():
						best.keep(a.climb(g, maximum{node(face, i, j), here}), a.tie())
					case here > best.value:
						best.keep(maximum{node(face, i, j), here}, a.tie())
					}
				}
			}
		}
	}
	return best
}

// shape reports whether no neighbour of a node is higher, and whether all are level with it.
func (f *faceValues) shape(g goal, i, j int) (peak, flat bool) {
	const level = 1e-13
	here := f[i][j][g]
	flat = true
	for k := range 9 {
		rise := f[i+k/3-1][j+k%3-1][g] - here
		if rise > level {
			return false, false
		}
		flat = flat && rise >= -level
	}
	return true, flat
}

// ridgeEstimate returns a generous estimate of the height of a ridge that crosses a node's
// row or column beside it, or -Inf if none does.
func (f *faceValues) ridgeEstimate(g goal, i, j int) float64 {
	here, height := f[i][j][g], math.Inf(-1)
	for _, sides := range [...][2]float64{{f[i-1][j][g], f[i+1][j][g]}, {f[i][j-1][g], f[i][j+1][g]}} {
		if a, b := sides[0], sides[1]; here > a && here > b {
			// A parabola would rise by an eighth of this drop at most.
			height = max(height, here+(2*here-a-b)/4)
		}
	}
	return height
}

// probe returns the goal in the direction of n + step.
func (a *acoustic) probe(g goal, n, step tensor.Vec) maximum {
	n = unit(n.Add(step))
	return maximum{n, a.value(g, n)}
}

// climb goes up to a local maximum by Newton's method in a trust region.
func (a *acoustic) climb(g goal, s maximum) maximum {
	const arrived = 1e-7 // radians
	radius := spacing
	for range 80 {
		across, along := a.curvatures(g, s, min(1e-4, radius))
		for {
			step := across.step(radius).Add(along.step(radius))
			length := step.Norm()
			if !(length > arrived) {
				return s
			}
			next := a.probe(g, s.n, step)
			if next.value <= s.value && across.second < 0 {
				// A straight step falls off a curved ridge: go back up its side.
				side := a.section(g, next, across.axis, min(1e-4, radius))
				next = a.probe(g, next.n, side.step(radius))
			}
			if next.value > s.value {
				if a.stressed && a.isConverged(g, next.value, next.value-s.value) {
					return next
				}
				s, radius = next, min(2*length, 4*spacing)
				break
			}
			radius = length / 4
		}
	}
	return s
}

// A parabola holds a goal's first two derivatives along an axis.
type parabola struct {
	axis          tensor.Vec
	first, second float64
}

// step returns the move to the highest point within the radius.
func (p parabola) step(radius float64) tensor.Vec {
	if math.Abs(p.first) < -p.second*radius {
		return p.axis.Scale(-p.first / p.second)
	}
	return p.axis.Scale(math.Copysign(radius, p.first))
}

// section fits a parabola by central differences of width h.
func (a *acoustic) section(g goal, s maximum, axis tensor.Vec, h float64) parabola {
	h = max(h, 1e-5) // rounding would swamp the second derivative
	ahead, behind := a.probe(g, s.n, axis.Scale(h)).value, a.probe(g, s.n, axis.Scale(-h)).value
	return parabola{axis, (ahead - behind) / (2 * h), (ahead + behind - 2*s.value) / (h * h)}
}

// curvatures returns the sections on the Hessian's axes: across a ridge, and along it.
func (a *acoustic) curvatures(g goal, s maximum, h float64) (across, along parabola) {
	pole := tensor.Vec{1, 0, 0}
	if math.Abs(s.n[0]) > 0.7 {
		pole = tensor.Vec{0, 1, 0}
	}
	u := unit(s.n.Cross(pole))
	v := s.n.Cross(u)
	uu, vv := a.section(g, s, u, h).second, a.section(g, s, v, h).second
	uv := a.section(g, s, unit(u.Add(v)), h).second - (uu+vv)/2
	sin, cos := math.Sincos(math.Atan2(2*uv, uu-vv) / 2)
	return a.section(g, s, v.Scale(cos).Sub(u.Scale(sin)), h), a.section(g, s, u.Scale(cos).Add(v.Scale(sin)), h)
}
