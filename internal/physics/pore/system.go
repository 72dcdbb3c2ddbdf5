// Package pore holds the matrices of Biot's equations for the excess pressure p:
//
//	internal forces - Q p = external forces
//	Qᵀ Δu + (S + T) Δp + Δt H p = 0
//
// Pressure is linear, on the corners of porous elements. S is the lumped storage.
// T lumps the skeleton's own compliance b² / (K + 4G/3) too. That stabilises
// linear elements, and keeps the pressure from overshooting in a very short step.
// It has no effect on a uniform pressure, and so conserves water.
package pore

import (
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Medium is how an element holds water. With no Biot it holds none.
type Medium struct {
	Biot, Permeability, Storage float64
	Modulus                     float64 // K + 4G/3, with the penalty
	Penalty                     float64 // see Trapped
}

// System is the matrices of one body. Pressures are by node of the mesh.
type System struct {
	Nodes []int32 // those that carry an unknown
	index []int32 // by node: its place in Nodes, or -1
	rows  []row
	// between lists the other nodes of porous elements, each before its corners.
	between [][]int32
}

type row struct {
	pushes              []push
	links               []link
	storage, compliance float64
}

// push is an entry of Q.
type push struct {
	node  int32
	force tensor.Vec
}

// link is an entry of H and of T.
type link struct {
	to                   int32 // a place in Nodes
	conductance, lumping float64
}

// Places in a block of the matrix that the entries are summed in; Q takes the first three.
const (
	conductanceAt = 3 + iota
	lumpingAt
	storageAt
	complianceAt
)

// New assembles the system. medium is called from many goroutines.
func New(m *mesh.Mesh, body *assembly.Body, medium func(e int32) Medium) (*System, error) {
	sums, err := body.NewMatrix()
	if err != nil {
		return nil, err
	}
	workers := make([]elementWork, parallel.Workers())
	corner, parents := make([]bool, len(m.Nodes())), make([][]int32, len(m.Nodes()))
	body.Each(func(id int, e int32) {
		here := medium(e)
		if here.Biot == 0 {
			return
		}
		workers[id].add(sums, m, e, here)
		kind, nodes := m.Element(e)
		for a, n := range nodes {
			if corner[n] = corner[n] || a < kind.Shape().Corners; !corner[n] && parents[n] == nil {
				parents[n] = []int32{n}
				for _, parent := range kind.Shape().Parents[a] {
					parents[n] = append(parents[n], nodes[parent])
				}
			}
		}
	})
	s := &System{index: slices.Repeat([]int32{-1}, len(corner))}
	for n := range corner {
		if corner[n] {
			s.index[n], s.Nodes = int32(len(s.Nodes)), append(s.Nodes, int32(n))
		} else if parents[n] != nil {
			s.between = append(s.between, parents[n])
		}
	}
	for _, n := range s.Nodes {
		s.rows = append(s.rows, s.compress(sums, n))
	}
	return s, nil
}

func (s *System) compress(sums *linsolve.Matrix, n int32) (r row) {
	columns, blocks := sums.Row(int(n))
	r.pushes = make([]push, len(columns))
	for at, column := range columns {
		sum := blocks[9*at:]
		r.pushes[at] = push{column, tensor.Vec(sum)}
		if s.index[column] >= 0 {
			r.links = append(r.links, link{s.index[column], sum[conductanceAt], sum[lumpingAt]})
		}
		if column == n {
			r.storage, r.compliance = sum[storageAt], sum[complianceAt]
		}
	}
	return r
}

// elementWork holds the pressure's shape functions at an element's points.
type elementWork struct {
	probe    assembly.Probe
	shape    [element.MaxPoints][8]float64
	gradient [element.MaxPoints][8]tensor.Vec
	share    [8]float64 // of the volume
}

func (w *elementWork) add(sums *linsolve.Matrix, m *mesh.Mesh, e int32, medium Medium) {
	kind, nodes := m.Element(e)
	reference, n := m.Formulation(e).Shape(kind), len(nodes)
	gradients, volumes := w.probe.Gradients(m, e)
	total := w.evaluate(reference, gradients, volumes)
	compliance := medium.Biot * medium.Biot / medium.Modulus
	for a := range reference.Corners {
		for b, node := range nodes {
			sum := block.At(sums, nodes[a], node)
			for q, volume := range volumes {
				shape := w.shape[q][a]
				if kind == mesh.Hex8 { // whose skeleton feels only the mean
					shape = w.share[a] / total
				}
				*(*tensor.Vec)(sum[:]) = tensor.Vec(sum[:3]).Add(gradients[q*n+b].Scale(medium.Biot * shape * volume))
				if b >= reference.Corners {
					continue
				}
				if n == reference.Corners {
					shape = w.share[a] / total
				}
				sum[conductanceAt] += medium.Permeability * volume * w.gradient[q][a].Dot(w.gradient[q][b])
				sum[lumpingAt] -= compliance * volume * shape * w.shape[q][b]
			}
			if a == b {
				sum[lumpingAt] += compliance * w.share[a]
				sum[storageAt] += medium.Storage * w.share[a]
				sum[complianceAt] += compliance * w.share[a]
			}
		}
	}
}

// evaluate finds each corner's linear function as a sum of the element's own, and returns the volume.
func (w *elementWork) evaluate(reference *element.Shape, gradients []tensor.Vec, volumes []float64) (total float64) {
	w.share = [8]float64{}
	for q, volume := range volumes {
		w.shape[q], w.gradient[q] = [8]float64{}, [8]tensor.Vec{}
		for b, parents := range reference.Parents {
			part, at := 1/float64(len(parents)), q*reference.Nodes+b
			for _, a := range parents {
				w.shape[q][a] += part * reference.Stiffness.N[at]
				w.gradient[q][a] = w.gradient[q][a].Add(gradients[at].Scale(part))
			}
		}
		for a, shape := range w.shape[q] {
			w.share[a] += volume * shape
		}
		total += volume
	}
	return total
}

// Spread fills in the pressure between the corners, and zeroes it outside the porous elements.
func (s *System) Spread(p []float64) {
	for n, i := range s.index {
		if i < 0 {
			p[n] = 0
		}
	}
	for _, nodes := range s.between {
		for _, corner := range nodes[1:] {
			p[nodes[0]] += p[corner] / float64(len(nodes)-1)
		}
	}
}

// AddForces adds Q p to a nodal vector.
func (s *System) AddForces(dst, p []float64) {
	for i, n := range s.Nodes {
		s.rows[i].addForces(dst, p[n])
	}
}

func (r *row) addForces(dst []float64, p float64) {
	for k := 0; k < len(r.pushes) && p != 0; k++ {
		entry := &r.pushes[k]
		at := (*[3]float64)(dst[3*entry.node:])
		at[0], at[1], at[2] = at[0]+p*entry.force[0], at[1]+p*entry.force[1], at[2]+p*entry.force[2]
	}
}

// swelling returns the row of Qᵀ u.
func (r *row) swelling(u []float64) (sum float64) {
	for k := range r.pushes {
		entry := &r.pushes[k]
		at := (*[3]float64)(u[3*entry.node:])
		sum += entry.force[0]*at[0] + entry.force[1]*at[1] + entry.force[2]*at[2]
	}
	return sum
}
