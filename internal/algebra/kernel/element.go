package kernel

import "slices"

//go:generate go run -C gen ./element -out ../element_amd64.s -stubs ../element_stubs_amd64.go -pkg kernel

// BlendBlocks overwrites dst with 3n blocks of nine values, each a weighted sum of three of the nine given:
//
//	dst[j][b] = sum over l of weights[l][b] * blocks[j][l]
func BlendBlocks(dst []float64, blocks *[81]float64, weights []float64, n int) {
	_, _ = dst[27*n-1], weights[3*n-1]
	if hasAssembly && level != plainGo {
		blendBlocksAVX2(&dst[0], blocks, &weights[0], n)
		return
	}
	for j := range 3 {
		from := (*[27]float64)(blocks[27*j:])
		for b := range n {
			to, x, y, z := (*[9]float64)(dst[9*(j*n+b):]), weights[b], weights[n+b], weights[2*n+b]
			for i := range to {
				to[i] = x*from[i] + y*from[9+i] + z*from[18+i]
			}
		}
	}
}

// Nodes holds those of an element, with room for vector loads.
type Nodes [32]int32

// Blocks is where an element's nodes lie in one row of a sparse matrix with blocks of nine values.
type Blocks struct {
	row    []float64
	places Nodes
	n      int
}

// Find looks for the first n nodes among the row's columns, which ascend and must include them.
// It starts to fetch their blocks, so other work should come between it and Add.
func (f *Blocks) Find(row []float64, columns []int32, nodes *Nodes, n int) {
	const atOnce = 16
	f.row, f.n = row[:9*len(columns):len(row)], 0
	found := true
	if hasAssembly && level != plainGo {
		for b := 0; b < n && found; b += atOnce {
			found = findBlocksAVX2((*[atOnce]int32)(f.places[b:]), &row[0], &columns[0], len(columns), (*[atOnce]int32)(nodes[b:]), min(n-b, atOnce))
		}
	} else {
		for b := 0; b < n && found; b++ {
			var at int
			at, found = slices.BinarySearch(columns, nodes[b])
			f.places[b] = int32(at)
		}
	}
	if !found {
		panic("kernel: the row lacks a block")
	}
	f.n = n
}

// Add adds a block to each that was found.
func (f *Blocks) Add(blocks []float64) {
	_ = blocks[9*f.n-1]
	if hasAssembly && level != plainGo {
		addBlocksAVX2(&f.row[0], &f.places[0], &blocks[0], f.n)
		return
	}
	for b, at := range f.places[:f.n] {
		to := (*[9]float64)(f.row[9*at:])
		for i, v := range (*[9]float64)(blocks[9*b:]) {
			to[i] += v
		}
	}
}
