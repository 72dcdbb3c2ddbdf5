package linsolve

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/base/memory"
)

// Matrix is a square sparse matrix of 3x3 blocks. Its pattern is fixed; its
// values are refilled in place through Row or Values.
type Matrix struct {
	blocks block.Matrix
	size   int          // up to two less than the blocks span; the rest is padding
	plan   *factor.Plan // made on first use
}

// NewMatrix returns a zero matrix whose block row i has blocks in the block
// columns columns[rowStart[i]:rowStart[i+1]]. These must ascend and include i,
// and the pattern must be symmetric. The matrix keeps both slices.
func NewMatrix(rowStart, columns []int32) (*Matrix, error) {
	a := block.Matrix{Start: rowStart, Col: columns}
	if err := checkOffsets(rowStart, len(columns)); err != nil {
		return nil, err
	}
	if err := checkPattern(&a); err != nil {
		return nil, err
	}
	a.Val = memory.Make[float64](9 * len(columns))
	return &Matrix{blocks: a, size: 3 * a.Rows()}, nil
}

func checkOffsets[T int | int32](start []T, entries int) error {
	switch {
	case len(start) < 2:
		return errors.New("linsolve: the matrix has no rows")
	case start[0] != 0 || int(start[len(start)-1]) != entries:
		return fmt.Errorf("linsolve: the row offsets run from %d to %d, not from 0 to %d", start[0], start[len(start)-1], entries)
	case !slices.IsSorted(start):
		return errors.New("linsolve: the row offsets do not ascend")
	}
	return nil
}

func checkPattern(a *block.Matrix) error {
	for i := range a.Rows() {
		previous := int32(-1)
		for _, j := range a.Col[a.Start[i]:a.Start[i+1]] {
			if j < 0 || int(j) >= a.Rows() {
				return fmt.Errorf("linsolve: block row %d has column %d, outside 0 to %d", i, j, a.Rows()-1)
			}
			if j <= previous {
				return fmt.Errorf("linsolve: the columns of block row %d do not ascend", i)
			}
			previous = j
		}
		if a.Find(i, i) < 0 {
			return fmt.Errorf("linsolve: block row %d has no diagonal block", i)
		}
	}
	return checkMirrored(a)
}

// checkMirrored walks down the rows, and so meets the blocks of each column in
// the order that their mirror images have in its row.
func checkMirrored(a *block.Matrix) error {
	const message = "linsolve: the pattern has block (%d, %d) but not its mirror image"
	next := slices.Clone(a.Start)
	for i := range int32(a.Rows()) {
		for _, j := range a.Col[a.Start[i]:a.Start[i+1]] {
			switch k := next[j]; {
			case k == a.Start[j+1] || a.Col[k] > i:
				return fmt.Errorf(message, i, j)
			case a.Col[k] < i:
				return fmt.Errorf(message, j, a.Col[k])
			}
			next[j]++
		}
	}
	return nil
}

// Size returns the number of scalar rows.
func (m *Matrix) Size() int { return m.size }

// Row returns views of block row i: its block columns, which must not be
// changed, and nine values for each, in row-major order.
func (m *Matrix) Row(i int) (columns []int32, blocks []float64) {
	lo, hi := int(m.blocks.Start[i]), int(m.blocks.Start[i+1])
	return m.blocks.Col[lo:hi:hi], m.blocks.Val[9*lo : 9*hi : 9*hi]
}

// Values returns a view of the blocks of all rows, one row after another.
func (m *Matrix) Values() []float64 { return m.blocks.Val }

// MulVec sets the first Size entries of dst to the product with those of x.
// The two must not overlap; a shorter one panics. It is safe from many goroutines.
func (m *Matrix) MulVec(dst, x []float64) {
	var product block.Multiplier
	dst, x = dst[:m.size:len(dst)], x[:m.size:len(x)]
	if m.size == m.padded() {
		product.MulVec(dst, &m.blocks, x)
		return
	}
	whole := make([]float64, m.padded())
	product.MulVec(whole, &m.blocks, m.pad(x))
	copy(dst, whole)
}

// padded returns the number of scalar rows that the blocks span.
func (m *Matrix) padded() int { return 3 * m.blocks.Rows() }

// pad returns x, or a copy lengthened by zeros if the matrix is padded.
func (m *Matrix) pad(x []float64) []float64 {
	return append(slices.Clip(x), make([]float64, m.padded()-m.size)...)
}

// fillPadding gives the padding a diagonal in the units of the last true row.
func (m *Matrix) fillPadding() {
	last := m.blocks.Rows() - 1
	for c := m.size - 3*last; c < 3; c++ {
		m.blocks.Block(m.blocks.Find(last, last))[4*c] = math.Abs(diagonalScale(&m.blocks, last)[0])
	}
}

// checkFinite names the first entry that is not a finite number.
func (m *Matrix) checkFinite() error {
	at := slices.IndexFunc(m.blocks.Val, notFinite)
	if at < 0 {
		return nil
	}
	next, _ := slices.BinarySearch(m.blocks.Start, int32(at/9+1))
	return fmt.Errorf("%w: matrix entry (%d, %d) is %v",
		ErrNotFinite, 3*(next-1)+at%9/3, 3*int(m.blocks.Col[at/9])+at%3, m.blocks.Val[at])
}

func notFinite(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }
