package kernel

func (m *Sparse32) combineGo(c *Combination, lo, hi int) {
	if m.Short != nil {
		combine3x3Go(m, m.Short, 1.0/ShortOne, c, lo, hi)
		return
	}
	if m.Stride == 3 {
		combine3x3Go(m, m.Val, 1, c, lo, hi)
		return
	}
	for i := lo; i < hi; i++ {
		var sum [6]float32
		for k := int(m.Start[i]); k < int(m.Start[i+1]); k++ {
			block, x := m.Block(k), (*[6]float32)(c.X[Wide*int(m.Col[k]):])
			for r := range m.Height {
				b := (*[6]float32)(block[r*m.Stride:])
				sum[r] += b[0]*x[0] + b[1]*x[1] + b[2]*x[2] + b[3]*x[3] + b[4]*x[4] + b[5]*x[5]
			}
		}
		for r, s := range sum[:m.Height] {
			c.set(int(m.Node[i])*Lanes(m.Height)+r, s)
		}
	}
}

func combine3x3Go[T int16 | float32](m *Sparse32, val []T, unit float32, c *Combination, lo, hi int) {
	for i := lo; i < hi; i++ {
		var s0, s1, s2 float32
		for k := int(m.Start[i]); k < int(m.Start[i+1]); k++ {
			b, x := (*[9]T)(val[9*k:]), (*[3]float32)(c.X[3*int(m.Col[k]):])
			s0 += float32(b[0])*x[0] + float32(b[1])*x[1] + float32(b[2])*x[2]
			s1 += float32(b[3])*x[0] + float32(b[4])*x[1] + float32(b[5])*x[2]
			s2 += float32(b[6])*x[0] + float32(b[7])*x[1] + float32(b[8])*x[2]
		}
		at := 3 * int(m.Node[i])
		c.set(at, unit*s0)
		c.set(at+1, unit*s1)
		c.set(at+2, unit*s2)
	}
}

func (c *Combination) set(at int, product float32) {
	c.Dst[at] = c.A*c.U[at] + c.B*c.V[at] + c.C*product
}

func (m *Sparse32) addTransposedGo(dst, x []float32, lo, hi int) {
	for i := lo; i < hi; i++ {
		for k := int(m.Start[i]); k < int(m.Start[i+1]); k++ {
			addRows(dst[Wide*int(m.Col[k]):], x[i*Lanes(m.Height):], 1, m.Block(k), 6, m.Height)
		}
	}
}

func (m *Sparse32) addRowProductGo(dst []float32, slot []int32, row int, p *Sparse32) {
	for k := int(m.Start[row]); k < int(m.Start[row+1]); k++ {
		left, j := m.Block(k), m.Col[k]
		for q := int(p.Start[j]); q < int(p.Start[j+1]); q++ {
			to := dst[int(slot[p.Col[q]])*m.Height*Wide:]
			for r := range m.Height {
				addRows(to[r*Wide:], left[r*m.Stride:], 1, p.Block(q), 6, m.Height)
			}
		}
	}
}

func (m *Sparse32) addOuterGo(dst []float32, slot []int32, k int, cols []int32, blocks []float32) {
	left := m.Block(k)
	for q, j := range cols {
		to := dst[int(slot[j])*6*Wide:]
		for r := range 6 {
			addRows(to[r*Wide:], left[r:], 6, blocks[q*m.Height*Wide:], Wide, m.Height)
		}
	}
}

// addRows adds to dst[:6] a weighted sum of n rows of six values, n being 3 or 6.
func addRows(dst, weights []float32, weightStride int, rows []float32, rowStride, n int) {
	d := (*[6]float32)(dst)
	for r := 0; r < n; r += 3 {
		u, v, w := weights[r*weightStride], weights[(r+1)*weightStride], weights[(r+2)*weightStride]
		a, b, c := (*[6]float32)(rows[r*rowStride:]), (*[6]float32)(rows[(r+1)*rowStride:]), (*[6]float32)(rows[(r+2)*rowStride:])
		for e := range d {
			d[e] += u*a[e] + v*b[e] + w*c[e]
		}
	}
}
