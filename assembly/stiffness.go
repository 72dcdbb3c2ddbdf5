package assembly

import (
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

// meanRows is how many rows the mean dilatation adds to the product.
const meanRows = 6

// stiffness builds one element's matrix as a single dense product,
//
//	K[a][i,k][b] = Σ over q, j of g[q,j][a] · response[q,j][i,k][b],
//	response[q,j][i,k][b] = volume_q Σ over l of C_q[i,j,k,l] g[q,l][b],
//
// with g[q,j][a] = dN_a/dx_j. Points whose C is zero are left out.
type stiffness struct {
	rows     int
	gradient [(meanRows + 3*maxPoints) * maxNodes]float64
	response [(meanRows + 3*maxPoints) * 9 * maxNodes]float64
	matrix   [9 * maxNodes * maxNodes]float64
	moduli   [81]float64 // volume C[i,j,k,l] at [j][i][k][l]
	sorted   [maxNodes]uint8

	// With mean dilatation, C is split by the projectors on the deviator and the mean.
	devByMean, meanByDev [9 * maxPoints]float64 // [q,j][i]
	meanByMean           float64
	meanWeights          [9 * maxPoints]float64 // volume_q/V dξ_j/dx_k at [q,j][k]
}

// mandel gives the Mandel component and factor of each entry of a full tensor.
var (
	mandelIndex  = [9]int{0, 3, 5, 3, 1, 4, 5, 4, 2}
	mandelFactor = [9]float64{1, halfRoot2, halfRoot2, halfRoot2, 1, halfRoot2, halfRoot2, halfRoot2, 1}
)

func (w *worker) beginMatrix() {
	w.rows, w.meanByMean = 0, 0
	if w.meanDilatation {
		w.rows = meanRows
	}
}

// addPoint adds a point's tangent c to the element matrix, and overwrites c.
func (w *worker) addPoint(q int, c *tensor.Tangent) {
	w.setModuli(q, c)
	w.addModuli(q)
}

func (w *worker) setModuli(q int, c *tensor.Tangent) {
	volume := w.volume[q]
	if w.meanDilatation {
		w.splitMean(c, volume)
	}
	for ji := range mandelIndex {
		row, to := &c[mandelIndex[ji]], (*[9]float64)(w.moduli[9*ji:])
		direct := volume * mandelFactor[ji]
		shear := direct * halfRoot2
		xy, yz, xz := shear*row[3], shear*row[4], shear*row[5]
		to[0], to[1], to[2] = direct*row[0], xy, xz
		to[3], to[4], to[5] = xy, direct*row[1], yz
		to[6], to[7], to[8] = xz, yz, direct*row[2]
	}
}

func (w *worker) addModuli(q int) {
	n := len(w.nodes)
	gradient := w.gradient[w.rows*n:]
	kernel.Product(3, n, 3, w.inverse[q][:], 3, 1, w.rule.DN[3*q*n:], n, gradient, n)
	kernel.Product(27, n, 3, w.moduli[:], 3, 1, gradient, n, w.response[9*w.rows*n:], n)
	w.rows += 3
}

// splitMean leaves dev C dev in c, and keeps the three parts that touch the mean.
func (w *worker) splitMean(c *tensor.Tangent, volume float64) {
	const third = 1.0 / 3
	var column, row tensor.Sym
	for i := range c {
		column[i] = (c[i][0] + c[i][1] + c[i][2]) * third
		c[i][0], c[i][1], c[i][2] = c[i][0]-column[i], c[i][1]-column[i], c[i][2]-column[i]
	}
	for j := range row {
		row[j] = (c[0][j] + c[1][j] + c[2][j]) * third
		c[0][j], c[1][j], c[2][j] = c[0][j]-row[j], c[1][j]-row[j], c[2][j]-row[j]
	}
	mean := (column[0] + column[1] + column[2]) * third
	column[0], column[1], column[2] = column[0]-mean, column[1]-mean, column[2]-mean
	w.meanByMean += volume * mean
	at := 3 * (w.rows - meanRows)
	devByMean, meanByDev := (*[9]float64)(w.devByMean[at:]), (*[9]float64)(w.meanByDev[at:])
	for ji, index := range mandelIndex {
		devByMean[ji], meanByDev[ji] = volume*mandelFactor[ji]*column[index], volume*mandelFactor[ji]*row[index]
	}
}

// addMean fills the product's first rows with u ḡᵀ + ḡ vᵀ, where ḡ is the mean
// gradient, u = ∫ Bᵀ dev(C m)/3 and v = ∫ Bᵀ dev(Cᵀ m)/3 + ḡ ∫ m·C m/9.
func (w *worker) addMean() {
	n, inner := len(w.nodes), w.rows-meanRows
	for q := range w.rule.Points {
		share, inv, to := w.volume[q]/w.total, &w.inverse[q], (*[9]float64)(w.meanWeights[9*q:])
		for j := range 3 {
			to[3*j], to[3*j+1], to[3*j+2] = share*inv[j], share*inv[3+j], share*inv[6+j]
		}
	}
	u, mean, gradients, v := w.gradient[:3*n], w.gradient[3*n:6*n], w.gradient[6*n:], w.force[:3*n]
	kernel.Product(3, n, 3*w.rule.Points, w.meanWeights[:], 1, 3, w.rule.DN, n, mean, n)
	kernel.Product(3, n, inner, w.devByMean[:], 1, 3, gradients, n, u, n)
	kernel.Product(3, n, inner, w.meanByDev[:], 1, 3, gradients, n, v, n)
	for i := range v {
		v[i] += w.meanByMean * mean[i]
	}
	clear(w.response[:meanRows*9*n])
	for i := range 3 {
		copy(w.response[i*9*n+i*3*n:], mean)
		copy(w.response[(3+i)*9*n+i*3*n:], v)
	}
}

// addMatrix finishes the element matrix and adds it to k.
func (w *worker) addMatrix(k *linsolve.Matrix) {
	if w.meanDilatation {
		w.addMean()
	}
	n := len(w.nodes)
	kernel.Product(n, 9*n, w.rows, w.gradient[:], 1, n, w.response[:], 9*n, w.matrix[:], 9*n)
	w.scatter(k)
}

// scatter adds the finished element matrix to k.
func (w *worker) scatter(k *linsolve.Matrix) {
	n, sorted := len(w.nodes), w.sortNodes()
	for a, node := range w.nodes {
		columns, blocks := k.Row(int(node))
		row, at := w.matrix[9*n*a:][:9*n], 0
		for _, b := range sorted {
			for columns[at] != w.nodes[b] {
				at++
			}
			to, from := (*[9]float64)(blocks[9*at:]), row[b:][:8*n+1]
			to[0], to[1], to[2] = to[0]+from[0], to[1]+from[n], to[2]+from[2*n]
			to[3], to[4], to[5] = to[3]+from[3*n], to[4]+from[4*n], to[5]+from[5*n]
			to[6], to[7], to[8] = to[6]+from[6*n], to[7]+from[7*n], to[8]+from[8*n]
		}
	}
}

// sortNodes returns the element's local nodes in the order of their columns.
func (w *worker) sortNodes() []uint8 {
	sorted := w.sorted[:len(w.nodes)]
	for a, node := range w.nodes {
		i := a
		for ; i > 0 && w.nodes[sorted[i-1]] > node; i-- {
			sorted[i] = sorted[i-1]
		}
		sorted[i] = uint8(a)
	}
	return sorted
}
