package deck

import (
	"fmt"
	"io"

	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/mesh"
)

// Each rank reads the input for itself, and one machine may have a stale copy.

func (r *runner) witness(input any) {
	r.Cluster.World.Witness(func(w io.Writer) { fmt.Fprint(w, input) })
}

func (r *runner) witnessMesh(m *mesh.Mesh) {
	r.Cluster.World.Witness(func(w io.Writer) {
		k := checkpoint.NewMarker("the mesh")
		k.Mesh(m)
		k.Sets(m, m.Sets()...)
		fmt.Fprint(w, k.Mark().Hash)
	})
}
