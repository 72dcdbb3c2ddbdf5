package post

import (
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/tensor"
)

// recovered is a stress with all that places its yield surface, as numbers that can be
// extrapolated and averaged. That can take the stress outside, so admit brings it back.
type recovered [recoveredSize]float64

// The places in it. Tensors are by their plain components, on the global axes.
const (
	stressAt      = 0
	backstressAt  = 6
	overstressAt  = 12 // what viscosity allows beyond the surface
	pAt           = 18
	qAt           = 19
	eqpsAt        = 20
	pcAt          = 21
	swellingAt    = 22 // J, as a law yields in Kirchhoff's stress
	recoveredSize = 23
)

var recoveredField = Field{Components: recoveredSize, atPoints: recoveredAtPoints}

func recoveredAtPoints(m *model.Model, e int32, _ *assembly.Probe, dst []float64, stride int) {
	law := m.Body.Material(int(m.Layout.Of[e]))
	traits := law.Traits()
	for q := range m.Body.Points(e) {
		r, stress := (*recovered)(dst[q*stride:]), m.Stress(e, q)
		inviscid, state := constitutive.Inviscid(law, m.Body.State(e, q))
		*r = recovered{pAt: stress.P(), qAt: stress.Q(), eqpsAt: state.Eqps(), swellingAt: 1}
		r.set(stressAt, stress)
		if traits.Compacts {
			r[pcAt] = constitutive.Pc(inviscid, state)
		}
		if traits.Kinematic {
			r.set(backstressAt, m.Backstress(e, q))
		}
		if traits.RateDependent {
			relaxed := m.InGlobalFrame(e, q, state.Stress().Sub(constitutive.Backstress(inviscid, state)), true)
			r.set(overstressAt, stress.Sub(r.get(backstressAt)).Sub(relaxed))
		}
		if m.Definition.Finite {
			_, r[swellingAt] = m.Body.Deformation(e, q)
		}
	}
}

func (r *recovered) get(at int) tensor.Sym { return tensor.FromComponents([6]float64(r[at:])) }

func (r *recovered) set(at int, s tensor.Sym) { *(*[6]float64)(r[at:]) = s.Components() }

func (r *recovered) add(weight float64, other []float64) {
	for i := range r {
		r[i] += weight * other[i]
	}
}

// admit leaves what the law can carry as it is, and takes the rest to the yield surface.
// It has come from a material's elements at some nodes.
func (r *recovered) admit(m *model.Model, material int32, nodes ...int32) {
	law := m.Body.Material(int(material))
	r[qAt], r[eqpsAt], r[pcAt] = max(r[qAt], 0), max(r[eqpsAt], 0), max(r[pcAt], 0)
	swelling, backstress := r[swellingAt], r.get(backstressAt)
	if !(swelling > 0) { // as in an element that is nearly crushed
		swelling = 1
	}
	if q, greatest := backstress.Q(), constitutive.GreatestBackstress(law)/swelling; q > greatest {
		backstress = backstress.Scale(greatest / q)
		r.set(backstressAt, backstress)
	}
	if !constitutive.IsIsotropic(law) {
		r.admitByReturn(m, material, nodes)
		return
	}
	surface, centre := constitutive.SurfaceAt(law, r[eqpsAt], r[pcAt]), backstress.Add(r.get(overstressAt))
	relative := r.get(stressAt).Sub(centre).Scale(swelling)
	admitted := surface.Admit(relative)
	if admitted == relative {
		// q is recovered as a number, which can be more than the q of the mean tensor.
		r[qAt] = min(r[qAt], centre.Q()+surface.Strength(relative)/swelling)
		return
	}
	stress := admitted.Scale(1 / swelling).Add(centre)
	r.set(stressAt, stress)
	r[pAt], r[qAt] = stress.P(), stress.Q()
}

// recoveredAt returns the admissible stress of a material at a node.
func (s *sampler) recoveredAt(n, material int32) *recovered {
	if known := s.stresses[[2]int32{n, material}]; known != nil {
		return known
	}
	var sum recovered
	count := 0.0
	for _, e := range s.model.Mesh.ElementsAt(n) {
		if s.model.Layout.Of[e] != material {
			continue
		}
		_, nodes := s.model.Mesh.Element(e)
		points := s.model.Body.Points(e)
		s.recovering = slices.Grow(s.recovering[:0], points*recoveredSize)[:points*recoveredSize]
		recoveredAtPoints(s.model, e, nil, s.recovering, recoveredSize)
		for q, weight := range model.Reference(s.model.Mesh, e).Extrapolate[slices.Index(nodes, n)*points:][:points] {
			sum.add(weight, s.recovering[q*recoveredSize:])
		}
		count++
	}
	r := new(recovered)
	r.add(1/count, sum[:])
	r.admit(s.model, material, n)
	s.stresses[[2]int32{n, material}] = r
	return r
}

// interpolateStress admits the sum too, as quadratic shape functions overshoot between nodes.
func (s *sampler) interpolateStress(nodes []int32, shape []float64, material int32) (value [6]float64) {
	var sum recovered
	for a, n := range nodes {
		sum.add(shape[a], s.recoveredAt(n, material)[:])
	}
	sum.admit(s.model, material, nodes...)
	copy(value[:], s.ofStress.in(&sum))
	return value
}

// stressPart is where a field lies in recovered. It is zero for a field that does not.
type stressPart struct{ from, to int }

func (p stressPart) in(r *recovered) []float64 { return r[p.from:p.to] }

// admits reports whether a field must be kept within the yield surfaces.
func (v *View) admits(f *Field) bool { return f.ofStress != stressPart{} && canFlow(v) }
