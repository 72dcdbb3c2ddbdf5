package model

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/mesh"
)

const everything = "all"

// Layout says which material each element has.
type Layout struct {
	Materials []*Material
	Regions   []string // the first to be given each material
	Of        []int32  // by element: an index in Materials, or Absent
	Used      []bool   // by material: some element of the whole mesh has it
}

// Absent stands for the material of an element that has been removed.
const Absent = -1

func newLayout(m *mesh.Mesh, assignments []Assignment) (Layout, error) {
	l := Layout{Of: slices.Repeat([]int32{Absent}, m.NumElements())}
	if len(assignments) == 0 {
		return l, errors.New("materials: none is given; write materials = { all = .. }")
	}
	if _, err := l.assign(m, assignments); err != nil {
		return l, fmt.Errorf("materials: %w", err)
	}
	if e := slices.Index(l.Of, Absent); e >= 0 {
		return l, fmt.Errorf("materials: %s has no material; give its region one, or give one to all", DescribeElement(m, int32(e)))
	}
	return l, nil
}

// within returns the layout of a rank's part.
func (l Layout) within(p *partition.Part) Layout {
	if whole := l.Of; !p.IsWhole() {
		l.Of = make([]int32, p.Mesh.NumElements())
		for e := range l.Of {
			l.Of[e] = whole[p.WholeElement(int32(e))]
		}
	}
	return l
}

// assign gives regions their materials, and returns whether it touched each element.
func (l *Layout) assign(m *mesh.Mesh, assignments []Assignment) (touched []bool, err error) {
	regions, indices := make([]string, len(assignments)), make([]int32, len(assignments))
	for i, a := range assignments {
		regions[i], indices[i] = a.Region, l.indexOf(a.Material, a.Region)
	}
	chosen, err := ChooseRegions(m, regions)
	touched = make([]bool, len(l.Of))
	for e, i := range chosen {
		if i != Absent {
			touched[e] = true
			l.Of[e] = indices[i]
		}
	}
	l.Used = make([]bool, len(l.Materials))
	for _, i := range l.Of {
		if i != Absent {
			l.Used[i] = true
		}
	}
	return touched, err
}

// ChooseRegions returns, for each element, which of the regions holds for it,
// or Absent. A named region overrides all, and any other overlap is an error.
func ChooseRegions(m *mesh.Mesh, regions []string) ([]int32, error) {
	chosen, general := slices.Repeat([]int32{Absent}, m.NumElements()), make([]bool, len(regions))
	for i, region := range regions {
		elements, err := m.Region(region)
		if err != nil {
			return nil, err
		}
		name, _ := m.Canonical(region)
		general[i] = name == everything
		for _, e := range elements {
			switch other := chosen[e]; {
			case other == Absent || general[other] && !general[i]:
				chosen[e] = int32(i)
			case general[i] == general[other]:
				return nil, fmt.Errorf("the regions %q and %q overlap, as at %s", regions[other], region, DescribeElement(m, e))
			}
		}
	}
	return chosen, nil
}

func (l *Layout) indexOf(material *Material, region string) int32 {
	i := slices.Index(l.Materials, material)
	if i < 0 {
		i = len(l.Materials)
		l.Materials, l.Regions = append(l.Materials, material), append(l.Regions, region)
	}
	return int32(i)
}

// Law returns that of an element that is there.
func (l *Layout) Law(e int32) constitutive.Material { return l.Materials[l.Of[e]].Law }

// parts returns one part for each material, in order; some may be empty.
func (l *Layout) parts() []assembly.Part {
	parts := make([]assembly.Part, len(l.Materials))
	for i, material := range l.Materials {
		parts[i] = assembly.Part{Material: material.Law, Density: material.Density}
	}
	for e, i := range l.Of {
		if i != Absent {
			parts[i].Elements = append(parts[i].Elements, int32(e))
		}
	}
	return parts
}

// Active returns whether each element is there.
func (l *Layout) Active() []bool {
	active := make([]bool, len(l.Of))
	for e, i := range l.Of {
		active[e] = i != Absent
	}
	return active
}

// Any reports whether a material that some element has passes the test.
func (l *Layout) Any(test func(*Material) bool) bool {
	for i, material := range l.Materials {
		if l.Used[i] && test(material) {
			return true
		}
	}
	return false
}

// HasNode reports whether an element that is there uses a node of its mesh.
func (l *Layout) HasNode(m *mesh.Mesh, n int32) bool {
	return slices.ContainsFunc(m.ElementsAt(n), func(e int32) bool { return l.Of[e] != Absent })
}

// EachFace visits every face of the elements that are there, with the element across it or -1.
func (l *Layout) EachFace(m *mesh.Mesh, visit func(f mesh.Face, across int32)) {
	for e, i := range l.Of {
		kind, _ := m.Element(int32(e))
		for f := (mesh.Face{Element: int32(e)}); i != Absent && int(f.Side) < len(kind.Shape().Sides); f.Side++ {
			visit(f, m.Neighbour(f))
		}
	}
}

// Laws returns each material's own.
func (l *Layout) Laws() (laws []constitutive.Material) {
	for _, material := range l.Materials {
		laws = append(laws, material.Law)
	}
	return laws
}

// Traits are those of several laws: Linear, Symmetric, WellConditioned and Isotropic if all are, and otherwise whatever any is.
type Traits struct {
	constitutive.Traits
	Isotropic bool // in their elasticity
}

// Traits sums up the materials that are there.
func (l *Layout) Traits() Traits { return l.TraitsOf(l.Laws()) }

// TraitsOf is Traits, with other laws in the place of the materials' own.
func (l *Layout) TraitsOf(laws []constitutive.Material) Traits {
	sum := Traits{constitutive.Traits{Linear: true, Symmetric: true, WellConditioned: true}, true}
	for i, law := range laws {
		if !l.Used[i] {
			continue
		}
		t := law.Traits()
		sum.Linear = sum.Linear && constitutive.IsLinear(law)
		sum.Isotropic = sum.Isotropic && constitutive.IsIsotropic(law)
		sum.Symmetric = sum.Symmetric && t.Symmetric
		sum.WellConditioned = sum.WellConditioned && (t.WellConditioned || !t.Plastic)
		sum.Plastic = sum.Plastic || t.Plastic
		sum.Softens = sum.Softens || t.Softens
		sum.Kinematic = sum.Kinematic || t.Kinematic
		sum.VariableModuli = sum.VariableModuli || t.VariableModuli
		sum.Doubtful = sum.Doubtful || t.Doubtful
		sum.RateDependent = sum.RateDependent || t.RateDependent
	}
	return sum
}
