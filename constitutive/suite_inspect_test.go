package constitutive

import (
	"math"
	"testing"

	"example.com/fem/tensor"
)

// nearTangent compares each column, relative to its size and to the stiffness.
func nearTangent(t testing.TB, what string, got, want *tensor.Tangent, stiffness, tolerance float64) {
	t.Helper()
	for j := range 6 {
		var unit tensor.Sym
		unit[j] = 1
		column := want.Apply(unit)
		nearSym(t, what, got.Apply(unit), column, tolerance*(stiffness+column.Norm()))
	}
}

// checkContinuum compares the tangent for continued loading with the consistent
// tangent of a tiny step along the last flow, which keeps its surfaces active.
func checkContinuum(t *testing.T, c *trial) {
	compared := 0
	for _, s := range c.steps {
		var got tensor.Tangent
		Continuum(c.m, s.next, s.flowed, &got)
		bulk, shear := c.m.Moduli(s.next)
		if !finite(got.Apply(s.strain).Norm()) {
			t.Fatalf("the continuum tangent at %v is %v", s.next, got)
		}
		if !s.flowed {
			want := s.strain.Dev().Scale(2 * shear).Add(hydrostatic(bulk * s.strain.Trace()))
			nearSym(t, "elastic continuum tangent", got.Apply(s.strain), want, 1e-13*want.Norm())
			continue
		}
		q := c.relative(*s.next.Stress(), s.next).Q()
		if q < 1e-3*s.next.Stress().Norm() || q < 1e-9*s.size() {
			continue // on the axis the response depends on the direction of loading
		}
		flow := s.flow()
		tiny := advance(t, c.m, s.next, flow.Scale(1e-8*q/(shear*flow.Norm())))
		if !tiny.flowed {
			t.Fatalf("loading along the last flow from %v was elastic", s.next)
		}
		if _, corners := c.m.(*mohrCoulomb); corners && tiny.next[activeSetAt] != s.next[activeSetAt] {
			continue // hardening has unloaded a plane
		}
		// On an edge, hardening depends on how the planes share the latest flow.
		Continuum(c.m, tiny.next, true, &got)
		nearTangent(t, "continuum tangent", &got, &tiny.tangent, bulk, 1e-4)
		compared++
	}
	// A law that softens may lose all its strength at once.
	if traits := c.m.Traits(); traits.Plastic && !traits.Softens && compared < 10 {
		t.Fatalf("only %d steps could be compared", compared)
	}
}

// checkDoubts holds Doubts to the sign of the dissipation, and to the traits.
func checkDoubts(t *testing.T, c *trial) {
	for _, s := range c.steps {
		doubt := Doubts(c.m, s.next, s.prev)
		if doubt != 0 && (!s.flowed || !c.m.Traits().Doubtful) {
			t.Fatalf("doubt %d in the step to %v, with flowed = %v and %+v", doubt, s.next, s.flowed, c.m.Traits())
		}
		dissipation := c.relative(*s.next.Stress(), s.next).Dot(s.flow())
		if math.Abs(dissipation) > 1e-6*s.size()*s.flow().Norm() && (dissipation < 0) != (doubt&NegativeDissipation != 0) {
			t.Fatalf("doubt %d with a dissipation of %g", doubt, dissipation)
		}
	}
}

// checkRelaxation holds a viscous law to its definition: a step takes the share
// dt / (time + dt) of the flow that the inviscid law gives from the same state.
func checkRelaxation(t *testing.T, c *trial) {
	law := c.m.(*viscous).law
	const share = 1 / (suiteViscosity + 1)
	for _, s := range c.steps {
		inviscid := advance(t, law, s.prev[:law.StateSize()], s.strain)
		if s.flowed != inviscid.flowed {
			t.Fatalf("flowed = %v, but %v with no viscosity", s.flowed, inviscid.flowed)
		}
		nearSym(t, "flow", s.flow(), inviscid.flow().Scale(share), 1e-13*(s.strain.Norm()+inviscid.next.PlasticStrain().Norm()+s.prev.PlasticStrain().Norm()))
		from, to := Backstress(law, inviscid.prev), Backstress(law, inviscid.next)
		nearSym(t, "backstress", Backstress(c.m, s.next), from.Add(to.Sub(from).Scale(share)), 1e-13*(s.size()+from.Norm()))
		pc := math.Pow(Pc(law, inviscid.prev), 1-share) * math.Pow(Pc(law, inviscid.next), share)
		near(t, "pc", Pc(c.m, s.next), pc, 1e-12*pc)
		if got, want := Doubts(c.m, s.next, s.prev)&NotUnique, Doubts(law, inviscid.next, inviscid.prev)&NotUnique; got != want {
			t.Fatalf("doubt %d, but %d with no viscosity", got, want)
		}
		var got, want tensor.Tangent
		Continuum(c.m, s.next, s.flowed, &got)
		Continuum(law, inviscid.next, s.flowed, &want)
		if got != want {
			t.Fatalf("the continuum tangent is %v, but %v with no viscosity", got, want)
		}
	}
}

// plain hides all of a law's optional methods, as if it were written in another package.
type plain struct{ Material }

// On a smooth surface, asking a law through Update must find the tangents that it declares.
func TestProbedTangentsAreTheDeclaredOnes(t *testing.T) {
	for _, l := range []law{misesLaw("mises", Linear{30, 3e3}), coneLaw("cone", soil(Constant(10), Constant(30), Constant(10)))} {
		m := l.build(1)
		for _, s := range randomSteps(t, m) {
			if s.next.Stress().Q() == 0 {
				continue // the apex
			}
			for _, flowed := range []bool{false, s.flowed} {
				var got, want tensor.Tangent
				Continuum(plain{m}, s.next, flowed, &got)
				Continuum(m, s.next, flowed, &want)
				for i := range got {
					nearSym(t, l.name, got[i], want[i], 1e-6*moduli.Bulk)
				}
			}
		}
	}
}
