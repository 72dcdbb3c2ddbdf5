package block

import (
	"slices"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
)

// Rounded is a copy of half of a symmetric matrix in single precision, whose products
// move a quarter of the bytes. It serves one goroutine at a time.
//
// The rows are cut into parts, one to a task. A block that joins two parts is kept on
// both sides of the diagonal, so that no task writes outside its own rows.
type Rounded struct {
	source *Matrix
	half   kernel.Symmetric
	cuts   []int // the row at which each part begins, and the end

	dst, x          []float64
	round, multiply func(worker, part int)
}

// NewRounded returns room for the copy of a. Refresh fills it.
func NewRounded(a *Matrix) *Rounded {
	parts := 1
	if workers := parallel.Workers(); workers > 1 {
		parts = 2 * workers
	}
	r := &Rounded{source: a}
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
		for _, span := range [3][2]int32{{inside, diagonal + 1}, {a.Start[i], inside}, {beyond, a.Start[i+1]}} {
			for k := span[0]; k < span[1]; k++ {
				h.Col[at], h.Place[at] = a.Col[k], k
				at++
			}
		}
	})
}

// eachRow gives the places of each row's first block within its own part, of its diagonal, and of its first block beyond that part.
func (r *Rounded) eachRow(visit func(i int, inside, diagonal, beyond int32)) {
	a := r.source
	parallel.Each(len(r.cuts)-1, func(_, part int) {
		lo, hi := r.cuts[part], r.cuts[part+1]
		for i := lo; i < hi; i++ {
			place := func(column int) int32 {
				k, _ := slices.BinarySearch(a.Col[a.Start[i]:a.Start[i+1]], int32(column))
				return a.Start[i] + int32(k)
			}
			visit(i, place(lo), place(i), place(hi))
		}
	})
}

// Refresh follows a change in the matrix's values.
func (r *Rounded) Refresh() { parallel.Each(len(r.cuts)-1, r.round) }

// MulVec sets dst to the copy times x. They must not overlap. The same number of workers gives the same bits.
func (r *Rounded) MulVec(dst, x []float64) {
	r.dst, r.x = dst, x
	parallel.Each(len(r.cuts)-1, r.multiply)
}
