package poro

import (
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// medium is how an element holds water. With no Biot it holds none.
type medium struct {
	Biot, Permeability, Storage float64
	Modulus                     float64 // K + 4G/3, with the penalty
	Penalty                     float64 // see volumetricPenalty
}

// operators is the matrices Q, S, T and H of one body. Pressures are by node of the mesh.
type operators struct {
	Nodes []int32 // those that carry one of this rank's unknowns
	// corners is Nodes, and then the halo's nodes that carry another rank's unknown.
	corners []int32
	index   []int32 // by node: its place in corners, or -1
	// rows go with corners. Of a halo's row, only the forces on owned nodes are complete.
	rows []row
	// between lists the other nodes of porous elements, each before its corners.
	between [][]int32

	part      *partition.Part
	newSolver func(rows.Scalar) rows.ScalarSolver
	numbers   []int32 // by corner: its unknown's number over all ranks
	halo      *ranks.Halo
	connected []component // or nil until they are needed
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
	to                   int32 // a place in corners
	conductance, lumping float64
}

// joins reports whether the two corners share an element that holds water.
func (l link) joins() bool { return l.lumping != 0 || l.conductance != 0 }

// Places in a block of the matrix that the entries are summed in; Q takes the first three.
const (
	conductanceAt = 3 + iota
	lumpingAt
	storageAt
	complianceAt
)

// newOperators assembles them on a rank's part. mediumOf is called from many goroutines. newSolver is not used if the part is whole.
func newOperators(part *partition.Part, body *assembly.Body, mediumOf func(e int32) medium, newSolver func(rows.Scalar) rows.ScalarSolver) (*operators, error) {
	m := part.Mesh
	sums, err := body.NewMatrix()
	if err := part.World.Agree(err); err != nil {
		return nil, err
	}
	workers := make([]elementWork, parallel.Workers())
	corner, parents := make([]bool, len(m.Nodes())), make([][]int32, len(m.Nodes()))
	body.Each(func(id int, e int32) {
		here := mediumOf(e)
		if here.Biot == 0 {
			return
		}
		workers[id].add(sums, m, e, here)
		kind, nodes := m.Element(e)
		for a, n := range nodes {
			corner[n] = corner[n] || a < kind.Shape().Corners
			if !corner[n] && parents[n] == nil {
				parents[n] = []int32{n}
				for _, parent := range kind.Shape().Parents[a] {
					parents[n] = append(parents[n], nodes[parent])
				}
			}
		}
	})
	o := &operators{part: part, newSolver: newSolver}
	o.number(corner)
	for n, i := range o.index {
		if i >= 0 {
			o.rows = append(o.rows, o.compress(sums, int32(n)))
		} else if parents[n] != nil {
			o.between = append(o.between, parents[n])
		}
	}
	return o, nil
}

// number gives each corner its unknown. A node's owner decides whether it is
// one, since no other rank need hold all the elements there.
func (o *operators) number(corner []bool) {
	owned := 0
	numbers := slices.Repeat([]float64{-1}, len(corner))
	for _, is := range corner[:o.part.Owned] {
		if is {
			owned++
		}
	}
	next := o.part.World.Offsets(owned)[o.part.World.Rank()]
	for n, is := range corner[:o.part.Owned] {
		if is {
			numbers[n] = float64(next)
			next++
		}
	}
	o.part.Share(numbers, 1)
	o.index = slices.Repeat([]int32{-1}, len(corner))
	for n, number := range numbers {
		if number >= 0 {
			o.index[n] = int32(len(o.corners))
			o.corners, o.numbers = append(o.corners, int32(n)), append(o.numbers, int32(number))
		}
	}
	o.Nodes = o.corners[:owned]
	o.halo = o.part.World.NewHalo(owned, o.numbers[owned:])
}

func (o *operators) compress(sums *linsolve.Matrix, n int32) (r row) {
	columns, blocks := sums.Row(int(n))
	r.pushes = make([]push, len(columns))
	for at, column := range columns {
		sum := blocks[9*at:]
		r.pushes[at] = push{column, tensor.Vec(sum)}
		if o.index[column] >= 0 {
			r.links = append(r.links, link{o.index[column], sum[conductanceAt], sum[lumpingAt]})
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

func (w *elementWork) add(sums *linsolve.Matrix, m *mesh.Mesh, e int32, here medium) {
	kind, nodes := m.Element(e)
	reference, n := m.Formulation(e).Shape(kind), len(nodes)
	gradients, volumes := w.probe.Gradients(m, e)
	total := w.evaluate(reference, gradients, volumes)
	compliance := here.Biot * here.Biot / here.Modulus
	for a := range reference.Corners {
		for b, node := range nodes {
			sum := block.At(sums, nodes[a], node)
			for q, volume := range volumes {
				shape := w.shape[q][a]
				if kind == mesh.Hex8 { // whose skeleton feels only the mean
					shape = w.share[a] / total
				}
				*(*tensor.Vec)(sum[:]) = tensor.Vec(sum[:3]).Add(gradients[q*n+b].Scale(here.Biot * shape * volume))
				if b >= reference.Corners {
					continue
				}
				if n == reference.Corners {
					shape = w.share[a] / total
				}
				sum[conductanceAt] += here.Permeability * volume * w.gradient[q][a].Dot(w.gradient[q][b])
				sum[lumpingAt] -= compliance * volume * shape * w.shape[q][b]
			}
			if a == b {
				sum[lumpingAt] += compliance * w.share[a]
				sum[storageAt] += here.Storage * w.share[a]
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
func (o *operators) Spread(p []float64) {
	for n, i := range o.index {
		if i < 0 {
			p[n] = 0
		}
	}
	for _, nodes := range o.between {
		for _, corner := range nodes[1:] {
			p[nodes[0]] += p[corner] / float64(len(nodes)-1)
		}
	}
	o.part.Share(p, 1)
}

// AddForces adds Q p to a nodal vector. It is not collective.
func (o *operators) AddForces(dst, p []float64) {
	for i, n := range o.corners {
		o.rows[i].addForces(dst, p[n])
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
