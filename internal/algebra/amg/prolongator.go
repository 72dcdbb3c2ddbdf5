package amg

import (
	"context"
	"math"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

const (
	// dependent is the share of a near-null vector's length below which what
	// orthogonalisation leaves of it on an aggregate is rounding noise.
	dependent = 1e-11
	// A weight over the spectral radius damps the prolongator's Jacobi step. The classical one is 4/3, and these are empirical.
	smoothingWeight, bulkWeight = 1.5, 1.2
)

// dampingFor goes over to bulkWeight as the spectrum widens: its top is then the changes of volume, which must not be overshot.
func dampingFor(radius float64) float64 {
	bulk := min(max((radius-wideRadius)/(widestRadius-wideRadius), 0), 1)
	return (smoothingWeight + bulk*(bulkWeight-smoothingWeight)) / radius
}

// aggregation fills a transfer's prolongator by smoothed aggregation.
type aggregation struct {
	members   pattern         // the nodes of each aggregate
	tentative kernel.Sparse32 // the near-null vectors, orthonormal on each aggregate
	filtered  []bool          // whether a node may touch aggregates that it does not interpolate from
	columns   [][]float64     // for each part, room for the vectors on one aggregate
}

// coarsen aggregates a level. It returns nil if no nodes are connected.
func coarsen(ctx context.Context, fine *level) (_ *transfer, err error) {
	c := connect(fine)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	of, count := c.aggregate()
	if count == 0 || ctx.Err() != nil {
		return nil, ctx.Err()
	}
	belongs := membership(of)
	g := &aggregation{members: belongs.transposed(count), tentative: belongs.matrix(fine.size, maxModes)}
	g.filtered = make([]bool, len(of))
	t, err := newTransfer(ctx, fine, c.reach(of, count, g.filtered), count, g)
	if err != nil {
		return nil, err
	}
	for range t.parts {
		g.columns = append(g.columns, make([]float64, longestRow(g.members)*fine.size*maxModes))
	}
	t.coarse.points = centres(fine.points, g.members)
	if aggregatedBudget.allows(t.coarse.pattern, maxModes, t.coarse.points, fine.topValues) {
		t.coarse.direct, err = newWideDirect(ctx, t.coarse)
		if err != nil {
			return nil, err
		}
	}
	for range fine.modes {
		t.coarse.modes = append(t.coarse.modes, make([]float64, maxModes*count))
	}
	return t, nil
}

func longestRow(p pattern) (longest int) {
	for i := range p.rows() {
		longest = max(longest, len(p.row(i)))
	}
	return longest
}

// fill sets the prolongator and the coarse level's near-null vectors.
func (g *aggregation) fill(ctx context.Context, t *transfer) {
	parallel.Each(len(t.parts), func(_, part int) {
		for id, end := share(g.members.rows(), len(t.parts), part); id < end && ctx.Err() == nil; id++ {
			g.fit(t, id, g.columns[part])
		}
	})
	parallel.Each(len(t.parts), func(_, part int) {
		for i, end := share(t.fine.rows(), len(t.parts), part); i < end && ctx.Err() == nil; i++ {
			g.smoothRow(t, i, &t.parts[part])
		}
	})
}

// fit factorises the scaled near-null vectors on one aggregate as QR: Q is the
// tentative prolongator and R the coarse vectors. A dependent vector leaves a
// zero column, whose coarse unknown is unused.
func (g *aggregation) fit(t *transfer, id int, columns []float64) {
	nodes, size := g.members.row(id), t.fine.size
	n := len(nodes) * size
	for m, mode := range t.fine.modes {
		q := columns[m*n : (m+1)*n]
		for at, i := range nodes {
			solveTransposed(q[at*size:(at+1)*size], t.fine.scaleOf(int(i)), mode[int(i)*size:])
		}
		orthonormalise(q, columns[:m*n], t.coarse.modes[m][id*maxModes:(id+1)*maxModes])
		for at, i := range nodes {
			values := g.tentative.Block(int(g.tentative.Start[i]))
			for r := range size {
				values[r*maxModes+m] = kernel.Single(q[at*size+r])
			}
		}
	}
}

// solveTransposed solves W' x = b for a packed lower triangle W.
func solveTransposed(x, w, b []float64) {
	for r := len(x) - 1; r >= 0; r-- {
		s := b[r]
		for k := r + 1; k < len(x); k++ {
			s -= w[triangle(k)+r] * x[k]
		}
		x[r] = s / w[triangle(r)+r]
	}
}

// orthonormalise makes q a unit vector normal to the columns of basis, or zero,
// and sets r to its former coefficients.
func orthonormalise(q, basis, r []float64) {
	clear(r)
	n, length := len(q), math.Sqrt(dot(q, q))
	left := length
	// A second pass restores the digits that cancellation took from the first.
	for range 2 {
		for k := range len(basis) / n {
			column := basis[k*n : (k+1)*n]
			c := dot(q, column)
			r[k] += c
			subtract(q, c, column)
		}
		left = math.Sqrt(dot(q, q))
		if left > 1e-4*length {
			break
		}
	}
	if left <= dependent*length {
		clear(q)
		return
	}
	r[len(basis)/n] = left
	for i := range q {
		q[i] *= 1 / left
	}
}

// smoothRow sets row i of the prolongator to that of (I - w a) tentative.
func (g *aggregation) smoothRow(t *transfer, i int, p *part) {
	kept := patternOf(&t.p).row(i)
	if len(kept) == 0 {
		return
	}
	cols, size := g.touched(t.fine, i, kept, p), t.fine.size
	sums := p.blocks[:len(cols)*size*kernel.Wide]
	clear(sums)
	t.fine.addRowProduct(sums, p.slot, i, &g.tentative)
	if len(cols) > len(kept) {
		lump(sums, size, cols, len(kept), t.coarse.modes)
	}
	first, w := int(t.p.Start[i]), float32(-dampingFor(t.fine.radius))
	values := t.p.Val[first*size*maxModes:]
	for r := range len(kept) * size {
		d, s := (*[maxModes]float32)(values[r*maxModes:]), (*[maxModes]float32)(sums[r*kernel.Wide:])
		d[0], d[1], d[2], d[3], d[4], d[5] = w*s[0], w*s[1], w*s[2], w*s[3], w*s[4], w*s[5]
	}
	for e, v := range g.tentative.Block(int(g.tentative.Start[i])) {
		values[e] += v
	}
}

// touched lists the aggregates beside node i, the kept ones first, and gives each its slot.
func (g *aggregation) touched(fine *level, i int, kept []int32, p *part) []int32 {
	p.assignSlots(kept, 0)
	if !g.filtered[i] {
		return kept
	}
	cols, belongs := p.cols[:0], patternOf(&g.tentative)
	cols = append(cols, kept...)
	for _, j := range fine.row(i) {
		for _, id := range belongs.row(int(j)) {
			if at := int(p.slot[id]); at >= len(cols) || cols[at] != id {
				p.slot[id], cols = int32(len(cols)), append(cols, id)
			}
		}
	}
	return cols
}

// lump adds to the first wide block, the node's own aggregate's, what has the
// same effect on the near-null vectors as the blocks after the kept ones.
func lump(sums []float32, size int, cols []int32, kept int, modes [][]float64) {
	for r := range size {
		var c [maxModes]float64
		for m, mode := range modes {
			own := mode[int(cols[0])*maxModes:]
			if own[m] == 0 {
				continue
			}
			effect := -dot(c[:m], own)
			for at := kept; at < len(cols); at++ {
				other := mode[int(cols[at])*maxModes:]
				for k, v := range sums[(at*size+r)*kernel.Wide:][:m+1] {
					effect += float64(v) * other[k]
				}
			}
			c[m] = effect / own[m]
			sums[r*kernel.Wide+m] += float32(c[m])
		}
	}
}

// dot returns the product of a with the start of b.
func dot(a, b []float64) float64 { return kernel.Dot(a, b[:len(a)]) }

// subtract takes c times v from dst.
func subtract(dst []float64, c float64, v []float64) { kernel.Axpy(dst, -c, v[:len(dst)]) }
