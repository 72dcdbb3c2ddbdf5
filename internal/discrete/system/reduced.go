package system

import (
	"cmp"
	"context"
	"slices"

	"example.com/fem/internal/base/memory"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

// reducedSystem solves for a body whose nodes each move along one axis at most,
// as in a column under a plane wave. Eight ninths of its matrix are held, and
// would cost more to pass over than the elements cost to evaluate.
type reducedSystem struct {
	ownSolver
	free   []int32    // the entries of a nodal vector that are unknowns
	copies [][2]int32 // to this matrix's values from the whole one's
	matrix *linsolve.Matrix
	x      []float64
}

// mostReducedNodes bounds the size, since it is always factorised.
const mostReducedNodes = 100_000

// newReducedSystem returns nil unless the body is of that kind.
func newReducedSystem(full *System) (s *reducedSystem, err error) {
	m, choices := full.model.Mesh, full.settings.Linear
	x := m.Nodes()
	if !choices.MayReduce || !full.model.Part.IsWhole() || choices.Preconditioner != linsolve.AutoPreconditioner ||
		len(x) > mostReducedNodes || full.unknowns.Size() > 3*len(x) {
		return nil, nil
	}
	s = &reducedSystem{}
	held := 0
	for node, free := range full.constraints.Held() {
		held++
		diagonal := []float64{free[0][0], free[1][1], free[2][2]}
		switch axis := slices.Index(diagonal, slices.Max(diagonal)); {
		case *free == tensor.Mat{}:
		case diagonal[axis] > 1-1e-14 && diagonal[0]+diagonal[1]+diagonal[2] < 1.5:
			s.free = append(s.free, 3*node+int32(axis))
		default:
			return nil, nil
		}
	}
	if s.free == nil || held < len(x) {
		return nil, nil
	}
	// Three unknowns share a block, which is fullest if they lie across the body.
	lo, hi := m.Bounds()
	extent := hi.Sub(lo)
	along := slices.Index(extent[:], slices.Max(extent[:]))
	slices.SortStableFunc(s.free, func(a, b int32) int { return cmp.Compare(x[a/3][along], x[b/3][along]) })
	if err := s.layOut(full.matrix.Matrix()); err != nil {
		return nil, err
	}
	settings := linsolve.Settings{Method: choices.Method, Preconditioner: linsolve.Factor, Symmetric: full.properties.Symmetric}
	for block := range slices.Chunk(s.free, 3) {
		settings.Coordinates = append(settings.Coordinates, x[block[0]/3])
	}
	s.Solver, err = linsolve.NewSolver(s.matrix, settings)
	return s, err
}

func (s *reducedSystem) layOut(whole *linsolve.Matrix) (err error) {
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
func (s *reducedSystem) fill(whole *linsolve.Matrix) {
	to, from := s.matrix.Values(), whole.Values()
	for _, c := range s.copies {
		to[c[0]] = from[c[1]]
	}
	s.Changed()
}

// Solve takes and gives vectors of the whole matrix.
func (s *reducedSystem) Solve(ctx context.Context, x, b []float64, tolerance float64) (linsolve.Result, error) {
	clear(s.x[len(s.free):])
	for k, entry := range s.free {
		s.x[k] = b[entry]
	}
	result, err := s.Solver.Solve(ctx, s.x, s.x, tolerance)
	memory.Clear(x)
	for k, entry := range s.free {
		x[entry] = s.x[k]
	}
	return result, err
}
