package assembly

import (
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

// supportRows is where one stage's supports touch the matrix.
type supportRows struct {
	schedule *bc.Schedule
	free     []*tensor.Mat  // by node; nil where it is wholly free
	held     []int32        // the nodes that are not
	skewRows []int32        // those with a column that is held along no axis
	cleared  []clearedBlock // the blocks of other rows that lose entries
	border   *linsolve.Border
	motion   []float64
}

// clearedBlock is a block between nodes that are held along axes, if at all, so that projecting it only clears entries.
type clearedBlock struct {
	at          int32
	row, column axes
}

// axes has a bit for each axis that a node is held along, or is skew.
type axes uint8

const skew axes = 8

func heldAxes(free *tensor.Mat) (held axes) {
	for i, row := range free {
		var unit tensor.Vec
		unit[i] = 1
		switch tensor.Vec(row) {
		case unit:
		case tensor.Vec{}:
			held |= 1 << i
		default:
			return skew
		}
	}
	return held
}

// keptEntries has, for the held axes of a block's row and column, a one for each entry that stays.
var keptEntries = func() (kept [skew][skew][9]float64) {
	for row := range skew {
		for column := range skew {
			for k := range 9 {
				kept[row][column][k] = float64(1 &^ (row>>(k/3) | column>>(k%3)))
			}
		}
	}
	return kept
}()

// Hold applies the supports to the assembled matrix. With P the projector on a
// node's free directions, each block becomes Pi Kij Pj and each diagonal gains a
// multiple of I - Pi, so that a projected right-hand side gives a projected
// solution, and a symmetric matrix stays so.
//
// It returns the rows and columns of the schedule's platens, or nil if it has
// none. They are overwritten by the next call.
func (s *System) Hold(schedule *bc.Schedule) *linsolve.Border {
	h := &s.supportRows
	if h.schedule != schedule {
		s.findSupportRows(schedule)
	}
	if h.border != nil {
		s.fillBorder()
	}
	parallel.Range(len(h.cleared), 2048, func(lo, hi int) { clearEntries(s.matrix.Values(), h.cleared[lo:hi]) })
	parallel.Range(len(h.skewRows), 64, func(lo, hi int) {
		for _, row := range h.skewRows[lo:hi] {
			s.projectRow(row)
		}
	})
	parallel.Range(len(h.held), 512, func(lo, hi int) {
		for _, node := range h.held[lo:hi] {
			s.addSpring(block.At(s.matrix, node, node), node)
		}
	})
	return h.border
}

func clearEntries(values []float64, blocks []clearedBlock) {
	for _, c := range blocks {
		b, k := (*[9]float64)(values[9*int(c.at):]), &keptEntries[c.row%skew][c.column%skew]
		b[0], b[1], b[2] = b[0]*k[0], b[1]*k[1], b[2]*k[2]
		b[3], b[4], b[5] = b[3]*k[3], b[4]*k[4], b[5]*k[5]
		b[6], b[7], b[8] = b[6]*k[6], b[7]*k[7], b[8]*k[8]
	}
}

// addSpring gives a node's diagonal its multiple of I - P.
func (s *System) addSpring(diagonal *[9]float64, node int32) {
	free := s.supportRows.free[node]
	for i := range 3 {
		for j := range 3 {
			diagonal[3*i+j] -= s.scale[node] * free[i][j]
		}
		diagonal[4*i] += s.scale[node]
	}
}

func (s *System) findSupportRows(schedule *bc.Schedule) {
	h := supportRows{schedule: schedule, free: make([]*tensor.Mat, len(s.scale))}
	touched, held := make([]bool, len(s.scale)), make([]axes, len(s.scale))
	for node, free := range schedule.Held() {
		h.free[node], h.held, held[node] = free, append(h.held, node), heldAxes(free)
		columns, _ := s.matrix.Row(int(node))
		for _, row := range columns {
			touched[row] = true
		}
	}
	first := 0
	for row := range touched {
		columns, _ := s.matrix.Row(row)
		if touched[row] {
			h.addRow(row, first, columns, held)
		}
		first += len(columns)
	}
	if platens := schedule.Platens(); len(platens) > 0 {
		size := s.matrix.Size()
		h.border, h.motion = &linsolve.Border{}, make([]float64, size)
		for range platens {
			h.border.Columns = append(h.border.Columns, make([]float64, size))
			h.border.Rows = append(h.border.Rows, make([]float64, size))
			h.border.Corner = append(h.border.Corner, make([]float64, len(platens)))
		}
	}
	s.supportRows = h
}

// addRow lists what the supports change in a row, which begins at the block first.
func (h *supportRows) addRow(row, first int, columns []int32, held []axes) {
	if slices.ContainsFunc(columns, func(column int32) bool { return held[column] == skew }) {
		h.skewRows = append(h.skewRows, int32(row))
		return
	}
	for at, column := range columns {
		if held[row]|held[column] != 0 {
			h.cleared = append(h.cleared, clearedBlock{int32(first + at), held[row], held[column]})
		}
	}
}

func (s *System) projectRow(row int32) {
	columns, blocks := s.matrix.Row(int(row))
	left := s.supportRows.free[row]
	for at, column := range columns {
		projectBlock((*[9]float64)(blocks[9*at:]), left, s.supportRows.free[column])
	}
}

// projectBlock applies the projectors of its row and its column, which are nil at a free node.
func projectBlock(block *[9]float64, left, right *tensor.Mat) {
	if left != nil {
		projectRows(block, left, 1, 3)
	}
	if right != nil {
		projectRows(block, right, 3, 1)
	}
}

// projectRows applies p to each of the block's three vectors, which begin apart
// by between and have their entries apart by within.
func projectRows(block *[9]float64, p *tensor.Mat, between, within int) {
	for v := range 3 {
		first := v * between
		x, y, z := block[first], block[first+within], block[first+2*within]
		for i := range 3 {
			block[first+i*within] = p[i][0]*x + p[i][1]*y + p[i][2]*z
		}
	}
}

// fillBorder finds P K c, P Kᵀ c and c·K c for the platens' motions c.
func (s *System) fillBorder() {
	h := &s.supportRows
	platens := h.schedule.Platens()
	for j, platen := range platens {
		column, row := h.border.Columns[j], h.border.Rows[j]
		clear(h.motion)
		platen.AddTo(h.motion, 1)
		s.matrix.MulVec(column, h.motion)
		for i, other := range platens {
			h.border.Corner[i][j] = s.body.share.Dot(other.Nodes, other.Motion, column)
		}
		clear(row)
		for i, node := range platen.Nodes {
			columns, blocks := s.matrix.Row(int(node))
			for at, to := range columns {
				for k, v := range blocks[9*at : 9*at+9] {
					row[3*int(to)+k%3] += platen.Motion[i][k/3] * v
				}
			}
		}
		h.schedule.Project(column)
		h.schedule.Project(row)
	}
}

// RigidModes returns the three translations and three rotations of the body,
// without their held components: the near-null vectors that multigrid needs.
func (b *Body) RigidModes(schedule *bc.Schedule) [][]float64 {
	x := b.mesh.Nodes()
	lo, hi := b.mesh.Bounds()
	centre, size := lo.Add(hi).Scale(0.5), hi.Sub(lo).Norm()
	modes := make([][]float64, 6)
	parallel.Each(len(modes), func(_, i int) {
		var axis tensor.Vec
		axis[i%3] = 1
		mode := memory.Make[float64](3 * len(x))
		for n := range x {
			motion := axis
			if i >= 3 {
				motion = axis.Cross(x[n].Sub(centre)).Scale(1 / size)
			}
			copy(mode[3*n:], motion[:])
		}
		schedule.Project(mode)
		modes[i] = mode
	})
	return modes
}
