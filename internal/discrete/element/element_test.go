package element

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/tensor"
)

func eachShape(t *testing.T, check func(t *testing.T, s *Shape)) {
	t.Helper()
	for kind := range Type(NumTypes) {
		t.Run(kind.String(), func(t *testing.T) { check(t, kind.Shape()) })
	}
}

// eachBasis covers the solids and their faces.
func eachBasis(t *testing.T, check func(t *testing.T, b *basis)) {
	t.Helper()
	eachShape(t, func(t *testing.T, s *Shape) {
		check(t, &s.basis)
		for _, side := range s.Sides {
			check(t, &side.Facet.basis)
		}
	})
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.16g, want %.16g", what, got, want)
	}
}

func randomVec(rng *rand.Rand) tensor.Vec {
	return tensor.Vec{2*rng.Float64() - 1, 2*rng.Float64() - 1, 2*rng.Float64() - 1}
}

func combine(x []tensor.Vec, weights []float64) (sum tensor.Vec) {
	for a := range x {
		sum = sum.Add(x[a].Scale(weights[a]))
	}
	return sum
}

func TestShapeFunctionsSumToOne(t *testing.T) {
	eachBasis(t, func(t *testing.T, b *basis) {
		rng, n := rand.New(rand.NewPCG(1, 1)), make([]float64, len(b.nodes))
		for range 20 {
			b.eval(randomVec(rng), n, nil)
			sum := 0.0
			for _, v := range n {
				sum += v
			}
			near(t, "the sum", sum, 1, 1e-13)
		}
	})
}

func TestEachFunctionIsOneAtItsNodeAndZeroAtTheOthers(t *testing.T) {
	eachBasis(t, func(t *testing.T, b *basis) {
		for a, xi := range b.nodes {
			got, want := make([]float64, len(b.nodes)), make([]float64, len(b.nodes))
			b.eval(xi, got, nil)
			want[a] = 1
			if !slices.Equal(got, want) {
				t.Errorf("at node %d the functions are %v", a, got)
			}
		}
	})
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	const h = 1e-5
	eachBasis(t, func(t *testing.T, b *basis) {
		rng := rand.New(rand.NewPCG(2, 2))
		var above, below [MaxNodes]float64
		var dn [3 * MaxNodes]float64
		for range 10 {
			xi := randomVec(rng)
			b.eval(xi, nil, dn[:])
			for j := range b.dims {
				var step tensor.Vec
				step[j] = h
				b.eval(xi.Add(step), above[:], nil)
				b.eval(xi.Sub(step), below[:], nil)
				for a := range b.nodes {
					near(t, "a derivative", dn[j*len(b.nodes)+a], (above[a]-below[a])/(2*h), 1e-9)
				}
			}
		}
	})
}

func TestElementsReproduceEveryPolynomialOfTheirOrder(t *testing.T) {
	eachShape(t, func(t *testing.T, s *Shape) {
		rng, n := rand.New(rand.NewPCG(3, 3)), make([]float64, s.Nodes)
		for range 10 {
			xi, u, v := s.Clamp(randomVec(rng)), randomVec(rng), randomVec(rng)
			if s.Nodes == s.Corners {
				v = tensor.Vec{}
			}
			field := func(x tensor.Vec) float64 { return (1 + u.Dot(x)) * (1 + v.Dot(x)) }
			s.Eval(xi, n, nil)
			got := 0.0
			for a, x := range s.Natural {
				got += n[a] * field(x)
			}
			if s == Pyramid5.Shape() {
				xi[0], xi[1] = xi[0]*(1-xi[2])/2, xi[1]*(1-xi[2])/2
			}
			near(t, "the field", got, field(xi), 1e-13)
		}
	})
}

func TestExtrapolationIsExactForLinearFields(t *testing.T) {
	eachShape(t, func(t *testing.T, s *Shape) {
		rng := rand.New(rand.NewPCG(4, 4))
		slope := randomVec(rng)
		if s.Stiffness.Points == 1 {
			slope = tensor.Vec{}
		}
		x := make([]tensor.Vec, s.Nodes) // distorted, with straight edges
		for a, parents := range s.Parents {
			if a < s.Corners {
				x[a] = s.Natural[a].Add(randomVec(rng).Scale(0.2))
				continue
			}
			for _, parent := range parents {
				x[a] = x[a].Add(x[parent].Scale(1 / float64(len(parents))))
			}
		}
		for a := range x {
			got := 0.0
			for q := range s.Stiffness.Points {
				got += s.Extrapolate[a*s.Stiffness.Points+q] * (2 + slope.Dot(combine(x, s.Stiffness.N[q*s.Nodes:])))
			}
			near(t, "a nodal value", got, 2+slope.Dot(x[a]), 1e-12)
		}
	})
}

// By the divergence theorem, the flux of x is three times the volume. On a
// curved element that needs every side, wound outwards, with its nodes in order.
func TestSidesEncloseTheVolume(t *testing.T) {
	eachShape(t, func(t *testing.T, s *Shape) {
		rng, x := rand.New(rand.NewPCG(5, 5)), slices.Clone(s.Natural)
		for a := range x {
			x[a] = x[a].Add(randomVec(rng).Scale(0.05)).Add(tensor.Vec{3, 4, 5})
		}
		flux, volume := 0.0, 0.0
		for _, side := range s.Sides {
			var face []tensor.Vec
			for _, a := range side.Nodes {
				face = append(face, x[a])
			}
			r, nodes := &side.Facet.Rule, len(face)
			for q, weight := range r.Weight {
				normal := combine(face, r.DN[2*q*nodes:]).Cross(combine(face, r.DN[(2*q+1)*nodes:]))
				flux += weight * normal.Dot(combine(face, r.N[q*nodes:]))
			}
		}
		for q, weight := range s.Full.Weight {
			jacobian := Jacobian(x, s.Full.DN[3*q*s.Nodes:])
			volume += weight * jacobian.Det()
		}
		if volume <= 0 {
			t.Errorf("the volume is %g", volume)
		}
		near(t, "a third of the flux", flux/3, volume, 1e-12)
	})
}

func TestAFacetIsTheTraceOfItsElement(t *testing.T) {
	eachShape(t, func(t *testing.T, s *Shape) {
		if s == Pyramid5.Shape() {
			s = &Shape{Nodes: s.Nodes, Natural: s.Natural, Sides: s.Sides[:1], basis: s.basis} // only the base is uncollapsed
		}
		for _, side := range s.Sides {
			onFace, inSolid := make([]float64, side.Facet.Nodes), make([]float64, s.Nodes)
			side.Facet.Eval([2]float64{0.2, 0.7}, onFace, nil)
			var xi tensor.Vec
			for k, a := range side.Nodes {
				xi = xi.Add(s.Natural[a].Scale(onFace[k]))
			}
			s.Eval(xi, inSolid, nil)
			for k, a := range side.Nodes {
				near(t, "a face's function", onFace[k], inSolid[a], 1e-14)
			}
		}
	})
}

func TestMirrorReversesAnElementAndKeepsItsSides(t *testing.T) {
	eachShape(t, func(t *testing.T, s *Shape) {
		var turned []tensor.Vec
		for _, from := range s.Mirror {
			turned = append(turned, s.Natural[from])
		}
		for q := range s.Full.Points {
			before, after := Jacobian(s.Natural, s.Full.DN[3*q*s.Nodes:]), Jacobian(turned, s.Full.DN[3*q*s.Nodes:])
			near(t, "the turned determinant", after.Det(), -before.Det(), 1e-13)
		}
		for k, side := range s.Sides {
			for _, a := range s.Sides[s.MirrorSide[k]].Nodes {
				if !slices.Contains(side.Nodes, s.Mirror[a]) {
					t.Errorf("side %d does not become side %d", k, s.MirrorSide[k])
				}
			}
		}
	})
}

func TestCentreIsTheCentroid(t *testing.T) {
	eachShape(t, func(t *testing.T, s *Shape) {
		var moment tensor.Vec
		for q, weight := range s.Full.Weight {
			jacobian := Jacobian(s.Natural, s.Full.DN[3*q*s.Nodes:])
			moment = moment.Add(combine(s.Natural, s.Full.N[q*s.Nodes:]).Sub(s.Centre).Scale(weight * jacobian.Det()))
		}
		near(t, "the first moment", moment.Norm(), 0, 1e-14)
	})
}

func TestClampMovesOnlyPointsOutside(t *testing.T) {
	for _, c := range []struct {
		kind     Type
		xi, want tensor.Vec
	}{
		{Hex8, tensor.Vec{2, -3, 0.5}, tensor.Vec{1, -1, 0.5}},
		{Tet4, tensor.Vec{0.1, 0.2, 0.3}, tensor.Vec{0.1, 0.2, 0.3}},
		{Tet10, tensor.Vec{1, 1, -1}, tensor.Vec{0.5, 0.5, 0}},
		{Wedge6, tensor.Vec{2, 2, -2}, tensor.Vec{0.5, 0.5, -1}},
	} {
		if got := c.kind.Shape().Clamp(c.xi); got != c.want {
			t.Errorf("%v: %v goes to %v, want %v", c.kind, c.xi, got, c.want)
		}
	}
}
