package abaqus

import (
	"slices"
	"strings"

	"example.com/fem/internal/files/textfile"
)

// A face is numbered sidesPerElement times its element, plus its side.
const sidesPerElement = 8

func (a *assembly) fillSurfaces(s *scope, b *body) error {
	for _, c := range b.sets {
		if c.kind != surface {
			continue
		}
		kind := surface
		if c.surfaceType() == "NODE" {
			kind = nodeSet
			if named := s.sets[textfile.Fold(c.name)]; named != nil && named.lists[nodeSet] != nil {
				continue // the node set keeps its name, and serves as a surface
			}
		}
		f, into, err := a.startFilling(s, c, kind)
		if err != nil {
			return err
		}
		if c.has("COMBINE") || c.has("CROP") || kind == surface && c.surfaceType() != "ELEMENT" {
			f.abandon(c.place, "only surfaces that list element faces or nodes are read")
			continue
		}
		for _, e := range c.entries {
			if kind == surface {
				err = f.addFaces(e, into)
			} else {
				var ids []int
				ids, err = f.members(e, nodeSet)
				into.add(ids...)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// addFaces adds a side of each element, or with no side given all those that are free.
func (f *filling) addFaces(line entry, into *list) error {
	ids, err := f.members(line, elementSet)
	if err != nil {
		return err
	}
	name := squeeze(line.side)
	side, numbered := label(strings.TrimPrefix(name, "S"))
	for _, id := range ids {
		s, e := f.elementAt(id)
		sides := len(e.card.kind.Shape().Sides)
		switch {
		case !e.card.solid:
			if e.card.face && (name == "" || name == "SPOS" || name == "SNEG") {
				into.add(id * sidesPerElement)
			}
		case name == "":
			for side := range sides {
				if s.isFree(e, side) {
					into.add(id*sidesPerElement + side)
				}
			}
		case numbered && side >= 1 && side <= sides:
			into.add(id*sidesPerElement + side - 1)
		case name == "INTERIOR" || strings.HasPrefix(name, "E"):
			f.abandon(line.place, "edges and interior surfaces are not read")
		default:
			return line.errorf("element %d, a %s, has the faces S1 to S%d, and no %.20q", e.id, e.card.name, sides, line.side)
		}
	}
	return nil
}

// appendFace appends the mesh's numbers of the corners of a solid's side, or of a shell's nodes.
func (s *scope) appendFace(ids []int, e *element, side int) []int {
	if !e.card.solid {
		return s.appendNodes(ids, e)
	}
	face := e.card.kind.Shape().Sides[side]
	for _, corner := range face.Nodes[:face.Facet.Corners] {
		ids = append(ids, s.offset+e.nodes[corner])
	}
	return ids
}

func (s *scope) corners(e *element, side int) [4]int {
	corners := [4]int{3: -1}
	s.appendFace(corners[:0], e, side)
	slices.Sort(corners[:])
	return corners
}

func (s *scope) isFree(e *element, side int) bool {
	if s.shared == nil {
		s.shared = map[[4]int]int{}
		for _, other := range s.elements {
			for side := 0; other.card.solid && side < len(other.card.kind.Shape().Sides); side++ {
				s.shared[s.corners(other, side)]++
			}
		}
	}
	return s.shared[s.corners(e, side)] == 1
}
