// Package zone preconditions a matrix that has lost much of its stiffness in one zone, as a tangent does
// where soil flows. Without symmetry no smoother copes with that zone, and a factor of it is useless one Newton iteration later.
// So the zone alone is factorised anew, incompletely, and a preconditioner of the sound matrix serves for the rest.
package zone

import (
	"context"
	"errors"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

// These were tuned on the footing and the slope of the benchmarks, and bear on speed alone.
const (
	// A node joins a new zone if its diagonal block has changed by joins. A change of much calls for
	// a new factor, and outside the zone for a new zone.
	joins, much = 0.1, 0.3
	// So does a zone that has this many times the nodes that it needs.
	oversized = 1.15
	// mostShare of the nodes may be in the zone. Where nearly all yield, as in a slope whose strength is reduced, multigrid on the matrix itself is faster.
	mostShare = 0.75
	// firstDrop is the factor's threshold until Tighten is called.
	firstDrop = 0.01
)

// ErrTooLarge says that the zone is most of the matrix, or that its factor does not fit in memory.
var ErrTooLarge = errors.New("the zone is too large to factorise")

// Operator approximates the inverse of a matrix.
type Operator interface{ Apply(dst, r []float64) }

// Settings describe the matrix.
type Settings struct {
	Coordinates []tensor.Vec
	// Fits reports whether a factor may take so many bytes.
	Fits func(bytes int64) bool
	// Rounded, if it is not nil, is asked at each Apply for an up-to-date copy of the whole matrix. It returns nil if there is none.
	Rounded func() *block.Rounded
}

// Preconditioner solves the zone, and corrects that by the reference's preconditioner.
// It is not symmetric, and serves one goroutine at a time.
type Preconditioner struct {
	a         *block.Matrix
	settings  Settings
	reference Operator
	sound     diagonals // of the reference
	multiple  float64   // of the reference that the matrix is outside the zone
	drop      float64

	submatrix
	factor   *factor.Factor // nil while the zone is empty
	factored diagonals      // of the matrix at the last Refresh

	residual, spare []float64
}

// New takes a's present values for the reference, which the operator was built from.
func New(a *block.Matrix, reference Operator, s Settings) *Preconditioner {
	p := &Preconditioner{
		a: a, settings: s, reference: reference, multiple: 1, drop: firstDrop,
		residual: memory.Make[float64](3 * a.Rows()), spare: memory.Make[float64](3 * a.Rows()),
	}
	p.sound.take(a)
	p.factored.take(a)
	return p
}

// Nodes counts those of the zone.
func (p *Preconditioner) Nodes() int { return len(p.nodes) }

// Spent returns the entries and the operations of the zone's last factor.
func (p *Preconditioner) Spent() factor.Cost {
	if p.factor == nil {
		return factor.Cost{}
	}
	return p.factor.Spent()
}

// Outdated reports whether some node has changed much since the last Refresh.
func (p *Preconditioner) Outdated() bool {
	changes, _ := p.factored.compare(p.a)
	return count(changes, much) > 0
}

// Tighten makes the next factors more complete and precise, and reports whether they were not yet exact.
func (p *Preconditioner) Tighten() bool {
	if p.drop == 0 || p.factor == nil {
		return false
	}
	p.drop /= 4
	if p.drop < firstDrop/20 {
		p.drop = 0
	}
	p.factor = factor.Replace(p.factor, p.plan, &p.matrix, p.factorSettings())
	return true
}

func (p *Preconditioner) factorSettings() factor.Settings {
	return factor.Settings{Single: true, Half: p.drop == firstDrop, Drop: p.drop}
}

// RefreshContext finds the zone, and factorises it. After an error it must not be applied.
func (p *Preconditioner) RefreshContext(ctx context.Context) error {
	var changes []float64
	changes, p.multiple = p.sound.compare(p.a)
	p.factored.take(p.a)
	if !p.serves(changes) {
		if err := p.choose(ctx, changes); err != nil {
			return err
		}
	}
	if p.factor == nil {
		return nil
	}
	p.fill(p.a)
	return p.factor.RefreshContext(ctx)
}

func (p *Preconditioner) serves(changes []float64) bool {
	inside := 0
	for _, n := range p.nodes {
		if changes[n] > much {
			inside++
		}
	}
	return inside == count(changes, much) && float64(len(p.nodes)) <= oversized*float64(count(changes, joins))
}

func (p *Preconditioner) choose(ctx context.Context, changes []float64) error {
	if float64(count(changes, joins)) > mostShare*float64(len(changes)) {
		p.factor, p.nodes = nil, nil
		return ErrTooLarge
	}
	err := p.cut(ctx, p.a, p.settings.Coordinates, func(n int) bool { return changes[n] > joins })
	switch {
	case err != nil || len(p.nodes) == 0:
		p.factor, p.nodes = nil, nil
	case !p.settings.Fits(p.plan.Cost(p.factorSettings()).Bytes):
		p.factor, p.nodes, err = nil, nil, ErrTooLarge
	default:
		p.factor = factor.Replace(p.factor, p.plan, &p.matrix, p.factorSettings())
	}
	return err
}

// Apply overwrites dst, which does not overlap r.
func (p *Preconditioner) Apply(dst, r []float64) {
	memory.Clear(dst)
	memory.Copy(p.residual, r)
	if p.factor != nil {
		p.addZone(dst, r)
		p.findResidual(dst, r)
	}
	p.reference.Apply(p.spare, p.residual)
	vector.AddScaled(dst, 1/p.multiple, p.spare)
}

// findResidual sets that of x at the nodes that the zone reaches.
func (p *Preconditioner) findResidual(x, r []float64) {
	var rounded *block.Rounded
	if p.settings.Rounded != nil {
		rounded = p.settings.Rounded()
	}
	parallel.Range(len(p.reached), nodesPerTask/16, func(lo, hi int) {
		for _, n := range p.reached[lo:hi] {
			at := (*tensor.Vec)(p.residual[3*n:])
			if rounded != nil {
				rounded.MulRow(p.residual, x, int(n))
			} else {
				kernel.BlockMul(at[:], p.a.Start[n:n+2], p.a.Col, p.a.Val, x)
			}
			*at = tensor.Vec(r[3*n:]).Sub(*at)
		}
	})
}

// addZone adds to dst the zone's response to a residual, with the nodes round it held.
func (p *Preconditioner) addZone(dst, r []float64) {
	local := p.spare[:3*len(p.nodes)]
	for i, n := range p.nodes {
		*(*tensor.Vec)(local[3*i:]) = tensor.Vec(r[3*n:])
	}
	p.factor.Apply(local, local)
	for i, n := range p.nodes {
		at := (*tensor.Vec)(dst[3*n:])
		*at = at.Add(tensor.Vec(local[3*i:]))
	}
}
