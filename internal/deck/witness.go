package deck

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"example.com/fem/mesh"
)

// Each rank reads the input for itself, and one machine may have a stale copy.

func (r *runner) witness(input any) {
	r.Cluster.World.Witness(func(w io.Writer) { fmt.Fprint(w, input) })
}

func (r *runner) witnessMesh(m *mesh.Mesh) {
	r.Cluster.World.Witness(func(w io.Writer) {
		write := func(numbers any) { _ = binary.Write(w, binary.LittleEndian, numbers) } // a hash cannot fail
		for nodes := range slices.Chunk(m.Nodes(), 1<<12) {
			write(nodes)
		}
		for e := range int32(m.NumElements()) {
			_, nodes := m.Element(e)
			write(nodes)
		}
		for _, set := range m.Sets() {
			fmt.Fprintln(w, set)
			// Each name is the mesh's own, and is asked for as what it is.
			switch kind, _ := m.Kind(set); kind {
			case mesh.RegionSet:
				elements, _ := m.Region(set)
				write(elements)
			case mesh.SurfaceSet:
				faces, _ := m.Faces(set)
				write(faces)
			default:
				nodes, _ := m.NodeSet(set)
				write(nodes)
			}
		}
	})
}
