package amg

import (
	"math"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/tensor"
)

// isClearlyFree reports whether one of the first blocks that tie node i to others
// has full rank beyond its rounding, which proves quickly for most nodes that no support holds them.
func (l *level) isClearlyFree(i int) bool {
	first, end := patternOf(&l.a).span(l.halves(i)[0])
	for k := first; k < min(end, first+4); k++ {
		b := l.narrowBlock(k)
		volume := b[0]*(b[4]*b[8]-b[5]*b[7]) - b[1]*(b[3]*b[8]-b[5]*b[6]) + b[2]*(b[3]*b[7]-b[4]*b[6])
		if size := frobenius(b[:]); max(volume, -volume) > (1e-3*size+negligible)*size*size {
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
	var held tensor.Vec // the first direction found, and then the normal to the first two
	for k := int(a.Start[i]); k < int(a.Start[i+1]); k++ {
		for c := 0; c < 3 && int(a.Col[k]) != i; c++ {
			b := a.Block(k)
			along := held[0]*b[c] + held[1]*b[3+c] + held[2]*b[6+c]
			if found == 2 && along*along <= least*least || b[c] == 0 && b[3+c] == 0 && b[6+c] == 0 {
				continue
			}
			force := tensor.Vec{b[c], b[3+c], b[6+c]}
			force = force.Sub(project(&free, force))
			if square := force.Dot(force); square > least*least {
				found++
				if found == 3 {
					return nil
				}
				if found == 1 {
					held = force.Scale(1 / math.Sqrt(square))
				} else {
					held = held.Cross(force.Scale(1 / math.Sqrt(square)))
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
	for c := 0; c < 3 && left != nil; c++ {
		b[c], b[3+c], b[6+c] = times(left, b[c], b[3+c], b[6+c])
	}
	for r := 0; r < 9 && right != nil; r += 3 {
		b[r], b[r+1], b[r+2] = times(right, b[r], b[r+1], b[r+2])
	}
}

// times is MulVec on values that stay in registers.
func times(p *tensor.Mat, x, y, z float64) (u, v, w float64) {
	return p[0][0]*x + p[0][1]*y + p[0][2]*z, p[1][0]*x + p[1][1]*y + p[1][2]*z, p[2][0]*x + p[2][1]*y + p[2][2]*z
}
