package mesh

import (
	"errors"
	"fmt"

	"example.com/fem/internal/base/humanize"
	"example.com/fem/tensor"
)

// SelectRegion names the elements whose centroid satisfies f. As with every
// selection, it replaces any set of that name, except that "all" is refused,
// and selecting nothing is an error.
func (m *Mesh) SelectRegion(name string, f func(tensor.Vec) (bool, error)) error {
	elements, err := choose(name, m.count(), m.centroid, f)
	if err != nil {
		return err
	}
	if len(elements) == 0 {
		return m.emptySelection(RegionSet, name, "element's centroid satisfies")
	}
	m.sets.define(name, members{elements: elements})
	return nil
}

// SelectSurface names the element faces whose nodes all satisfy f.
func (m *Mesh) SelectSurface(name string, f func(tensor.Vec) (bool, error)) error {
	nodes, err := m.chooseNodes(name, f)
	if err != nil {
		return err
	}
	faces := m.covered(nodes)
	if len(faces) == 0 {
		return m.emptySelection(SurfaceSet, name, "element face has nodes that all satisfy")
	}
	m.sets.define(name, members{faces: faces})
	return nil
}

// SelectNodes names the nodes that satisfy f.
func (m *Mesh) SelectNodes(name string, f func(tensor.Vec) (bool, error)) error {
	nodes, err := m.chooseNodes(name, f)
	if err != nil {
		return err
	}
	if len(nodes) == 0 {
		return m.emptySelection(NodeSet, name, "node satisfies")
	}
	m.sets.define(name, members{nodes: nodes})
	return nil
}

func (m *Mesh) chooseNodes(name string, f func(tensor.Vec) (bool, error)) ([]int32, error) {
	return choose(name, int32(len(m.nodes)), func(n int32) tensor.Vec { return m.nodes[n] }, f)
}

// choose returns the indices below count whose position satisfies f, for a new set of that name.
func choose(name string, count int32, position func(int32) tensor.Vec, f func(tensor.Vec) (bool, error)) (chosen []int32, err error) {
	switch name {
	case "":
		return nil, errors.New("a set needs a name")
	case all, meshAll, fileAll:
		return nil, fmt.Errorf("the set %q cannot be redefined: choose another name", name)
	}
	for i := range count {
		in, err := f(position(i))
		if err != nil {
			return nil, err
		}
		if in {
			chosen = append(chosen, i)
		}
	}
	return chosen, nil
}

func (m *Mesh) emptySelection(kind SetKind, name, none string) error {
	lo, hi := m.Bounds()
	return fmt.Errorf("the %v %q is empty: no %s its condition (the mesh spans %s to %s)", kind, name, none, humanize.Point(lo), humanize.Point(hi))
}
