package factor

import "math"

// pivotRule replaces a pivot of the scaled matrix that is lost in rounding.
// The substitute, near the root of the rounding error, balances the change to the
// matrix against the growth that a small pivot causes.
type pivotRule struct{ tiny, substitute float64 }

// pivotBlock is a node's diagonal block M on its way to the diagonal X M Y'.
type pivotBlock struct {
	m         [3][3]float64
	transform [2][3][3]float64 // X and Y; only X if symmetric
}

// diagonalise eliminates with pivoting, and returns how many pivots it replaced.
// Only the diagonal of m has a meaning afterwards.
func (p *pivotBlock) diagonalise(symmetric bool, rule pivotRule) (perturbed int) {
	m, x, y := &p.m, &p.transform[lower], &p.transform[upper]
	for k := range 3 {
		x[k][k], y[k][k] = 1, 1
	}
	if symmetric {
		m[0][1], m[0][2], m[1][2] = m[1][0], m[2][0], m[2][1]
	}
	for k := range 3 {
		p.choose(k, symmetric)
		if math.Abs(m[k][k]) < rule.tiny {
			m[k][k] = rule.substitute
			perturbed++
		}
		reciprocal := 1 / m[k][k]
		for i := k + 1; i < 3; i++ {
			l, u := m[i][k]*reciprocal, m[k][i]*reciprocal
			for j := k + 1; j < 3; j++ {
				m[i][j] -= l * m[k][j]
			}
			addRow(x, i, k, -l)
			addRow(y, i, k, -u)
		}
	}
	return perturbed
}

// choose brings a pivot to (k, k) that is not much smaller than any entry left.
func (p *pivotBlock) choose(k int, symmetric bool) {
	const threshold = 0.25
	m := &p.m
	row, column, largest := k, k, math.Abs(m[k][k])/threshold
	for i := k; i < 3; i++ {
		for j := k; j < 3; j++ {
			if size := math.Abs(m[i][j]); size > largest {
				row, column, largest = i, j, size
			}
		}
	}
	if symmetric && row != column {
		if math.Abs(m[column][column]) > math.Abs(m[row][row]) {
			row, column = column, row
		}
		// In place of a 2x2 pivot, the sum of the two unknowns has a large diagonal.
		if math.Abs(m[row][row]) < threshold*largest {
			addRow(&p.transform[lower], row, column, 1)
			addRow(m, row, column, 1)
			for i := range m {
				m[i][row] += m[i][column]
			}
		}
		column = row
	}
	if row != k {
		x := &p.transform[lower]
		m[k], m[row], x[k], x[row] = m[row], m[k], x[row], x[k]
	}
	if column != k {
		y := &p.transform[upper]
		y[k], y[column] = y[column], y[k]
		for i := range m {
			m[i][k], m[i][column] = m[i][column], m[i][k]
		}
	}
}

func addRow(m *[3][3]float64, to, from int, times float64) {
	a, b := &m[to], &m[from]
	a[0], a[1], a[2] = a[0]+times*b[0], a[1]+times*b[1], a[2]+times*b[2]
}
