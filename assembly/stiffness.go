package assembly

import (
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

// meanRows is how many rows the mean dilatation adds to the product.
const meanRows = 6

// rowsAtOnce is how many nodes' rows are multiplied while their places in the sparse matrix are fetched.
const rowsAtOnce = 6

// stiffness builds one element's matrix as a single dense product,
//
//	K[a][b][i,k] = Σ over q, j of g[q,j][a] · response[q,j][b][i,k],
//	response[q,j][b][i,k] = volume_q Σ over l of C_q[i,j,k,l] g[q,l][b],
//
// with g[q,j][a] = dN_a/dx_j. Points whose C is zero are left out.
type stiffness struct {
	rows     int
	gradient [(meanRows + 3*maxPoints) * maxNodes]float64
	response [(meanRows + 3*maxPoints) * 9 * maxNodes]float64
	matrix   [9 * maxNodes * maxNodes]float64
	moduli   [81]float64 // volume C[i,j,k,l] at [j][l][i][k]
	columns  kernel.Nodes
	found    [rowsAtOnce]kernel.Blocks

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

// firstModulus gives the place in moduli of each [j,i], at k = l = 0.
var firstModulus = [9]int{0, 3, 6, 27, 30, 33, 54, 57, 60}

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
	for ji, first := range &firstModulus {
		row, to := &c[mandelIndex[ji]], (*[21]float64)(w.moduli[first:])
		direct := volume * mandelFactor[ji]
		shear := direct * halfRoot2
		xy, yz, xz := shear*row[3], shear*row[4], shear*row[5]
		to[0], to[1], to[2] = direct*row[0], xy, xz
		to[9], to[10], to[11] = xy, direct*row[1], yz
		to[18], to[19], to[20] = xz, yz, direct*row[2]
	}
}

func (w *worker) addModuli(q int) {
	n := len(w.nodes)
	gradient := w.gradient[w.rows*n:]
	kernel.Product(3, n, 3, w.inverse[q][:], 3, 1, w.rule.DN[3*q*n:], n, gradient, n)
	kernel.BlendBlocks(w.response[9*w.rows*n:], &w.moduli, gradient, n)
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
		for b := range n {
			byU, byMean := (*[3]float64)(w.response[9*(i*n+b)+3*i:]), (*[3]float64)(w.response[9*((3+i)*n+b)+3*i:])
			byU[0], byU[1], byU[2] = mean[b], mean[n+b], mean[2*n+b]
			byMean[0], byMean[1], byMean[2] = v[b], v[n+b], v[2*n+b]
		}
	}
}

// addMatrix finishes the element matrix and adds it to k.
func (w *worker) addMatrix(k *linsolve.Matrix) {
	if w.meanDilatation {
		w.addMean()
	}
	n := copy(w.columns[:], w.nodes)
	for first := 0; first < n; first += rowsAtOnce {
		found := w.found[:min(rowsAtOnce, n-first)]
		for a := range found {
			w.find(&found[a], k, first+a)
		}
		kernel.Product(len(found), 9*n, w.rows, w.gradient[first:], 1, n, w.response[:], 9*n, w.matrix[:], 9*n)
		for a := range found {
			found[a].Add(w.matrix[9*n*a:])
		}
	}
}

// scatter adds to k an element matrix that was formed in another way.
func (w *worker) scatter(k *linsolve.Matrix) {
	n := copy(w.columns[:], w.nodes)
	for a := range n {
		w.find(&w.found[0], k, a)
		w.found[0].Add(w.matrix[9*n*a:])
	}
}

func (w *worker) find(dst *kernel.Blocks, k *linsolve.Matrix, a int) {
	columns, blocks := k.Row(int(w.nodes[a]))
	dst.Find(blocks, columns, &w.columns, len(w.nodes))
}
