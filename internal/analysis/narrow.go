package analysis

import (
	"cmp"
	"context"
	"slices"

	"example.com/fem/internal/base/memory"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// narrowSystem solves for a body whose nodes each move along one axis at most,
// as in a column under a plane wave. Eight ninths of its matrix are held, and
// would cost more to pass over than the elements cost to evaluate.
type narrowSystem struct {
	free   []int32    // the entries of a nodal vector that are unknowns
	copies [][2]int32 // to this matrix's values from the whole one's
	matrix *linsolve.Matrix
	solver *linsolve.Solver
	x      []float64
}

// narrowNodes bounds the size, since it is always factorised.
const narrowNodes = 100_000

// newNarrowSystem returns nil unless the body is of that kind.
func newNarrowSystem(l *linearSystem, m *mesh.Mesh) (s *narrowSystem, err error) {
	x := m.Nodes()
	if !l.model.part.IsWhole() || l.choices.preconditioner != linsolve.AutoPreconditioner ||
		len(l.held) < len(x) || len(x) > narrowNodes || len(l.schedule.Platens()) > 0 {
		return nil, nil
	}
	s = &narrowSystem{}
	for _, h := range l.held {
		diagonal := []float64{h.free[0][0], h.free[1][1], h.free[2][2]}
		switch axis := slices.Index(diagonal, slices.Max(diagonal)); {
		case h.free == tensor.Mat{}:
		case diagonal[axis] > 1-1e-14 && diagonal[0]+diagonal[1]+diagonal[2] < 1.5:
			s.free = append(s.free, 3*h.node+int32(axis))
		default:
			return nil, nil
		}
	}
	if s.free == nil {
		return nil, nil
	}
	// Three unknowns share a block, which is fullest if they lie across the body.
	lo, hi := m.Bounds()
	extent := hi.Sub(lo)
	along := slices.Index(extent[:], slices.Max(extent[:]))
	slices.SortStableFunc(s.free, func(a, b int32) int { return cmp.Compare(x[a/3][along], x[b/3][along]) })
	if err := s.layOut(l.system.Matrix()); err != nil {
		return nil, err
	}
	settings := linsolve.Settings{Method: l.choices.method, Preconditioner: linsolve.Factor, Symmetric: l.choices.symmetric}
	for block := range slices.Chunk(s.free, 3) {
		settings.Coordinates = append(settings.Coordinates, x[block[0]/3])
	}
	s.solver, err = linsolve.NewSolver(s.matrix, settings)
	return s, err
}

func (s *narrowSystem) layOut(whole *linsolve.Matrix) (err error) {
	nodes := whole.Size() / 3
	unknown, firstBlock := slices.Repeat([]int32{-1}, nodes), make([]int32, nodes+1)
	for k, entry := range s.free {
		unknown[entry/3] = int32(k)
	}
	for n := range nodes {
		columns, _ := whole.Row(n)
		firstBlock[n+1] = firstBlock[n] + int32(len(columns))
	}
	start, columns := []int32{0}, []int32(nil)
	for block := range slices.Chunk(s.free, 3) {
		var row []int32
		for _, entry := range block {
			neighbours, _ := whole.Row(int(entry / 3))
			for _, n := range neighbours {
				if unknown[n] >= 0 {
					row = append(row, unknown[n]/3)
				}
			}
		}
		slices.Sort(row)
		row = slices.Compact(row)
		for i, entry := range block {
			neighbours, _ := whole.Row(int(entry / 3))
			for at, n := range neighbours {
				k := unknown[n]
				if k < 0 {
					continue
				}
				to, _ := slices.BinarySearch(row, k/3)
				c := [2]int32{int32(9*(len(columns)+to)+3*i) + k%3, 9*(firstBlock[entry/3]+int32(at)) + 3*(entry%3) + s.free[k]%3}
				s.copies = append(s.copies, c)
				// A last block that is not full repeats its first diagonal.
				for pad := len(block); pad < 3 && i == 0 && n == entry/3; pad++ {
					s.copies = append(s.copies, [2]int32{c[0] + int32(4*pad), c[1]})
				}
			}
		}
		columns = append(columns, row...)
		start = append(start, int32(len(columns)))
	}
	s.x = make([]float64, 3*(len(start)-1))
	s.matrix, err = linsolve.NewMatrix(start, columns)
	return err
}

// fill takes the values of the whole matrix.
func (s *narrowSystem) fill(whole *linsolve.Matrix) {
	to, from := s.matrix.Values(), whole.Values()
	for _, c := range s.copies {
		to[c[0]] = from[c[1]]
	}
	s.solver.Changed()
}

// solve is the whole matrix's Solve.
func (s *narrowSystem) solve(ctx context.Context, x, b []float64, tolerance float64) (linsolve.Result, error) {
	clear(s.x[len(s.free):])
	for k, entry := range s.free {
		s.x[k] = b[entry]
	}
	result, err := s.solver.Solve(ctx, s.x, s.x, tolerance)
	memory.Clear(x)
	for k, entry := range s.free {
		x[entry] = s.x[k]
	}
	return result, err
}
