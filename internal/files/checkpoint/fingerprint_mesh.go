package checkpoint

import "example.com/fem/mesh"

// Mesh adds a mesh's nodes and elements.
func (f *Fingerprinter) Mesh(grid *mesh.Mesh) {
	for _, x := range grid.Nodes() {
		f.Numbers(x[:]...)
	}
	for e := range int32(grid.NumElements()) {
		_, nodes := grid.Element(e)
		f.Indices(nodes)
	}
}

// Sets adds the names and members of some sets. One that the mesh lacks counts as empty.
func (f *Fingerprinter) Sets(grid *mesh.Mesh, sets ...string) {
	for _, set := range sets {
		name, _ := grid.Canonical(set)
		f.Text(name)
		var members []int32
		switch kind, _ := grid.Kind(set); kind {
		case mesh.RegionSet:
			members, _ = grid.Region(set)
		case mesh.SurfaceSet:
			faces, _ := grid.Faces(set)
			for _, f := range faces {
				members = append(members, f.Element, int32(f.Side))
			}
		default:
			members, _ = grid.NodeSet(set)
		}
		f.Indices(members)
	}
}
