package geometry

import (
	"math"
	"testing"

	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Half of a cube, in coordinates as large as a survey's, has the volume 1/2 and
// the area 4, and the flux of x out of it is three times its volume.
func TestHalfACubeFarFromTheOrigin(t *testing.T) {
	origin := tensor.Vec{1 << 19, 1 << 22, 1 << 10}
	for _, kind := range meshtest.Types {
		m := meshtest.Cube(kind, 2)
		var walker Walker
		active := make([]bool, m.NumElements())
		for e := range active {
			walker.Element(m, int32(e), func(p *Point) { active[e] = p.X[2] < 0.5 })
		}
		if err := m.Map(func(x tensor.Vec) (tensor.Vec, error) { return x.Add(origin), nil }); err != nil {
			t.Fatal(err)
		}
		body := NewBody(m, active)
		var volume, area, flux float64
		for e := range int32(m.NumElements()) {
			if body.HasElement(e) {
				walker.Element(m, e, func(p *Point) { volume += p.Measure })
			}
			for side := range kind.Shape().Sides {
				if f := (mesh.Face{Element: e, Side: uint8(side)}); body.Exposed(f) {
					walker.Face(m, f, func(p *Point) {
						area, flux = area+p.Measure, flux+p.Measure*p.Normal.Dot(p.X.Sub(origin))
					})
				}
			}
		}
		if math.Abs(volume-0.5) > 1e-13 || math.Abs(area-4) > 1e-13 || math.Abs(flux-1.5) > 1e-13 {
			t.Errorf("%v: volume %v, area %v, flux %v", kind, volume, area, flux)
		}
		for n, x := range m.Nodes() {
			if body.HasNode(int32(n)) != (x[2]-origin[2] <= 0.5) {
				t.Errorf("%v: the node at %v is on the wrong side", kind, x)
			}
		}
	}
}
