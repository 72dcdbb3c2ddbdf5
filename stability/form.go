package stability

// A form is a homogeneous polynomial in x, y and z, of degree six at most.
type form struct {
	degree int
	c      [7][7]float64 // the factor of x^i y^j z^(degree-i-j)
}

func linear(x, y, z float64) *form {
	f := form{degree: 1}
	f.c[1][0], f.c[0][1], f.c[0][0] = x, y, z
	return &f
}

// add adds factor a b to f, which is zero or of that degree, and returns f.
func (f *form) add(factor float64, a, b *form) *form {
	f.degree = a.degree + b.degree
	for i := range a.degree + 1 {
		for j, u := range a.c[i][:a.degree-i+1] {
			u *= factor
			if u == 0 {
				continue
			}
			for k := range b.degree + 1 {
				for l, v := range b.c[k][:b.degree-k+1] {
					f.c[i+k][j+l] += u * v
				}
			}
		}
	}
	return f
}

// staysAbove reports whether it can prove f ≥ floor on the simplex x + y + z = 1.
func (f *form) staysAbove(floor float64) bool {
	factorial := [...]float64{1, 1, 2, 6, 24, 120, 720}
	net := form{degree: f.degree}
	for i := range f.degree + 1 {
		for j := range f.degree - i + 1 {
			net.c[i][j] = f.c[i][j]*factorial[i]*factorial[j]*factorial[f.degree-i-j]/factorial[f.degree] - floor
		}
	}
	budget := 2000 // triangles; beyond that a search is faster
	return net.proves(0, &budget)
}

// proves takes f as Bernstein coefficients over a triangle. They bound the
// polynomial, and close in on it as the triangle is halved.
func (f *form) proves(depth int, budget *int) bool {
	n, negative := f.degree, false
	for i := range n + 1 {
		for _, v := range f.c[i][:n-i+1] {
			negative = negative || !(v >= 0)
		}
	}
	if !negative {
		return true
	}
	*budget--
	if *budget < 0 || depth > 60 || f.c[0][0] < 0 || f.c[n][0] < 0 || f.c[0][n] < 0 {
		return false
	}
	// De Casteljau's scheme halves the side from x to y. The new corner is the z of each half.
	left, right := form{degree: n}, form{degree: n}
	for k := range n + 1 {
		var row [7]float64
		last := n - k
		for j := range last + 1 {
			row[j] = f.c[last-j][j]
		}
		for ; last >= 0; last-- {
			left.c[k][last], right.c[last][k] = row[0], row[last]
			for j := range last {
				row[j] = (row[j] + row[j+1]) / 2
			}
		}
	}
	return left.proves(depth+1, budget) && right.proves(depth+1, budget)
}
