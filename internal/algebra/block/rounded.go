package block

import (
	"slices"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
)

// Rounded is a copy of a matrix in single precision, whose products move half of the bytes,
// or a quarter if it keeps only half of a symmetric one. It serves one goroutine at a time.
//
// The rows are cut into parts, one to a task. A block that joins two parts is kept on
// both sides of the diagonal, so that no task writes outside its own rows.
type Rounded struct {
	source    *Matrix
	symmetric bool
	half      kernel.Symmetric
	cuts      []int // the row at which each part begins, and the end

	dst, x          []float64
	round, multiply func(worker, part int)
}

// NewRounded returns room for the copy of a. Refresh fills it.
func NewRounded(a *Matrix, symmetric bool) *Rounded {
	parts := 1
	if workers := parallel.Workers(); workers > 1 {
		parts = 2 * workers
	}
	r := &Rounded{source: a, symmetric: symmetric}
	for part := range parts + 1 {
		row, _ := slices.BinarySearch(a.Start, int32(len(a.Col)*part/parts))
		r.cuts = append(r.cuts, row)
	}
	r.layOut()
	r.round = func(_, part int) { r.half.Round(a.Val, r.cuts[part], r.cuts[part+1]) }
	r.multiply = func(_, part int) { r.half.MulVec(r.dst, r.x, r.cuts[part], r.cuts[part+1]) }
	return r
}

func (r *Rounded) layOut() {
	a, h := r.source, &r.half
	h.Start = make([]int32, 2*a.Rows()+1)
	r.eachRow(func(i int, inside, diagonal, beyond int32) {
		h.Start[2*i+1], h.Start[2*i+2] = diagonal-inside, inside-a.Start[i]+1+a.Start[i+1]-beyond
	})
	for run := range 2 * a.Rows() {
		h.Start[run+1] += h.Start[run]
	}
	blocks := int(h.Start[2*a.Rows()])
	h.Col, h.Place, h.Val = memory.Make[int32](blocks), memory.Make[int32](blocks), memory.Make[float32](9*blocks+kernel.Slack)
	r.eachRow(func(i int, inside, diagonal, beyond int32) {
		at := h.Start[2*i]
		spans := [3][2]int32{{inside, diagonal + 1}, {a.Start[i], inside}, {beyond, a.Start[i+1]}}
		if !r.symmetric { // in the matrix's order, which is the quickest to read
			spans = [3][2]int32{{a.Start[i], a.Start[i+1]}}
		}
		for _, span := range spans {
			for k := span[0]; k < span[1]; k++ {
				h.Col[at], h.Place[at] = a.Col[k], k
				at++
			}
		}
	})
}

// eachRow gives the places of each row's first block within its own part, of its diagonal, and of its first block beyond that part.
// Without symmetry, each row is a part of its own.
func (r *Rounded) eachRow(visit func(i int, inside, diagonal, beyond int32)) {
	a := r.source
	parallel.Each(len(r.cuts)-1, func(_, part int) {
		lo, hi := r.cuts[part], r.cuts[part+1]
		for i := lo; i < hi; i++ {
			place := func(column int) int32 {
				k, _ := slices.BinarySearch(a.Col[a.Start[i]:a.Start[i+1]], int32(column))
				return a.Start[i] + int32(k)
			}
			if r.symmetric {
				visit(i, place(lo), place(i), place(hi))
			} else {
				diagonal := place(i)
				visit(i, diagonal, diagonal, diagonal+1)
			}
		}
	})
}

// Refresh follows a change in the matrix's values.
func (r *Rounded) Refresh() { parallel.Each(len(r.cuts)-1, r.round) }

// MulRow sets one node of dst to that of the copy times x. The copy must be without symmetry. Calls may run at once.
func (r *Rounded) MulRow(dst, x []float64, row int) { r.half.MulVec(dst, x, row, row+1) }

// MulVec sets dst to the copy times x. They must not overlap. The same number of workers gives the same bits.
func (r *Rounded) MulVec(dst, x []float64) {
	r.dst, r.x = dst, x
	parallel.Each(len(r.cuts)-1, r.multiply)
}
