package assembly

import (
	"errors"
	"math"
	"slices"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/linsolve"
)

const rowsPerTask = 2048

// NewMatrix returns a zero matrix with a block for each pair of nodes that share
// an element of the body, and a diagonal block for every node of the mesh.
func (b *Body) NewMatrix() (*linsolve.Matrix, error) {
	start, columns, err := b.pattern()
	if err != nil {
		return nil, err
	}
	return linsolve.NewMatrix(start, columns)
}

func (b *Body) pattern() (start, columns []int32, err error) {
	nodes := len(b.mesh.Nodes())
	start = make([]int32, nodes+1)
	pieces := make([][]int32, (nodes+rowsPerTask-1)/rowsPerTask)
	seen, scratch := make([][]int32, len(b.workers)), make([][]int32, len(b.workers))
	b.mesh.ElementsAt(0) // builds the adjacency while the workers are free to help
	parallel.Each(len(pieces), func(id, task int) {
		if seen[id] == nil {
			seen[id] = make([]int32, nodes)
		}
		columns := scratch[id][:0]
		for row := task * rowsPerTask; row < min(nodes, (task+1)*rowsPerTask); row++ {
			before := len(columns)
			columns = b.appendRow(columns, int32(row), seen[id])
			start[row+1] = int32(len(columns) - before)
		}
		pieces[task], scratch[id] = slices.Clone(columns), columns
	})
	for row := range nodes {
		if int64(start[row])+int64(start[row+1]) > math.MaxInt32 {
			return nil, nil, errors.New("the matrix would have more than 2^31 blocks")
		}
		start[row+1] += start[row]
	}
	columns = memory.Make[int32](int(start[nodes]))
	parallel.Each(len(pieces), func(_, task int) { copy(columns[start[task*rowsPerTask]:], pieces[task]) })
	return start, columns, nil
}

// appendRow appends a row's sorted columns. seen[n] is one more than the last row to take n.
func (b *Body) appendRow(columns []int32, row int32, seen []int32) []int32 {
	first := len(columns)
	columns, seen[row] = append(columns, row), row+1
	for _, e := range b.mesh.ElementsAt(row) {
		if b.partOf[e] < 0 {
			continue
		}
		_, nodes := b.mesh.Element(e)
		for _, n := range nodes {
			if seen[n] != row+1 {
				columns, seen[n] = append(columns, n), row+1
			}
		}
	}
	slices.Sort(columns[first:])
	return columns
}
