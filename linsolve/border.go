package linsolve

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"example.com/fem/internal/base/memory"
)

// Border adds k dense rows and columns to the matrix A, making the system
//
//	| A   C |
//	| R'  D |
//
// The k new unknowns come last. A must be regular by itself.
type Border struct {
	Columns [][]float64 // the k columns of C, each as long as A
	Rows    [][]float64 // the k rows of R'; nil means the same as Columns
	Corner  [][]float64 // the k rows of D; nil means zero
}

// SetBorder borders the system, or with nil takes the border away. The solver
// keeps the slices: call Changed or SetBorder after refilling them. A border of
// the wrong shape is reported by Solve.
func (s *Solver) SetBorder(b *Border) {
	s.recycled.stale = true
	s.border.Border, s.border.checked, s.border.factored = Border{}, false, false
	if b != nil {
		s.border.Border = *b
	}
	if s.border.Rows == nil {
		s.border.Rows = s.border.Columns
	}
}

// bordering extends the preconditioner M to the border by block elimination.
type bordering struct {
	Border
	checked, factored bool

	z     [][]float64 // M⁻¹ C
	schur []float64   // LU factors of the Schur complement, row-major
	swaps []int
	sums  []float64
}

func (b *bordering) check(size int) error {
	if b.checked {
		return nil
	}
	k := len(b.Columns)
	if len(b.Rows) != k || b.Corner != nil && len(b.Corner) != k {
		return fmt.Errorf("linsolve: the border has %d columns, %d rows and %d corner rows", k, len(b.Rows), len(b.Corner))
	}
	err := checkVectors("border column", b.Columns, size)
	if err == nil {
		err = checkVectors("border row", b.Rows, size)
	}
	if err == nil {
		err = checkVectors("corner row", b.Corner, k)
	}
	b.checked = err == nil
	return err
}

// multiplyBordered applies the matrix with its border.
func (s *Solver) multiplyBordered(dst, x []float64) {
	n := s.a.padded()
	s.multiplyMatrix(dst[:n], x[:n])
	s.multiplyBorder(dst, x)
}

// multiplyBorder completes a product that has the matrix's part.
func (s *Solver) multiplyBorder(dst, x []float64) {
	n, b := s.a.padded(), &s.border
	if len(b.Columns) == 0 {
		return
	}
	s.space.combine(dst[:s.a.size], x[n:], b.Columns...)
	s.space.dots(dst[n:], x[:s.a.size], b.Rows...)
	for i, row := range b.Corner {
		for j, d := range row {
			dst[n+i] += d * x[n+j]
		}
	}
}

// preconditionBordered applies its preconditioner: for r = (f, g) and
// y = M⁻¹ f, it gives (y - Z λ, λ) with λ = S⁻¹ (g - R' y).
func (s *Solver) preconditionBordered(dst, r []float64) {
	n, b, k := s.a.padded(), &s.border, len(s.border.Columns)
	s.current.Apply(dst[:n], r[:n])
	if k == 0 {
		return
	}
	s.space.dots(b.sums, dst[:s.a.size], b.Rows...)
	for i := range k {
		b.sums[i] -= r[n+i]
	}
	b.solveSchur(b.sums)
	s.space.combine(dst[:n], b.sums, b.z...)
	for i := range k {
		dst[n+i] = -b.sums[i]
	}
}

// factorBorder forms S = D - R' Z - R' M⁻¹ (C - A Z). The last term leaves an
// error of second order in that of Z, and keeps S positive definite whenever
// the system is, however poor M may be.
func (s *Solver) factorBorder() {
	n, b, k := s.a.padded(), &s.border, len(s.border.Columns)
	if len(b.z) != k {
		b.z, b.schur, b.swaps, b.sums = make([][]float64, k), make([]float64, k*k), make([]int, k), make([]float64, k)
		for j := range b.z {
			b.z[j] = memory.Make[float64](n)
		}
	}
	for j, column := range b.Columns {
		work := s.vectors(2)
		rest, better := work[0][:n], work[1][:n]
		clear(rest[copy(rest, column):])
		s.applyScaled(b.z[j], rest)
		s.product.MulVec(rest, &s.a.blocks, b.z[j])
		s.space.axpby(rest[:s.a.size], 1, column, -1)
		s.applyScaled(better, rest)
		s.space.axpby(better, 1, b.z[j], 1)
		s.space.dots(b.sums, better[:s.a.size], b.Rows...)
		for i, sum := range b.sums {
			b.schur[i*k+j] = -sum
			if b.Corner != nil {
				b.schur[i*k+j] += b.Corner[i][j]
			}
		}
	}
	b.factorSchur()
	b.factored = true
}

// applyScaled sets dst to M⁻¹ r and spoils r. M may be in single precision, so
// it is given a vector of norm near 1.
func (s *Solver) applyScaled(dst, r []float64) {
	unit := s.space.magnitude(r)
	if unit == 0 {
		clear(dst)
		return
	}
	s.space.scale(r, 1/unit, r)
	s.current.Apply(dst, r)
	s.space.scale(dst, unit, dst)
}

// factorSchur replaces a zero pivot, so that the preconditioner stays finite and
// the iteration judges whether the system can be solved.
func (b *bordering) factorSchur() {
	k := len(b.z)
	if k == 0 || (gonum.Implementation{}).Dgetf2(k, k, b.schur, k, b.swaps) {
		return
	}
	largest := max(math.Abs(slices.Min(b.schur)), math.Abs(slices.Max(b.schur)))
	if largest == 0 {
		largest = 1
	}
	for i := range k {
		if b.schur[i*k+i] == 0 {
			b.schur[i*k+i] = largest
		}
	}
}

func (b *bordering) solveSchur(x []float64) {
	gonum.Implementation{}.Dgetrs(blas.NoTrans, len(x), 1, b.schur, len(x), b.swaps, x, 1)
}
