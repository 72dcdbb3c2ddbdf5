package assembly

import (
	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

// part is a Part with what the element loops need to know of its law.
type part struct {
	Part
	own       constitutive.Material // Material is this, or its substitute
	traits    constitutive.Traits
	stateSize int
	stride    int // between points, which store more at finite strain

	isotropic bool // the elastic tangent is that of Moduli
	// constant says that every point that does not flow has one and the same tangent,
	// so that the part's elastic stiffness can be cached.
	constant bool
	// stressFree is the elastic tangent under no stress. It is nil if the law is
	// isotropic, has moduli that vary, or has no stiffness in that state.
	stressFree *tensor.Tangent
}

// newPart takes how many numbers a point stores beside its law's state.
func newPart(given Part, extra int) part {
	law := given.Material
	p := part{
		Part: given, own: law, traits: law.Traits(), stateSize: law.StateSize(), stride: law.StateSize() + extra,
		isotropic: constitutive.IsIsotropic(law),
	}
	p.constant = p.isotropic && !p.traits.VariableModuli || constitutive.IsLinear(law)
	if p.isotropic || p.traits.VariableModuli {
		return p
	}
	if s := make(constitutive.State, p.stateSize); law.Start(s, tensor.Sym{}) == nil {
		c := new(tensor.Tangent)
		constitutive.ElasticTangent(law, s, c)
		if c[0][0] > 0 {
			p.stressFree = c
		}
	}
	return p
}

// elasticInDeparture returns the multiple of the elastic tangent that the cached stiffness, with its shift, leaves to be added.
func (p *part) elasticInDeparture(shift float64) float64 {
	if p.constant {
		return -1
	}
	return shift
}

// addElastic adds a multiple of the elastic tangent in state s to c.
func (p *part) addElastic(c *tensor.Tangent, s constitutive.State, multiple float64) {
	if p.isotropic {
		bulk, shear := p.Material.Moduli(s)
		addIsotropic(c, multiple*bulk, multiple*shear)
	} else if multiple != 0 {
		var elastic tensor.Tangent
		constitutive.ElasticTangent(p.Material, s, &elastic)
		addTangent(c, multiple, &elastic)
	}
}

// addTangent adds a multiple of c to dst.
func addTangent(dst *tensor.Tangent, multiple float64, c *tensor.Tangent) {
	for i := range dst {
		dst[i] = tensor.Sym(dst[i]).Add(tensor.Sym(c[i]).Scale(multiple))
	}
}

// symmetricPart returns (c + cᵀ) / 2.
func symmetricPart(c *tensor.Tangent) (s tensor.Tangent) {
	for i := range c {
		for j := range c {
			s[i][j] = (c[i][j] + c[j][i]) / 2
		}
	}
	return s
}

// addIsotropic adds the isotropic tangent of these moduli to c.
func addIsotropic(c *tensor.Tangent, bulk, shear float64) {
	lame := bulk - 2.0/3*shear
	for i := range 3 {
		c[i][0], c[i][1], c[i][2] = c[i][0]+lame, c[i][1]+lame, c[i][2]+lame
		c[i][i] += 2 * shear
		c[3+i][3+i] += 2 * shear
	}
}
