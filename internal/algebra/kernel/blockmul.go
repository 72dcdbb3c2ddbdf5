package kernel

//go:generate go run -C gen ./blockmul -out ../blockmul_amd64.s -stubs ../blockmul_stubs_amd64.go -pkg kernel

// BlockMul overwrites dst with the product of x and the len(start)-1 rows of
// 3x3 row-major blocks that start delimits in col and val. Slicing start and
// dst selects a range of a matrix's rows. dst must not overlap x.
func BlockMul(dst []float64, start, col []int32, val, x []float64) {
	rows := len(start) - 1
	if !hasAssembly || level == plainGo || rows <= 0 || len(col) == 0 {
		blockMulGo(dst, start, col, val, x)
		return
	}
	_, _ = dst[3*rows-1], val[9*len(col)-1]
	var inBounds bool // the assembly checks each index as it reads it
	if level == avx512 {
		inBounds = blockMulAVX512(&dst[0], rows, &start[0], &col[0], &val[0], len(col), &x[0], len(x)/3)
	} else {
		inBounds = blockMulAVX2(&dst[0], rows, &start[0], &col[0], &val[0], len(col), &x[0], len(x)/3)
	}
	if !inBounds {
		panic("kernel: block index out of range")
	}
}

func blockMulGo(dst []float64, start, col []int32, val, x []float64) {
	for i := range len(start) - 1 {
		var y0, y1, y2 float64
		for k := int(start[i]); k < int(start[i+1]); k++ {
			a, v := (*[9]float64)(val[9*k:]), (*[3]float64)(x[3*int(col[k]):])
			y0 += a[0]*v[0] + a[1]*v[1] + a[2]*v[2]
			y1 += a[3]*v[0] + a[4]*v[1] + a[5]*v[2]
			y2 += a[6]*v[0] + a[7]*v[1] + a[8]*v[2]
		}
		dst[3*i], dst[3*i+1], dst[3*i+2] = y0, y1, y2
	}
}
