package linsolve

import (
	"cmp"
	"context"
	"errors"
	"math"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
)

// The diagonal is raised by these fractions of itself until the pivots are sound.
const firstShift, shiftGrowth, lastShift = 1e-3, 2, 1e15

// ilu is the block factorisation A ≈ (D + L)(I + U) on the pattern of A. For a
// symmetric A, U = D⁻¹L', and so the product is symmetric.
type ilu struct {
	a            *block.Matrix
	lower, upper triangle
	inverse      [][9]float64 // of D
	scale        [][3]float64
	target       []*[9]float64 // by column, the blocks of the row being eliminated
}

// triangle holds the blocks on one side of the diagonal, apart from the others
// so that a sweep reads only what it needs.
type triangle struct {
	start, col []int32
	val        []float64
}

func (t *triangle) block(k int32) *[9]float64 { return (*[9]float64)(t.val[9*int(k):]) }

func newILU(a *block.Matrix) *ilu {
	rows := a.Rows()
	f := &ilu{a: a, inverse: make([][9]float64, rows), scale: make([][3]float64, rows), target: make([]*[9]float64, rows)}
	blocks := (len(a.Col) - rows) / 2
	for _, t := range []*triangle{&f.lower, &f.upper} {
		*t = triangle{make([]int32, rows+1), make([]int32, 0, blocks), memory.Make[float64](9 * blocks)}
	}
	for i := range rows {
		diagonal := a.Find(i, i)
		f.lower.col = append(f.lower.col, a.Col[a.Start[i]:diagonal]...)
		f.upper.col = append(f.upper.col, a.Col[diagonal+1:a.Start[i+1]]...)
		f.lower.start[i+1], f.upper.start[i+1] = int32(len(f.lower.col)), int32(len(f.upper.col))
	}
	return f
}

func (f *ilu) Apply(dst, r []float64) {
	var sum [3]float64
	for i := range f.inverse {
		kernel.BlockMul(sum[:], f.lower.start[i:i+2], f.lower.col, f.lower.val, dst)
		d, y0, y1, y2 := &f.inverse[i], r[3*i]-sum[0], r[3*i+1]-sum[1], r[3*i+2]-sum[2]
		dst[3*i] = d[0]*y0 + d[1]*y1 + d[2]*y2
		dst[3*i+1] = d[3]*y0 + d[4]*y1 + d[5]*y2
		dst[3*i+2] = d[6]*y0 + d[7]*y1 + d[8]*y2
	}
	for i := len(f.inverse) - 1; i >= 0; i-- {
		kernel.BlockMul(sum[:], f.upper.start[i:i+2], f.upper.col, f.upper.val, dst)
		dst[3*i] -= sum[0]
		dst[3*i+1] -= sum[1]
		dst[3*i+2] -= sum[2]
	}
}

// RefreshContext shifts the diagonal as Manteuffel (1980) does. The least shift that
// works leaves a pivot near zero and the sweeps unstable, so the next is taken.
func (f *ilu) RefreshContext(ctx context.Context) error {
	for i := range f.scale {
		f.scale[i] = diagonalScale(f.a, i)
	}
	if f.factorise(ctx, 0) {
		return nil
	}
	for shift := firstShift; shift < lastShift && ctx.Err() == nil; shift *= shiftGrowth {
		if f.factorise(ctx, shift) && f.factorise(ctx, shiftGrowth*shift) {
			return nil
		}
	}
	return cmp.Or(ctx.Err(), errors.New("the incomplete factorisation has singular or negative pivots at every diagonal shift"))
}

func (f *ilu) factorise(ctx context.Context, shift float64) bool {
	for i := range f.inverse {
		if ctx.Err() != nil || !f.eliminate(i, shift) {
			return false
		}
	}
	return true
}

// eliminate factorises row i. Its pivot is sound if it is regular, and is still
// positive if the diagonal block was.
func (f *ilu) eliminate(i int, shift float64) bool {
	pivot := &f.inverse[i]
	f.loadRow(i)
	for c, size := range f.scale[i] {
		// A slight shift in place of a missing diagonal would make the sweeps
		// grow by its reciprocal at every row.
		if shift > 0 && math.Abs(pivot[4*c]) <= leastPivot*math.Abs(size) {
			pivot[4*c] = size
		}
		pivot[4*c] += shift * size
	}
	var product [9]float64
	_, wasPositive := invert(&product, pivot, f.scale[i])
	for k := f.lower.start[i]; k < f.lower.start[i+1]; k++ {
		left, row := f.lower.block(k), f.lower.col[k]
		for u := f.upper.start[row]; u < f.upper.start[row+1]; u++ {
			if target := f.target[f.upper.col[u]]; target != nil {
				addProduct(target, -1, left, f.upper.block(u))
			}
		}
	}
	for _, j := range f.a.Col[f.a.Start[i]:f.a.Start[i+1]] {
		f.target[j] = nil
	}
	regular, positive := invert(pivot, pivot, f.scale[i])
	for u := f.upper.start[i]; u < f.upper.start[i+1]; u++ {
		product = [9]float64{}
		addProduct(&product, 1, pivot, f.upper.block(u))
		*f.upper.block(u) = product
	}
	return positive || regular && !wasPositive
}

// loadRow copies row i of A into the factors, and points target at its blocks.
func (f *ilu) loadRow(i int) {
	lower, upper := f.lower.start[i], f.upper.start[i]
	for k := int(f.a.Start[i]); k < int(f.a.Start[i+1]); k++ {
		j := int(f.a.Col[k])
		switch {
		case j < i:
			f.target[j] = f.lower.block(lower)
			lower++
		case j > i:
			f.target[j] = f.upper.block(upper)
			upper++
		default:
			f.target[j] = &f.inverse[i]
		}
		*f.target[j] = *f.a.Block(k)
	}
}

// addProduct adds sign*a*b to c.
func addProduct(c *[9]float64, sign float64, a, b *[9]float64) {
	for i := 0; i < 7; i += 3 {
		a0, a1, a2 := sign*a[i], sign*a[i+1], sign*a[i+2]
		c[i] += a0*b[0] + a1*b[3] + a2*b[6]
		c[i+1] += a0*b[1] + a1*b[4] + a2*b[7]
		c[i+2] += a0*b[2] + a1*b[5] + a2*b[8]
	}
}
