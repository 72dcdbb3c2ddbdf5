package gmsh

import (
	"slices"
	"testing"

	"example.com/fem/internal/discrete/element"
)

func TestEveryElementTypeIsRead(t *testing.T) {
	for solid := range element.Type(element.NumTypes) {
		if !slices.ContainsFunc(kinds[:], func(k kind) bool {
			return k.dimension == volume && k.solid == solid && k.nodes == solid.Shape().Nodes
		}) {
			t.Errorf("kinds lacks %v", solid)
		}
	}
}
