package diagnose

import (
	"fmt"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// lockingPoisson is the ratio from which a constant-strain element is far too stiff.
const lockingPoisson = 0.45

// WarnOfElements names the element types that are too stiff for their material.
func WarnOfElements(m *model.Model, l *model.Layout) {
	type pair struct {
		kind        mesh.Type
		formulation mesh.Formulation
		material    int32
	}
	var last pair
	seen := map[pair]bool{}
	for e, i := range l.Of {
		kind, _ := m.Whole.Element(int32(e))
		p := pair{kind, m.Declared().Formulation(int32(e)), i}
		if i != model.Absent && (e == 0 || p != last) && !seen[p] {
			seen[p] = true
			if trouble := tooStiff(kind, p.formulation, l.Materials[i]); trouble != "" {
				m.Log.WarnOnce(m.Definition.Origin, fmt.Sprintf("region %q: %s", l.Regions[i], trouble))
			}
		}
		last = p
	}
}

func tooStiff(kind mesh.Type, formulation mesh.Formulation, material *model.Material) string {
	const cure = `use quadratic elements: mesh.read(.., { order = 2 }), or element = "tet10" or "hex20" in mesh.box`
	traits := material.Law.Traits()
	switch kind {
	case mesh.Tet4, mesh.Wedge6:
		if traits.Plastic {
			return fmt.Sprintf("%v elements lock in plastic flow, and overestimate limit loads; %s", kind, cure)
		}
		if poissonsRatio(material.Law) > lockingPoisson {
			return fmt.Sprintf("%v elements lock in a nearly incompressible material; %s", kind, cure)
		}
	case mesh.Hex8:
		if traits.Dilatant && formulation != mesh.Incompatible {
			return "hex8 elements are too stiff under dilatant flow (by about a tenth on a footing at 20 degrees); " + cure +
				`, or give fem.model formulation = { all = "incompatible" }`
		}
	default:
	}
	return ""
}

// poissonsRatio returns that of a law under no stress. The Moduli of one from another package are only a
// scale, so its own compliance S is averaged over all directions, as Reuss did: I : S : I = 1/K and tr S = 1/(3K) + 5/(2G).
func poissonsRatio(law constitutive.Material) float64 {
	state := make(constitutive.State, law.StateSize())
	bulk, shear := law.Moduli(state)
	if !constitutive.IsIsotropic(law) && law.Start(state, tensor.Sym{}) == nil {
		trace := 0.0
		for i := range len(tensor.Sym{}) {
			var stress tensor.Sym
			stress[i] = 1
			trace += constitutive.ElasticStrain(law, state, stress)[i]
		}
		bulk = 1 / constitutive.ElasticStrain(law, state, tensor.Sym{1, 1, 1}).Trace()
		shear = 2.5 / (trace - 1/(3*bulk))
	}
	return (3*bulk - 2*shear) / (6*bulk + 2*shear)
}
