package amg

import (
	"context"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

// transfer joins a level to the next through a prolongator.
type transfer struct {
	fine, coarse *level
	p            kernel.Sparse32 // from unscaled coarse unknowns to scaled fine ones
	aggregation  *aggregation    // sets p's values and the coarse near-null vectors
	ap           pattern         // of the fine matrix times p
	parts        []part

	prolong         *product
	restrict        func(worker, part int)
	gather, unscale func(lo, hi int)
}

// part is the scratch space of one share of a transfer's work.
type part struct {
	slot   []int32   // for each coarse node, its block in the row at hand
	cols   []int32   // the columns of one row of ap
	blocks []float32 // and its wide blocks

	restricted []float32 // this share's term of the coarse right-hand side
	lo, hi     int       // the coarse nodes that the term can reach
}

func (p *part) assignSlots(cols []int32, first int32) {
	for at, j := range cols {
		p.slot[j] = first + int32(at)
	}
}

// newTransfer makes a transfer, and the level of count nodes below it, for a
// prolongator of the given pattern.
func newTransfer(ctx context.Context, fine *level, p pattern, count int, g *aggregation) (*transfer, error) {
	t := &transfer{fine: fine, p: p.matrix(fine.size, maxModes), aggregation: g, ap: fine.times(p, count)}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	t.coarse = newLevel(p.transposed(count).times(t.ap, count).sorted(), maxModes, fine.symmetric, false, fine.topValues)
	t.parts = make([]part, min(parallel.Workers(), 1+len(p.col)/blocksPerTask))
	longest := longestRow(t.ap)
	for n := range t.parts {
		s := &t.parts[n]
		s.slot, s.cols, s.restricted = make([]int32, count), make([]int32, longest), t.coarse.vector()
		s.blocks = make([]float32, longest*fine.size*kernel.Wide)
		first, end := share(p.rows(), len(t.parts), n)
		s.lo = count
		for _, j := range p.col[p.start[first]:p.start[end]] {
			s.lo, s.hi = min(s.lo, int(j)), max(s.hi, int(j)+1)
		}
	}
	t.p.Node = sequence(p.rows())
	t.prolong = newProduct(&t.p, 0, p.rows())
	t.restrict, t.gather, t.unscale = t.restrictPart, t.gatherRange, t.unscaleRange
	return t, ctx.Err()
}

// update sets the prolongator and the levels below.
func (t *transfer) update(ctx context.Context) error {
	if err := t.fine.measure(); err != nil {
		return err
	}
	t.aggregation.fill(ctx, t)
	parallel.Each(len(t.parts), func(_, n int) { t.galerkinPart(ctx, n) })
	if err := ctx.Err(); err != nil {
		return err
	}
	t.coarse.scaleInPlace()
	return t.coarse.update(ctx)
}

// galerkinPart forms one share of the rows of P'AP. Each row of AP is used as
// soon as it is formed and never stored; rows that two shares need are formed twice.
func (t *transfer) galerkinPart(ctx context.Context, n int) {
	s, coarse, p := &t.parts[n], t.coarse, patternOf(&t.p)
	lo, hi := share(coarse.rows(), len(t.parts), n)
	const wideBlock = maxModes * kernel.Wide
	stored := patternOf(&coarse.a)
	for row := lo; row < hi; row++ {
		for _, half := range coarse.halves(row) {
			first, end := stored.span(half)
			clear(coarse.a.Val[first*wideBlock : end*wideBlock])
		}
	}
	for i := 0; i < p.rows() && ctx.Err() == nil; i++ {
		cols, formed := t.ap.row(i), false
		for k, end := p.span(i); k < end; k++ {
			row := int(p.col[k])
			if row < lo || row >= hi {
				continue
			}
			if !formed {
				s.assignSlots(cols, 0)
				clear(s.blocks[:len(cols)*t.fine.size*kernel.Wide])
				t.fine.addRowProduct(s.blocks, s.slot, i, &t.p)
				formed = true
			}
			for _, half := range coarse.halves(row) {
				s.assignSlots(stored.row(half), stored.start[half])
			}
			t.p.AddOuter(coarse.a.Val, s.slot, k, cols, s.blocks)
		}
	}
}

// correct adds to the fine solution the coarse correction for the residual in
// the fine level's spare vector.
func (t *transfer) correct() {
	parallel.Each(len(t.parts), t.restrict)
	parallel.Range(t.coarse.rows(), nodesPerTask, t.gather)
	t.coarse.cycle()
	parallel.Range(t.coarse.rows(), nodesPerTask, t.unscale)
	x := t.fine.x
	t.prolong.run(kernel.Combination{Dst: x, U: x, A: 1, V: x, X: t.coarse.x, C: 1})
}

func (t *transfer) restrictPart(_, n int) {
	s := &t.parts[n]
	if s.lo < s.hi {
		clear(s.restricted[s.lo*kernel.Wide : s.hi*kernel.Wide])
		lo, hi := share(t.fine.rows(), len(t.parts), n)
		t.p.AddTransposed(s.restricted, t.fine.spare, lo, hi)
	}
}

// gatherRange sums the parts' terms and scales them.
func (t *transfer) gatherRange(lo, hi int) {
	for i := lo; i < hi; i++ {
		var r [maxModes]float64
		for n := range t.parts {
			if s := &t.parts[n]; s.lo <= i && i < s.hi {
				for c, v := range s.restricted[i*kernel.Wide:][:maxModes] {
					r[c] += float64(v)
				}
			}
		}
		lowerTimes(&r, t.coarse.scaleOf(i), r[0], r[1], r[2], r[3], r[4], r[5])
		for c, v := range r {
			t.coarse.b[i*kernel.Wide+c] = float32(v)
		}
	}
}

// unscaleRange replaces the coarse solution x by W' x.
func (t *transfer) unscaleRange(lo, hi int) {
	for i := lo; i < hi; i++ {
		w, x := t.coarse.scaleOf(i), t.coarse.x[i*kernel.Wide:]
		for c := range maxModes {
			var sum float64
			for r := c; r < maxModes; r++ {
				sum += w[triangle(r)+c] * float64(x[r])
			}
			x[c] = float32(sum)
		}
	}
}
