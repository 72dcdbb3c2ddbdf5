package constraint

import (
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// HeldFaces finds the faces that a stage's supports hold along their normal.
type HeldFaces struct {
	mesh   *mesh.Mesh
	free   map[int32]*tensor.Mat // by held node: the projector on the directions that count as free
	walker geometry.Walker
}

// NewHeldFaces takes a schedule in the mesh's own numbering. A free platen keeps its
// face flat but lets it move; with platensMove such a face does not count as held.
func NewHeldFaces(m *mesh.Mesh, schedule *bc.Schedule, platensMove bool) *HeldFaces {
	h := &HeldFaces{mesh: m, free: map[int32]*tensor.Mat{}}
	for n, projector := range schedule.Held() {
		h.free[n] = projector
	}
	for i := 0; platensMove && i < len(schedule.Platens()); i++ {
		platen := schedule.Platens()[i]
		for k, n := range platen.Nodes {
			free, along := *h.free[n], platen.Motion[k].Scale(1/platen.Motion[k].Norm())
			for row := range free {
				free[row] = tensor.Vec(free[row]).Add(along.Scale(along[row]))
			}
			h.free[n] = &free
		}
	}
	return h
}

// Holds reports whether every node of a face is held along its normal.
func (h *HeldFaces) Holds(f mesh.Face) bool {
	held := true
	h.walker.Face(h.mesh, f, func(p *geometry.Point) {
		// A roller's normal at a node is within 30 degrees of its faces'.
		held = held && !slices.ContainsFunc(p.Nodes, func(n int32) bool { return h.free[n] == nil || h.free[n].MulVec(p.Normal).Norm() > 0.5 })
	})
	return held
}
