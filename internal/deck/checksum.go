package deck

import (
	"fmt"
	"io"

	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/mesh"
)

// Each MPI rank reads the input for itself, and one machine may have a stale copy, so the ranks compare checksums.

func (r *runner) checksum(input any) {
	r.Cluster.World.Checksum(func(w io.Writer) { fmt.Fprint(w, input) })
}

func (r *runner) checksumMesh(m *mesh.Mesh) {
	r.Cluster.World.Checksum(func(w io.Writer) {
		k := checkpoint.NewFingerprinter("the mesh")
		k.Mesh(m)
		k.Sets(m, m.Sets()...)
		fmt.Fprint(w, k.Fingerprint().Hash)
	})
}
