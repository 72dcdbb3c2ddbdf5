package kernel

//go:generate go run -C gen ./multigrid -out ../multigrid_amd64.s -stubs ../multigrid_stubs_amd64.go -pkg kernel

// Wide is the number of lanes that six values occupy in a vector, and in a
// row of a block that products accumulate into.
const Wide = 8

// Sparse32 is a single-precision matrix in compressed rows of row-major blocks.
// Height by Stride is 3x3, 3x6, 6x6 or 6xWide; the last holds 6x6 values and
// two zeros a row. A vector has three values a node, or six and two zeros.
//
// Indices are trusted. Calls that write to different places may run at once.
type Sparse32 struct {
	Start, Col     []int32
	Node           []int32 // where Combine puts each row's result
	Val            []float32
	Height, Stride int
	// Short, if it is not nil, holds the values of 3x3 blocks in place of Val, as multiples of 1/ShortOne. Only Combine reads it.
	Short []int16
}

// Combination is Dst = A U + B V + C (matrix times X). Dst may be U or V.
// If it is X, each row sees the results of those before it, as in Gauss-Seidel.
type Combination struct {
	Dst, U, V, X []float32
	A, B, C      float32
}

// Lanes returns how many values a node of three or six unknowns takes in a vector.
func Lanes(unknowns int) int {
	if unknowns == 3 {
		return 3
	}
	return Wide
}

// Block returns the values of block k.
func (m *Sparse32) Block(k int) []float32 {
	size := m.Height * m.Stride
	return m.Val[k*size : (k+1)*size]
}

// Combine evaluates c for the block rows from lo to hi-1.
func (m *Sparse32) Combine(c *Combination, lo, hi int) {
	if !hasAssembly || level == plainGo || m.Start[lo] == m.Start[hi] {
		m.combineGo(c, lo, hi)
		return
	}
	last := int(max(m.Node[lo], m.Node[hi-1])+1)*Lanes(m.Height) - 1
	_, _, _ = c.Dst[last], c.U[last], c.V[last]
	if m.Short != nil {
		combineShort3x3AVX2(&m.Start[lo], hi-lo, &m.Col[0], &m.Node[lo], &m.Short[0], &c.Dst[0], &c.U[0], &c.V[0], &c.X[0], c.A, c.B, c.C/ShortOne)
		return
	}
	variant := combine6x6AVX2
	switch {
	case m.Stride == 3:
		variant = choose(combine3x3AVX2, combine3x3AVX512)
	case m.Stride == Wide:
		variant = choose(combine6x8AVX2, combine6x8AVX512)
	case m.Height == 3:
		variant = combine3x6AVX2
	}
	variant(&m.Start[lo], hi-lo, &m.Col[0], &m.Node[lo], &m.Val[0], &c.Dst[0], &c.U[0], &c.V[0], &c.X[0], c.A, c.B, c.C)
}

// AddTransposed adds to dst the transpose of the block rows from lo to hi-1
// times their part of x. Stride is 6. The spare lanes of dst become arbitrary.
func (m *Sparse32) AddTransposed(dst, x []float32, lo, hi int) {
	if !hasAssembly || level == plainGo || m.Start[lo] == m.Start[hi] {
		m.addTransposedGo(dst, x, lo, hi)
		return
	}
	_ = x[hi*Lanes(m.Height)-1]
	variant := addTransposed6x6AVX2
	if m.Height == 3 {
		variant = addTransposed3x6AVX2
	}
	variant(&m.Start[lo], hi-lo, &m.Col[0], &m.Val[0], &dst[0], &x[lo*Lanes(m.Height)])
}

// AddRowProduct adds one block row of the product with p to dst: column j goes
// to block slot[j], of Height by Wide values, whose spare lanes become arbitrary.
// m is 3x3 or 6xWide, and p has its Height and Stride 6.
func (m *Sparse32) AddRowProduct(dst []float32, slot []int32, row int, p *Sparse32) {
	cols := m.Col[m.Start[row]:m.Start[row+1]]
	if !hasAssembly || level == plainGo || len(cols) == 0 || len(dst) == 0 || len(p.Col) == 0 {
		m.addRowProductGo(dst, slot, row, p)
		return
	}
	variant := choose(addRowProduct6x8AVX2, addRowProduct6x8AVX512)
	if m.Height == 3 {
		variant = choose(addRowProduct3x3AVX2, addRowProduct3x3AVX512)
	}
	variant(&dst[0], &slot[0], &cols[0], len(cols), &m.Block(int(m.Start[row]))[0], &p.Start[0], &p.Col[0], &p.Val[0])
}

// AddOuter adds the transpose of block k times each of blocks, which are Height
// by Wide, to dst: the q-th goes to block slot[cols[q]], of 6 by Wide values,
// whose spare lanes become arbitrary. Stride is 6.
func (m *Sparse32) AddOuter(dst []float32, slot []int32, k int, cols []int32, blocks []float32) {
	if !hasAssembly || level == plainGo || len(cols) == 0 {
		m.addOuterGo(dst, slot, k, cols, blocks)
		return
	}
	_ = blocks[len(cols)*m.Height*Wide-1]
	variant := choose(addOuter6x6AVX2, addOuter6x6AVX512)
	if m.Height == 3 {
		variant = choose(addOuter3x6AVX2, addOuter3x6AVX512)
	}
	variant(&dst[0], &slot[0], &m.Block(k)[0], &cols[0], len(cols), &blocks[0])
}
