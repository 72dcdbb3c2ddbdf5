package analysis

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

// layout says which material each element has.
type layout struct {
	materials []*Material
	regions   []string // the first to be given each material
	of        []int32  // by element: an index in materials, or absent
	used      []bool   // by material: some element of the whole mesh has it
}

const absent = -1

func newLayout(m *mesh.Mesh, assignments []Assignment) (layout, error) {
	l := layout{of: slices.Repeat([]int32{absent}, m.NumElements())}
	if len(assignments) == 0 {
		return l, errors.New("materials: none is given; write materials = { all = .. }")
	}
	if _, err := l.assign(m, assignments); err != nil {
		return l, fmt.Errorf("materials: %w", err)
	}
	if e := slices.Index(l.of, absent); e >= 0 {
		return l, fmt.Errorf("materials: %s has no material; give its region one, or give one to all", describeElement(m, int32(e)))
	}
	return l, nil
}

// within returns the layout of a rank's part.
func (l layout) within(p *partition.Part) layout {
	if whole := l.of; !p.IsWhole() {
		l.of = make([]int32, p.Mesh.NumElements())
		for e := range l.of {
			l.of[e] = whole[p.WholeElement(int32(e))]
		}
	}
	return l
}

// assign gives regions their materials, and returns whether it touched each element.
func (l *layout) assign(m *mesh.Mesh, assignments []Assignment) (touched []bool, err error) {
	regions, indices := make([]string, len(assignments)), make([]int32, len(assignments))
	for i, a := range assignments {
		regions[i], indices[i] = a.Region, l.indexOf(a.Material, a.Region)
	}
	chosen, err := chooseRegions(m, regions)
	touched = make([]bool, len(l.of))
	for e, i := range chosen {
		if touched[e] = i != absent; touched[e] {
			l.of[e] = indices[i]
		}
	}
	l.used = make([]bool, len(l.materials))
	for _, i := range l.of {
		if i != absent {
			l.used[i] = true
		}
	}
	return touched, err
}

// chooseRegions returns, for each element, which of the regions holds for it,
// or absent. A named region overrides all, and any other overlap is an error.
func chooseRegions(m *mesh.Mesh, regions []string) ([]int32, error) {
	chosen, general := slices.Repeat([]int32{absent}, m.NumElements()), make([]bool, len(regions))
	for i, region := range regions {
		elements, err := m.Region(region)
		if err != nil {
			return nil, err
		}
		name, _ := m.Canonical(region)
		general[i] = name == everything
		for _, e := range elements {
			switch other := chosen[e]; {
			case other == absent || general[other] && !general[i]:
				chosen[e] = int32(i)
			case general[i] == general[other]:
				return nil, fmt.Errorf("the regions %q and %q overlap, as at %s", regions[other], region, describeElement(m, e))
			}
		}
	}
	return chosen, nil
}

func (l *layout) indexOf(material *Material, region string) int32 {
	i := slices.Index(l.materials, material)
	if i < 0 {
		i = len(l.materials)
		l.materials, l.regions = append(l.materials, material), append(l.regions, region)
	}
	return int32(i)
}

// with returns the layout with other laws for its materials.
func (l *layout) with(laws []constitutive.Material) *layout {
	other := &layout{regions: l.regions, of: l.of, used: l.used}
	for _, law := range laws {
		other.materials = append(other.materials, &Material{Law: law})
	}
	return other
}

func (l *layout) law(e int32) constitutive.Material { return l.materials[l.of[e]].Law }

// parts returns one part for each material, in order; some may be empty.
func (l *layout) parts() []assembly.Part {
	parts := make([]assembly.Part, len(l.materials))
	for i, material := range l.materials {
		parts[i] = assembly.Part{Material: material.Law, Density: material.Density}
	}
	for e, i := range l.of {
		if i != absent {
			parts[i].Elements = append(parts[i].Elements, int32(e))
		}
	}
	return parts
}

// active returns whether each element is there, or nil if all are.
func (l *layout) active() []bool {
	if !slices.Contains(l.of, absent) {
		return nil
	}
	active := make([]bool, len(l.of))
	for e, i := range l.of {
		active[e] = i != absent
	}
	return active
}

// any reports whether a material that some element has passes the test.
func (l *layout) any(test func(*Material) bool) bool {
	for i, material := range l.materials {
		if l.used[i] && test(material) {
			return true
		}
	}
	return false
}

// hasNode reports whether an element that is there uses a node of its mesh.
func (l *layout) hasNode(m *mesh.Mesh, n int32) bool {
	return slices.ContainsFunc(m.ElementsAt(n), func(e int32) bool { return l.of[e] != absent })
}

// eachFace visits every face of the elements that are there, with the element across it or -1.
func (l *layout) eachFace(m *mesh.Mesh, visit func(f mesh.Face, across int32)) {
	for e, i := range l.of {
		kind, _ := m.Element(int32(e))
		for f := (mesh.Face{Element: int32(e)}); i != absent && int(f.Side) < len(kind.Shape().Sides); f.Side++ {
			visit(f, m.Neighbour(f))
		}
	}
}

// traits sums up the materials that are there: symmetric if all are, and
// otherwise whatever any is.
func (l *layout) traits() constitutive.Traits {
	has := func(trait func(constitutive.Traits) bool) bool {
		return l.any(func(m *Material) bool { return trait(m.Law.Traits()) })
	}
	return constitutive.Traits{
		Plastic:        has(func(t constitutive.Traits) bool { return t.Plastic }),
		Symmetric:      !has(func(t constitutive.Traits) bool { return !t.Symmetric }),
		Linear:         !l.any(func(m *Material) bool { return !constitutive.IsLinear(m.Law) }),
		Softens:        has(func(t constitutive.Traits) bool { return t.Softens }),
		VariableModuli: has(func(t constitutive.Traits) bool { return t.VariableModuli }),
		Doubtful:       has(func(t constitutive.Traits) bool { return t.Doubtful }),
		RateDependent:  has(func(t constitutive.Traits) bool { return t.RateDependent }),
	}
}
