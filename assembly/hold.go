package assembly

import (
	"example.com/fem/bc"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

// supportRows is where one stage's supports touch the matrix.
type supportRows struct {
	schedule *bc.Schedule
	free     []*tensor.Mat // by node; nil where it is wholly free
	rows     []int32       // those with a held node among their columns
	border   *linsolve.Border
	motion   []float64
}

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
	parallel.Range(len(h.rows), 64, func(lo, hi int) {
		for _, row := range h.rows[lo:hi] {
			s.holdRow(row)
		}
	})
	return h.border
}

func (s *System) findSupportRows(schedule *bc.Schedule) {
	h := supportRows{schedule: schedule, free: make([]*tensor.Mat, len(s.scale))}
	touched := make([]bool, len(s.scale))
	for node, free := range schedule.Held() {
		h.free[node] = free
		columns, _ := s.matrix.Row(int(node))
		for _, row := range columns {
			touched[row] = true
		}
	}
	for row := range touched {
		if touched[row] {
			h.rows = append(h.rows, int32(row))
		}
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

func (s *System) holdRow(row int32) {
	columns, blocks := s.matrix.Row(int(row))
	left := s.supportRows.free[row]
	for at, column := range columns {
		block, right := (*[9]float64)(blocks[9*at:]), s.supportRows.free[column]
		if left != nil {
			projectRows(block, left, 1, 3)
		}
		if right != nil {
			projectRows(block, right, 3, 1)
		}
		if column == row && left != nil {
			for i := range 3 {
				for j := range 3 {
					block[3*i+j] -= s.scale[row] * left[i][j]
				}
				block[4*i] += s.scale[row]
			}
		}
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
