// Package block holds the sparse matrix of 3x3 blocks that the linear solvers share.
package block

import "slices"

// Matrix is a square matrix in compressed rows of 3x3 row-major blocks. Its
// pattern is symmetric, each row's columns are sorted, and the diagonal block
// is always present.
type Matrix struct {
	Start []int32   // block row i holds blocks Start[i] to Start[i+1]-1
	Col   []int32   // the block column of each block
	Val   []float64 // nine values a block
}

// Rows returns the number of block rows.
func (a *Matrix) Rows() int { return len(a.Start) - 1 }

// Find returns the index of the block in row i and column j, or -1.
func (a *Matrix) Find(i, j int) int {
	k, found := slices.BinarySearch(a.Col[a.Start[i]:a.Start[i+1]], int32(j))
	if !found {
		return -1
	}
	return int(a.Start[i]) + k
}

// Block returns a view of block k.
func (a *Matrix) Block(k int) *[9]float64 { return (*[9]float64)(a.Val[9*k:]) }

// RowViewer is a matrix that shows its block rows, as linsolve.Matrix does.
type RowViewer interface {
	Row(i int) (columns []int32, blocks []float64)
}

// At returns a view of the block in a row and a column. The pattern must hold it.
func At(m RowViewer, row, column int32) *[9]float64 {
	columns, blocks := m.Row(int(row))
	k, found := slices.BinarySearch(columns, column)
	if !found {
		panic("block: the pattern lacks the block asked for")
	}
	return (*[9]float64)(blocks[9*k:])
}
