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

// Nodes holds those of an element, with room for the vector loads of AddBlocks.
type Nodes [32]int32

// AddBlocks adds blocks of nine values, one for each of the first n nodes, to a
// sparse matrix's row. Its columns ascend, and must include those nodes.
func AddBlocks(row []float64, columns []int32, blocks []float64, nodes *Nodes, n int) {
	const atOnce, lacking = 16, "kernel: the row lacks a block"
	_, _ = row[9*len(columns)-1], blocks[9*n-1]
	if hasAssembly && level != plainGo {
		for b := 0; b < n; b += atOnce {
			if !addBlocksAVX2(&row[0], &columns[0], len(columns), &blocks[9*b], (*[atOnce]int32)(nodes[b:]), min(n-b, atOnce)) {
				panic(lacking)
			}
		}
		return
	}
	for b, node := range nodes[:n] {
		at, found := slices.BinarySearch(columns, node)
		if !found {
			panic(lacking)
		}
		to := (*[9]float64)(row[9*at:])
		for i, v := range (*[9]float64)(blocks[9*b:]) {
			to[i] += v
		}
	}
}
