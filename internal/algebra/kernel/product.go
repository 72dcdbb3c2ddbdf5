package kernel

//go:generate go run -C gen ./product -out ../product_amd64.s -stubs ../product_stubs_amd64.go -pkg kernel

// Product overwrites the m by n matrix C with the product of A and B:
//
//	c[i*ldc+j] = sum over p < k of a[i*aRow+p*aCol] * b[p*ldb+j]
//
// It is made for matrices that fit in cache. Sizes and strides are below 2^31
// and not negative, and c overlaps neither a nor b.
func Product(m, n, k int, a []float64, aRow, aCol int, b []float64, ldb int, c []float64, ldc int) {
	if uint(m|n|k|aRow|aCol|ldb|ldc) >= 1<<31 {
		panic("kernel: size or stride out of range")
	}
	if m == 0 || n == 0 || k == 0 {
		productGo(m, n, k, a, aRow, aCol, b, ldb, c, ldc)
		return
	}
	_, _, _ = a[(m-1)*aRow+(k-1)*aCol], b[(k-1)*ldb+n-1], c[(m-1)*ldc+n-1]
	switch {
	case hasAssembly && level == avx512:
		productAVX512(m, n, k, &a[0], aRow, aCol, &b[0], ldb, &c[0], ldc)
	case hasAssembly && level == avx2:
		productAVX2(m, n, k, &a[0], aRow, aCol, &b[0], ldb, &c[0], ldc)
	default:
		productGo(m, n, k, a, aRow, aCol, b, ldb, c, ldc)
	}
}

// productGo keeps three columns in registers: most widths are multiples of 3.
func productGo(m, n, k int, a []float64, aRow, aCol int, b []float64, ldb int, c []float64, ldc int) {
	for i := range m {
		j := 0
		for ; j+3 <= n; j += 3 {
			var c0, c1, c2 float64
			for p := range k {
				aip, row := a[i*aRow+p*aCol], b[p*ldb+j:p*ldb+j+3]
				c0 += aip * row[0]
				c1 += aip * row[1]
				c2 += aip * row[2]
			}
			*(*[3]float64)(c[i*ldc+j:]) = [3]float64{c0, c1, c2}
		}
		for ; j < n; j++ {
			var sum float64
			for p := range k {
				sum += a[i*aRow+p*aCol] * b[p*ldb+j]
			}
			c[i*ldc+j] = sum
		}
	}
}
