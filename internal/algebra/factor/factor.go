package factor

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
)

// The errors of Refresh.
var (
	ErrNotFinite = errors.New("the matrix holds a value that is not finite")
	errOverflow  = errors.New("the factorisation overflowed")
)

// Settings choose the kind of factor.
type Settings struct {
	Symmetric bool // LDL' and not LDU; the matrix must be symmetric
	Single    bool // float32 storage and elimination; Apply sums in float64, until Halve
	Half      bool // every Refresh ends with Halve
	// Drop makes the factor incomplete. A node's rows in a panel of L and U are left out if their root mean square,
	// weighted by the pivots, is below it. It is relative to the square root of the node's diagonal.
	Drop float64
}

// Factor is a factorised matrix. It serves one goroutine at a time.
type Factor struct {
	numbers interface {
		refresh(context.Context) error
		halve(context.Context) error
		apply(dst, r []float64)
		storage() any
	}
	counters    *counters
	half, valid bool
}

// counters records the perturbed and negative pivots and the failures of a factorisation.
type counters struct {
	perturbed, negative atomic.Int64
	stored, flops       atomic.Int64
	notFinite, overflow atomic.Bool
}

// New prepares a factor for a, which has the pattern that p was made from, and
// for the present number of workers. Refresh fills it.
func New(p *Plan, a *block.Matrix, s Settings) *Factor { return Replace(nil, p, a, s) }

// Replace is New, but takes over the memory of an old factor, which may be nil and must not be used again.
func Replace(old *Factor, p *Plan, a *block.Matrix, s Settings) *Factor {
	f := &Factor{counters: new(counters), half: s.Half}
	var storage any
	if old != nil && old.valid { // or else it may hold a NaN
		storage = old.numbers.storage()
	}
	if s.Single {
		f.numbers = newNumbers[float32](p, a, s, f.counters, pivotRule{tiny: 0x1p-22, substitute: 0x1p-12}, storage)
	} else {
		f.numbers = newNumbers[float64](p, a, s, f.counters, pivotRule{tiny: 0x1p-48, substitute: 0x1p-26}, storage)
	}
	return f
}

// Refresh factorises the matrix's present values. The bits do not depend on the number of workers.
func (f *Factor) Refresh() error { return f.RefreshContext(context.Background()) }

// RefreshContext is Refresh, but gives up with the context's error.
func (f *Factor) RefreshContext(ctx context.Context) error {
	err := f.numbers.refresh(ctx)
	f.valid = err == nil
	if f.valid && f.half {
		return f.Halve(ctx)
	}
	return err
}

// Halve rounds a factor in single precision to 16 bits until the next Refresh. Apply then reads half as much, and keeps three digits.
// If a value is out of range, the matrix is factorised again, so it must not have changed. Later calls then do nothing.
func (f *Factor) Halve(ctx context.Context) error {
	if !f.valid {
		return nil
	}
	err := f.numbers.halve(ctx)
	f.valid = err == nil
	return err
}

// Apply sets dst, which may be r, to the solution for the right-hand side r.
// Unless the last Refresh succeeded, it copies r.
func (f *Factor) Apply(dst, r []float64) {
	if !f.valid {
		copy(dst, r)
		return
	}
	f.numbers.apply(dst, r)
}

// Perturbed returns how many pivots the last Refresh found lost in rounding, and
// replaced by a small positive one.
func (f *Factor) Perturbed() int { return int(f.counters.perturbed.Load()) }

// Negative returns how many pivots of the last Refresh were negative. A symmetric
// factor has as many negative eigenvalues.
func (f *Factor) Negative() int { return int(f.counters.negative.Load()) }

// Spent returns the entries that the last Refresh kept, and its operations. Bytes is zero.
func (f *Factor) Spent() Cost {
	return Cost{Entries: float64(f.counters.stored.Load()), Flops: float64(f.counters.flops.Load())}
}

// The triangles of a factor. The upper is stored transposed, so both are worked alike.
const (
	lower = iota
	upper
)

// numbers is S A S = L D U in one precision, with S and D diagonal.
type numbers[T kernel.Real] struct {
	*Plan
	*counters
	a         *block.Matrix
	rule      pivotRule
	triangles int    // 1 if symmetric
	val       [2][]T // the same array twice if symmetric
	replacing bool   // it replaces another, and so may be replaced by a larger one
	minusD    []T
	scale     []float64 // S
	identity  []int32
	drop      float64
	kept      []keptRows // by panel
	halves    *halves    // made on first use
	halved    bool       // solves read the halves

	ctx        context.Context // of the present refresh
	schedule   forest
	done       []atomic.Bool  // by panel
	workspaces []workspace[T] // by worker
	solver     solver[T]

	scaleTask, factorTask func(int, int) // bound once, so that a refresh allocates nothing
}

func newNumbers[T kernel.Real](p *Plan, a *block.Matrix, s Settings, t *counters, rule pivotRule, storage any) *numbers[T] {
	n, workers := len(p.order), parallel.Workers()
	f := &numbers[T]{
		Plan: p, counters: t, a: a, rule: rule, triangles: 1,
		minusD: make([]T, 3*n+kernel.Slack), scale: make([]float64, 3*n),
		identity: make([]int32, n), schedule: p.refreshSchedule(workers),
		done: make([]atomic.Bool, len(p.panels)), workspaces: make([]workspace[T], workers),
	}
	if !s.Symmetric {
		f.triangles = 2
	}
	f.drop, f.kept = s.Drop, p.keepAll(s.Drop > 0)
	if old, fits := storage.([2][]T); fits {
		f.replacing = true
		for side := range f.triangles {
			if len(old[side]) >= f.size+kernel.Slack {
				f.val[side] = old[side]
			}
		}
	}
	for i := range f.identity {
		f.identity[i] = int32(i)
	}
	for i := range f.workspaces {
		f.workspaces[i] = newWorkspace(f)
	}
	f.solver.prepare(f, workers)
	f.scaleTask, f.factorTask = f.findScale, f.runTask
	return f
}

func (f *numbers[T]) refresh(ctx context.Context) error {
	const nodesPerTask = 64
	f.ctx, *f.counters, f.halved = ctx, counters{}, false
	parallel.Range(len(f.order), nodesPerTask, f.scaleTask)
	if f.notFinite.Load() {
		return ErrNotFinite
	}
	if err := f.allocate(ctx); err != nil {
		return err
	}
	clear(f.done)
	parallel.Each(len(f.schedule.subtrees)+len(f.schedule.top), f.factorTask)
	if err := ctx.Err(); err != nil {
		return err
	}
	if f.overflow.Load() {
		return errOverflow
	}
	return nil
}

// allocate makes the triangles, the first time that it is called.
func (f *numbers[T]) allocate(ctx context.Context) (err error) {
	size := f.size + kernel.Slack
	if f.replacing {
		size += size / 4
	}
	for side := 0; side < f.triangles && err == nil; side++ {
		if f.val[side] == nil {
			f.val[side], err = memory.MakeContext[T](ctx, size)
		}
	}
	if f.triangles == 1 {
		f.val[upper] = f.val[lower]
	}
	return err
}

func (f *numbers[T]) storage() any {
	if f.triangles == 1 {
		return [2][]T{f.val[lower]}
	}
	return f.val
}

// findScale brings the diagonal to one, so that pivots are judged free of units.
// Where the diagonal is as good as zero, the rest of the row sets the scale.
func (f *numbers[T]) findScale(lo, hi int) {
	const negligible = 1e-13
	for j := lo; j < hi; j++ {
		v := int(f.order[j])
		row := f.a.Val[9*int(f.a.Start[v]) : 9*int(f.a.Start[v+1])]
		diagonal, norm := f.a.Block(int(f.entries[f.entryStart[j]].upper)), math.Sqrt(kernel.Dot(row, row))
		for c := range 3 {
			size := math.Abs(diagonal[4*c])
			if !(size > negligible*norm) { // also if the norm is not finite
				sum := rowSum(row, c)
				if !finite(sum) {
					f.notFinite.Store(true)
				}
				if size <= negligible*sum {
					size = sum
				}
			}
			if size < 1e-290 {
				size = 1
			}
			f.scale[3*j+c] = 1 / math.Sqrt(size)
		}
	}
}

// rowSum adds up the sizes in row c of a row of blocks.
func rowSum(blocks []float64, c int) (sum float64) {
	for k := 3 * c; k < len(blocks); k += 9 {
		sum += math.Abs(blocks[k]) + math.Abs(blocks[k+1]) + math.Abs(blocks[k+2])
	}
	return sum
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// runTask completes a subtree, or one panel of the top. Those form a pipeline:
// a panel has most of its updates to apply before it needs the panel before it.
func (f *numbers[T]) runTask(worker, task int) {
	var t subtree
	if top := task - len(f.schedule.subtrees); top >= 0 {
		t = subtree{lo: f.schedule.top[top], hi: f.schedule.top[top] + 1}
	} else {
		t = f.schedule.subtrees[task]
	}
	i := t.lo
	defer func() { // even a panic must leave no worker waiting
		for ; i < t.hi; i++ {
			f.done[i].Store(true)
		}
	}()
	for ; i < t.hi && f.ctx.Err() == nil; i++ {
		f.workspaces[worker].complete(i)
		f.done[i].Store(true)
	}
}
