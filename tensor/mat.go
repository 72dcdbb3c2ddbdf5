package tensor

// Mat is a 3x3 matrix, indexed by row and then column.
type Mat [3][3]float64

// Det returns the determinant.
func (m *Mat) Det() float64 {
	return m[0][0]*(m[1][1]*m[2][2]-m[1][2]*m[2][1]) +
		m[0][1]*(m[1][2]*m[2][0]-m[1][0]*m[2][2]) +
		m[0][2]*(m[1][0]*m[2][1]-m[1][1]*m[2][0])
}

// Inverse returns the inverse and the determinant. The inverse is not finite
// when the determinant is zero.
func (m *Mat) Inverse() (inverse Mat, det float64) {
	c0 := m[1][1]*m[2][2] - m[1][2]*m[2][1]
	c1 := m[1][2]*m[2][0] - m[1][0]*m[2][2]
	c2 := m[1][0]*m[2][1] - m[1][1]*m[2][0]
	det = m[0][0]*c0 + m[0][1]*c1 + m[0][2]*c2
	r := 1 / det
	return Mat{
		{r * c0, r * (m[0][2]*m[2][1] - m[0][1]*m[2][2]), r * (m[0][1]*m[1][2] - m[0][2]*m[1][1])},
		{r * c1, r * (m[0][0]*m[2][2] - m[0][2]*m[2][0]), r * (m[0][2]*m[1][0] - m[0][0]*m[1][2])},
		{r * c2, r * (m[0][1]*m[2][0] - m[0][0]*m[2][1]), r * (m[0][0]*m[1][1] - m[0][1]*m[1][0])},
	}, det
}

// Mul returns the product m b.
func (m *Mat) Mul(b *Mat) (product Mat) {
	for i := range m {
		for j := range b {
			product[i][j] = m[i][0]*b[0][j] + m[i][1]*b[1][j] + m[i][2]*b[2][j]
		}
	}
	return product
}

// MulVec returns the product m v.
func (m *Mat) MulVec(v Vec) Vec {
	x, y, z := v[0], v[1], v[2] // Dot would copy each row
	return Vec{x*m[0][0] + y*m[0][1] + z*m[0][2], x*m[1][0] + y*m[1][1] + z*m[1][2], x*m[2][0] + y*m[2][1] + z*m[2][2]}
}

// T returns the transpose.
func (m *Mat) T() Mat {
	return Mat{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}
}

// Sym returns the symmetric part.
func (m *Mat) Sym() Sym {
	return Sym{
		m[0][0], m[1][1], m[2][2],
		(m[0][1] + m[1][0]) * halfRoot2, (m[1][2] + m[2][1]) * halfRoot2, (m[0][2] + m[2][0]) * halfRoot2,
	}
}
