package factor

import (
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

// workspace is one worker's scratch space.
type workspace[T kernel.Real] struct {
	*numbers[T]
	packed      *kernel.Packed[T]
	place       []int32 // for each node, its row in the current panel
	multipliers [2][]T  // three columns of each triangle, negated
	pivotRows   [2][]T  // the three rows that they multiply
	spent       int     // operations on one triangle of the current panel
	reciprocals [3]T    // of the current pivots
}

func newWorkspace[T kernel.Real](f *numbers[T]) workspace[T] {
	w := 3 * f.widest
	b := workspace[T]{numbers: f, packed: kernel.NewPacked[T](w), place: make([]int32, len(f.order))}
	for side := range 2 {
		b.multipliers[side], b.pivotRows[side] = make([]T, 3*w), make([]T, 3*w+kernel.Slack)
	}
	return b
}

// opposite returns the triangle that multiplies side.
func (f *numbers[T]) opposite(side int) int { return f.triangles - 1 - side }

// complete turns a panel's part of the matrix into its part of the factor.
func (b *workspace[T]) complete(index int32) {
	p := &b.panels[index]
	b.spent = 0
	b.load(p)
	for i, v := range p.rows {
		b.place[v] = int32(i)
	}
	for _, u := range p.updates {
		if done := &b.done[u.source]; !done.Load() {
			parallel.Await(done.Load)
		}
		if b.ctx.Err() != nil {
			return
		}
		b.subtract(p, u)
	}
	for node := range int(p.width) {
		b.eliminate(p, node)
	}
	w, below := p.columns(), b.identity[:len(p.rows)-int(p.width)]
	// L21 = A21 inv(D U11), and its mirror image.
	for side := 0; side < b.triangles && len(below) > 0; side++ {
		rest := b.val[side][p.at+w*w:]
		b.packed.PackTriangle(b.val[b.opposite(side)][p.at:], w)
		b.packed.Multiply(rest, w, below, below, rest, false)
	}
	if b.drop > 0 {
		b.dropSmallRows(p, &b.kept[index])
	}
	b.stored.Add(int64(b.triangles * 3 * w * len(b.kept[index].rows)))
	b.flops.Add(int64(b.triangles * (b.spent + w*p.size())))
}

// load fills a panel with the scaled matrix.
func (b *workspace[T]) load(p *panel) {
	w := p.columns()
	for side := range b.triangles {
		clear(b.val[side][p.at:][:p.size()])
	}
	transposed, direct := b.val[upper][p.at:], b.val[lower][p.at:]
	for column, j := range p.rows[:p.width] {
		right := (*[3]float64)(b.scale[3*j:])
		for _, e := range b.entries[b.entryStart[j]:b.entryStart[j+1]] {
			left, at := (*[3]float64)(b.scale[3*p.rows[e.row]:]), 3*(int(e.row)*w+column)
			m := b.a.Block(int(e.upper))
			setScaled(transposed[at:], left[0], right, m[0], m[3], m[6])
			setScaled(transposed[at+w:], left[1], right, m[1], m[4], m[7])
			setScaled(transposed[at+2*w:], left[2], right, m[2], m[5], m[8])
			if b.triangles == 2 {
				m = b.a.Block(int(e.lower))
				setScaled(direct[at:], left[0], right, m[0], m[1], m[2])
				setScaled(direct[at+w:], left[1], right, m[3], m[4], m[5])
				setScaled(direct[at+2*w:], left[2], right, m[6], m[7], m[8])
			}
		}
	}
}

func setScaled[T kernel.Real](dst []T, left float64, right *[3]float64, x, y, z float64) {
	dst[2], dst[1], dst[0] = T(left*z*right[2]), T(left*y*right[1]), T(left*x*right[0])
}

// subtract takes an earlier panel's L D U from p.
func (b *workspace[T]) subtract(p *panel, u update) {
	source, kept := &b.panels[u.source], &b.kept[u.source]
	lo, hi := kept.within(u.lo, u.hi)
	if lo == hi {
		return
	}
	depth, rows := source.columns(), kept.rows
	at := source.at + 3*lo*depth
	b.spent += 9 * depth * (hi - lo) * (2*len(rows) - lo - hi)
	for side := range b.triangles {
		b.packed.PackLower(b.val[b.opposite(side)][at:], b.minusD[3*source.first:][:depth], rows[lo:hi], p.first)
		b.packed.Multiply(b.val[side][p.at:], p.columns(), rows[lo:], b.place, b.val[side][at:], true)
	}
}

// eliminate takes one node of a panel's leading square. The row operations act
// on the columns already eliminated too, as on an identity matrix, and so leave
// there the inverse of the triangular factor.
func (b *workspace[T]) eliminate(p *panel, node int) {
	w, k := p.columns(), 3*node
	var pivot pivotBlock
	for r := range 3 {
		for c, v := range b.val[lower][p.at+(k+r)*w+k:][:3] {
			pivot.m[r][c] = float64(v)
		}
	}
	if perturbed := pivot.diagonalise(b.triangles == 1, b.rule); perturbed > 0 {
		b.perturbed.Add(int64(perturbed))
	}
	for c := range 3 {
		d, at := pivot.m[c][c], 3*int(p.first)+k+c
		b.minusD[at], b.reciprocals[c] = T(-d), T(1/d)
		if d < 0 {
			b.negative.Add(1)
		}
		if !finite(float64(T(d))) {
			b.overflow.Store(true)
		}
	}
	for side := range b.triangles {
		square := b.val[side][p.at:][:w*w]
		b.finishRows(square[k*w:][:3*w], k, &pivot.transform[side], b.pivotRows[side])
		b.takeColumns(square, w, k, &pivot.transform[b.opposite(side)], b.multipliers[side], b.pivotRows[b.opposite(side)])
	}
	later := b.identity[:int(p.width)-node-1]
	for side := range b.triangles {
		b.packed.View(b.pivotRows[side][:3*w], node+1)
		b.packed.Multiply(b.val[side][p.at+(k+3)*w:], w, later, later, b.multipliers[side], true)
	}
}

// finishRows makes the pivot's three rows those of inv(L D), and copies those of inv(L).
func (b *workspace[T]) finishRows(rows []T, k int, x *[3][3]float64, copied []T) {
	w := len(rows) / 3
	r0, r1, r2 := rows[:w], rows[w:][:w], rows[2*w:][:w]
	clear(r0[k:])
	clear(r1[k:])
	clear(r2[k:])
	r0[k], r1[k+1], r2[k+2] = 1, 1, 1
	c0, c1, c2 := copied[:w], copied[w:][:w], copied[2*w:][:w]
	t := rounded[T](x)
	d0, d1, d2 := b.reciprocals[0], b.reciprocals[1], b.reciprocals[2]
	var sum T
	for j := range r0[:k+3] {
		u, v, z := t[0]*r0[j]+t[1]*r1[j]+t[2]*r2[j], t[3]*r0[j]+t[4]*r1[j]+t[5]*r2[j], t[6]*r0[j]+t[7]*r1[j]+t[8]*r2[j]
		r0[j], r1[j], r2[j], c0[j], c1[j], c2[j] = u*d0, v*d1, z*d2, u, v, z
		sum += u*d0 + v*d1 + z*d2
	}
	// An overflow anywhere else in the factor reaches a later pivot.
	if !finite(float64(sum)) {
		b.overflow.Store(true)
	}
}

// takeColumns moves the pivot's columns out of the square: divided by the pivots
// to multipliers, and transposed to the opposite triangle's pivot rows.
func (b *workspace[T]) takeColumns(square []T, w, k int, y *[3][3]float64, multipliers, transposed []T) {
	t := rounded[T](y)
	d0, d1, d2 := -b.reciprocals[0], -b.reciprocals[1], -b.reciprocals[2]
	c0, c1, c2 := transposed[:w], transposed[w:][:w], transposed[2*w:][:w]
	for i := k + 3; i < w; i++ {
		a, l := (*[3]T)(square[i*w+k:]), (*[3]T)(multipliers[3*(i-k-3):])
		u, v, z := t[0]*a[0]+t[1]*a[1]+t[2]*a[2], t[3]*a[0]+t[4]*a[1]+t[5]*a[2], t[6]*a[0]+t[7]*a[1]+t[8]*a[2]
		a[0], a[1], a[2] = 0, 0, 0
		c0[i], c1[i], c2[i] = u, v, z
		l[0], l[1], l[2] = u*d0, v*d1, z*d2
	}
}

func rounded[T kernel.Real](m *[3][3]float64) [9]T {
	return [9]T{T(m[0][0]), T(m[0][1]), T(m[0][2]), T(m[1][0]), T(m[1][1]), T(m[1][2]), T(m[2][0]), T(m[2][1]), T(m[2][2])}
}
