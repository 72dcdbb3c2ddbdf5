package vtk

import (
	"testing"

	"example.com/fem/internal/discrete/element"
)

func TestEveryElementTypeIsWritten(t *testing.T) {
	for solid := range element.Type(element.NumTypes) {
		if cellKinds[solid].nodes != solid.Shape().Nodes {
			t.Errorf("cellKinds lacks %v", solid)
		}
	}
}
