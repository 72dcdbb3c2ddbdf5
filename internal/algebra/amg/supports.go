package amg

import (
	"example.com/fem/internal/algebra/block"
	"example.com/fem/tensor"
)

// isClearlyFree reports whether one of the first blocks that tie node i to others
// has full rank, which proves quickly for most nodes that no support holds them.
func (l *level) isClearlyFree(i int) bool {
	first, end := patternOf(&l.a).span(l.halves(i)[0])
	for k := first; k < min(end, first+4); k++ {
		b := (*[9]float32)(l.a.Val[9*k:])
		volume := b[0]*(b[4]*b[8]-b[5]*b[7]) - b[1]*(b[3]*b[8]-b[5]*b[6]) + b[2]*(b[3]*b[7]-b[4]*b[6])
		if size := frobenius(b[:]); size > negligible && max(volume, -volume) > 1e-3*size*size*size {
			return true
		}
	}
	return false
}

// freeDirections returns the projection on the directions in which node i is
// tied to other nodes, or nil for all. A support leaves its direction nothing
// but the diagonal.
func freeDirections(a *block.Matrix, i int) *tensor.Mat {
	var free tensor.Mat
	const faint = 1e-6
	least, found := faint*largest(a.Block(a.Find(i, i))[:]), 0
	for k := int(a.Start[i]); k < int(a.Start[i+1]); k++ {
		for c := 0; c < 3 && int(a.Col[k]) != i; c++ {
			b := a.Block(k)
			force := tensor.Vec{b[c], b[3+c], b[6+c]}
			force = force.Sub(project(&free, force))
			if square := force.Dot(force); square > least*least {
				found++
				if found == 3 {
					return nil
				}
				for r := range 9 {
					free[r/3][r%3] += force[r/3] * force[r%3] / square
				}
			}
		}
	}
	return &free
}

func project(p *tensor.Mat, v tensor.Vec) tensor.Vec {
	if p == nil {
		return v
	}
	return p.MulVec(v)
}

// projectBlock replaces b by left b right.
func projectBlock(b *[9]float64, left, right *tensor.Mat) {
	for c := range 3 {
		v := project(left, tensor.Vec{b[c], b[3+c], b[6+c]})
		b[c], b[3+c], b[6+c] = v[0], v[1], v[2]
	}
	for r := range 3 {
		row := (*tensor.Vec)(b[3*r:])
		*row = project(right, *row)
	}
}
