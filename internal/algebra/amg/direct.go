package amg

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/algebra/ordering"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

// The caller's matrix is factorised if its envelope takes at most smallWork
// multiplications, or workPerValue for each value, about what coarsening it
// would. Single precision cannot resolve the bending of a long thin body, so the
// budget grows with the length in cross-sections, up to slenderWork.
// These limits and the budgets below are empirical, and bear on speed alone.
const (
	smallWork    = 6e6
	workPerValue = 40
	slenderWork  = 500
)

// budget is the most multiplications and entries of L that a coarse level's
// factor may take, for each value of the caller's matrix.
type budget struct{ work, entries float64 }

// A linear level is allowed more: solving it exactly saves more iterations.
var (
	aggregatedBudget = budget{150, 0.75}
	linearBudget     = budget{600, 2}
)

// isCheapToFactorise reports whether a matrix is so small or slender as to be factorised whole.
func isCheapToFactorise(graph pattern, size int) bool {
	var work, widest float64
	for i := range graph.rows() {
		width := float64(size * (i + 1 - int(graph.row(i)[0])))
		work += float64(size) * width * width / 2
		widest = max(widest, width)
	}
	if work <= smallWork {
		return true
	}
	sections := float64(size*graph.rows()) / widest
	return work <= min(max(workPerValue, sections), slenderWork)*float64(len(graph.col)*size*size)
}

// allows reports whether to factorise a coarse level, whose rows are sorted,
// below a matrix of the given number of values.
func (a budget) allows(graph pattern, size int, points []tensor.Vec, values int) bool {
	// Above this many unknowns only a slender level could be, and the estimate itself takes time.
	const most = 80_000
	if isCheapToFactorise(graph, size) {
		return true
	}
	if graph.rows()*size > most {
		return false
	}
	entries, work := ordering.Estimate(graph.start, graph.col, points)
	n := float64(size)
	return n*n*n*work <= a.work*float64(values) && n*n*entries <= a.entries*float64(values)
}

// direct is the factor of a coarsest level.
type direct struct {
	*factor.Factor
	plan     *factor.Plan
	matrix   *block.Matrix
	settings factor.Settings
}

func newDirect(ctx context.Context, a *block.Matrix, points []tensor.Vec, s factor.Settings) (*direct, error) {
	plan, err := factor.AnalyseContext(ctx, a, points)
	if err != nil {
		return nil, err
	}
	return &direct{factor.New(plan, a, s), plan, a, s}, nil
}

// refresh changes to double precision permanently if single may have lost a pivot.
func (d *direct) refresh(ctx context.Context) error {
	err := d.RefreshContext(ctx)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if d.settings.Single && !errors.Is(err, factor.ErrNotFinite) && (err != nil || d.Perturbed() > 0 || d.settings.Symmetric && d.Negative() > 0) {
		d.settings.Single = false
		d.Factor = factor.New(d.plan, d.matrix, d.settings)
		err = d.RefreshContext(ctx)
	}
	if err != nil {
		return cmp.Or(ctx.Err(), errNotFinite)
	}
	return nil
}

// wideDirect solves a level of six unknowns a node, as two nodes of three.
type wideDirect struct {
	*direct
	level  *level
	vector []float64
}

func newWideDirect(ctx context.Context, l *level) (*wideDirect, error) {
	a := &block.Matrix{Start: make([]int32, 1, 2*l.rows()+1), Col: make([]int32, 0, 4*len(l.col))}
	var points []tensor.Vec
	for half := range 2 * l.rows() {
		for _, j := range l.row(half / 2) {
			a.Col = append(a.Col, 2*j, 2*j+1)
		}
		a.Start = append(a.Start, int32(len(a.Col)))
		if len(l.points) > 0 {
			points = append(points, l.points[half/2])
		}
	}
	a.Val = memory.Make[float64](9 * len(a.Col))
	d, err := newDirect(ctx, a, points, factor.Settings{Symmetric: l.symmetric, Single: true})
	if err != nil {
		return nil, err
	}
	return &wideDirect{d, l, make([]float64, maxModes*l.rows())}, nil
}

func (d *wideDirect) update(ctx context.Context) error {
	parallel.Range(d.level.rows(), nodesPerTask/32, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			d.loadRow(i)
		}
	})
	return d.refresh(ctx)
}

func (d *wideDirect) loadRow(i int) {
	l, at := d.level, d.level.cursor(i)
	for n, j := range l.row(i) {
		values := l.a.Block(at.next(j))
		for r := range maxModes {
			from, to := (*[maxModes]float32)(values[r*kernel.Wide:]), (*[12]float64)(d.matrix.Val[9*(int(d.matrix.Start[2*i+r/3])+2*n)+3*(r%3):])
			to[0], to[1], to[2] = float64(from[0]), float64(from[1]), float64(from[2])
			to[9], to[10], to[11] = float64(from[3]), float64(from[4]), float64(from[5])
		}
	}
	// A diagonal shift of the size of rounding makes a free motion regular. An unknown
	// that no near-null vector uses has an empty row, and gets a unit diagonal.
	own := slices.Index(l.row(i), int32(i))
	for r := range maxModes {
		diagonal := &d.matrix.Block(int(d.matrix.Start[2*i+r/3]) + 2*own + r/3)[4*(r%3)]
		if *diagonal == 0 {
			*diagonal = 1
		}
		*diagonal += singlePivot
	}
}

// solve sets the level's x from its b.
func (d *wideDirect) solve() {
	for i := range d.vector {
		d.vector[i] = float64(d.level.b[i/maxModes*kernel.Wide+i%maxModes])
	}
	d.Apply(d.vector, d.vector)
	for i, v := range d.vector {
		d.level.x[i/maxModes*kernel.Wide+i%maxModes] = float32(v)
	}
}
