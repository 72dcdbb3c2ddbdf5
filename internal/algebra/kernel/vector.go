package kernel

//go:generate go run -C gen ./vector -out ../vector_amd64.s -stubs ../vector_stubs_amd64.go -pkg kernel

// vectorised returns how many of n entries the assembly takes; the plain Go
// loop that follows it does the rest.
func vectorised(n int) int {
	const stride = 32
	if !hasAssembly || level == plainGo {
		return 0
	}
	return n &^ (stride - 1)
}

// Dot returns the sum of x[i]*y[i] over x.
func Dot(x, y []float64) (sum float64) {
	n := vectorised(len(x))
	restX, restY := x[n:], y[n:len(x):len(y)]
	switch {
	case n == 0:
	case level == avx512:
		sum = dotAVX512(n, &x[0], &y[0])
	default:
		sum = dotAVX2(n, &x[0], &y[0])
	}
	for i, v := range restX {
		sum += v * restY[i]
	}
	return sum
}

// Axpy adds a*x to y.
func Axpy(y []float64, a float64, x []float64) { Axpby(y, a, x, 1) }

// Axpby sets y to a*x + b*y. x may be y itself. y is read even if b is 0.
func Axpby(y []float64, a float64, x []float64, b float64) {
	n := vectorised(len(y))
	restY, restX := y[n:], x[n:len(y):len(x)]
	switch {
	case n == 0:
	case level == avx512:
		axpbyAVX512(n, &y[0], a, &x[0], b)
	default:
		axpbyAVX2(n, &y[0], a, &x[0], b)
	}
	for i, v := range restX {
		restY[i] = a*v + b*restY[i]
	}
}

// Dots sets sums[j] to the dot product of y and x[j][from:], reading y once for
// every four vectors.
func Dots(sums, y []float64, x [][]float64, from int) {
	j := 0
	if n := vectorised(len(y)); n > 0 {
		for ; j+4 <= len(x); j += 4 {
			heads, four := headsOf(x[j:], from, len(y)), (*[4]float64)(sums[j:])
			if level == avx512 {
				dot4AVX512(n, &y[0], &heads, four)
			} else {
				dot4AVX2(n, &y[0], &heads, four)
			}
			for i := range four {
				four[i] += Dot(y[n:], x[j+i][from+n:])
			}
		}
	}
	for ; j < len(x); j++ {
		sums[j] = Dot(y, x[j][from:])
	}
}

// Combine adds a[j]*x[j][from:] to y for every j, writing y once for every four
// vectors. y must not overlap them.
func Combine(y, a []float64, x [][]float64, from int) {
	j := 0
	if n := vectorised(len(y)); n > 0 {
		for ; j+4 <= len(x); j += 4 {
			heads, four := headsOf(x[j:], from, len(y)), (*[4]float64)(a[j:])
			if level == avx512 {
				axpy4AVX512(n, &y[0], &heads, four)
			} else {
				axpy4AVX2(n, &y[0], &heads, four)
			}
			for i, factor := range four {
				Axpy(y[n:], factor, x[j+i][from+n:])
			}
		}
	}
	for ; j < len(x); j++ {
		Axpy(y, a[j], x[j][from:])
	}
}

// headsOf points at entry from of four vectors, and checks that n entries follow.
func headsOf(x [][]float64, from, n int) (heads [4]*float64) {
	for i := range heads {
		_ = x[i][from+n-1]
		heads[i] = &x[i][from]
	}
	return heads
}
