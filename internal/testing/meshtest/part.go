package meshtest

import "example.com/fem/internal/mpi/partition"

// Within returns a whole nodal vector's values at the nodes of a part.
func Within(p *partition.Part, whole []float64) (local []float64) {
	for n := range p.Mesh.Nodes() {
		local = append(local, whole[3*p.WholeNode(int32(n)):][:3]...)
	}
	return local
}
