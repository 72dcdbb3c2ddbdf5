// Package factor is a sparse direct factorisation of matrices of 3x3 blocks:
// supernodal LDL' or LDU, in single or double precision, for use as a preconditioner.
//
// Supernodes are cut into panels, each a row-major array of a few dozen nodes'
// columns. A panel gathers the updates of earlier panels straight into its own
// storage (left-looking), so there is no memory to speak of beyond the factor.
// Its leading square holds inv(L D) in place of L, which turns every
// step into a product.
package factor

import (
	"context"
	"slices"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/ordering"
	"example.com/fem/tensor"
)

// panelNodes is the widest panel. Its columns fill whole tiles of the product kernel.
const panelNodes = 32

// Plan is the order and structure of a factor. It is immutable. Inside it, nodes
// are numbered in the order of elimination.
type Plan struct {
	order      []int32 // the matrix's number for each node
	panels     []panel // in postorder
	entries    []entry // the matrix's lower triangle, by columns, each with its diagonal first
	entryStart []int32
	size       int // values in one triangle's panels
	widest     int // nodes
}

type panel struct {
	first, width int32   // its columns, in nodes
	parent       int32   // a later panel, on whose path to the root lie all that this one updates
	rows         []int32 // ascending, from its own nodes on
	at           int     // where its values begin
	updates      []update
	work         float64 // multiply-adds that complete it, for one triangle
}

// update says that rows lo to hi-1 of the panel source are columns of another.
type update struct{ source, lo, hi int32 }

// entry places a block of the matrix, and its mirror image, at a row of a panel.
type entry struct{ lower, upper, row int32 }

func (p *panel) columns() int { return 3 * int(p.width) }
func (p *panel) size() int    { return 3 * len(p.rows) * p.columns() }

// Analyse plans the factorisation of matrices with a's pattern. points, if not
// nil, places each node and helps the ordering.
func Analyse(a *block.Matrix, points []tensor.Vec) *Plan {
	p, _ := AnalyseContext(context.Background(), a, points) // which is never cancelled
	return p
}

// AnalyseContext is Analyse, but gives up with the context's error.
func AnalyseContext(ctx context.Context, a *block.Matrix, points []tensor.Vec) (*Plan, error) {
	order, err := ordering.DissectContext(ctx, a.Start, a.Col, points)
	if err != nil {
		return nil, err
	}
	return planOrder(ctx, a, order)
}

// planOrder looks at the context between its passes, each of which is about linear in the matrix.
func planOrder(ctx context.Context, a *block.Matrix, order []int32) (*Plan, error) {
	p := new(Plan)
	var supers []supernode
	var position []int32
	for _, pass := range []func(){
		func() { supers = relax(findSupernodes(a, order)) },
		func() { p.order = refinedOrder(supers, len(order)); position = inverse(p.order) },
		func() { p.cutPanels(supers, position) },
		p.listUpdates,
		func() { p.mapEntries(a, position) },
	} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pass()
	}
	return p, nil
}

func (p *Plan) cutPanels(supers []supernode, position []int32) {
	firstPanel, total := make([]int32, len(supers)+1), 0
	for i, s := range supers {
		firstPanel[i+1] = firstPanel[i] + int32((len(s.nodes)+panelNodes-1)/panelNodes)
		total += len(s.nodes) + len(s.below)
	}
	p.panels = make([]panel, 0, firstPanel[len(supers)])
	all, next := make([]int32, total), int32(0)
	for _, s := range supers {
		width := len(s.nodes)
		rows := all[:width+len(s.below)]
		all = all[len(rows):]
		for k := range width {
			rows[k] = next
			next++
		}
		for k, v := range s.below {
			rows[width+k] = position[v]
		}
		slices.Sort(rows[width:])
		for k := 0; k < width; k += panelNodes {
			q := panel{first: rows[k], width: int32(min(panelNodes, width-k)), parent: none, rows: rows[k:], at: p.size}
			if k+panelNodes < width {
				q.parent = int32(len(p.panels) + 1)
			} else if s.parent != none {
				q.parent = firstPanel[s.parent]
			}
			p.panels = append(p.panels, q)
			p.size += q.size()
			p.widest = max(p.widest, int(q.width))
		}
	}
}

func (p *Plan) listUpdates() {
	panelOf := make([]int32, len(p.order))
	for i, q := range p.panels {
		for _, v := range q.rows[:q.width] {
			panelOf[v] = int32(i)
		}
	}
	for i := range p.panels {
		q := &p.panels[i]
		w, m := float64(q.width), float64(len(q.rows))
		q.work += 27 * w * w * (m/2 - w/3)
		for lo := int(q.width); lo < len(q.rows); {
			target, hi := &p.panels[panelOf[q.rows[lo]]], lo+1
			for hi < len(q.rows) && q.rows[hi] < target.first+target.width {
				hi++
			}
			target.updates = append(target.updates, update{int32(i), int32(lo), int32(hi)})
			target.work += 27 * w * float64(hi-lo) * (m - float64(lo+hi)/2)
			lo = hi
		}
	}
}

func (p *Plan) mapEntries(a *block.Matrix, position []int32) {
	// Rows are sorted, so a walk by rows meets the blocks of each column in their order.
	mirror, cursor := make([]int32, len(a.Col)), slices.Clone(a.Start)
	for k, j := range a.Col {
		mirror[k] = cursor[j]
		cursor[j]++
	}
	p.entries = make([]entry, 0, (len(a.Col)+len(p.order))/2)
	p.entryStart = make([]int32, len(p.order)+1)
	place := cursor
	for _, q := range p.panels {
		for i, v := range q.rows {
			place[v] = int32(i)
		}
		for _, j := range q.rows[:q.width] {
			diagonal := int32(a.Find(int(p.order[j]), int(p.order[j])))
			p.entries = append(p.entries, entry{lower: diagonal, upper: diagonal, row: place[j]})
			for k := a.Start[p.order[j]]; k < a.Start[p.order[j]+1]; k++ {
				if i := position[a.Col[k]]; i > j {
					p.entries = append(p.entries, entry{lower: mirror[k], upper: k, row: place[i]})
				}
			}
			p.entryStart[j+1] = int32(len(p.entries))
		}
	}
}

// Cost is what a factor takes.
type Cost struct {
	Entries float64 // values stored
	Flops   float64 // of one factorisation
	Bytes   int64   // peak memory, with the plan's
}

// Cost returns the cost of a factor with these settings.
func (p *Plan) Cost(s Settings) Cost {
	const bytesPerPanel, bytesPerNode, bytesPerRecord = 100, 100, 12
	triangles, valueBytes := 2, 8
	if s.Symmetric {
		triangles = 1
	}
	if s.Single {
		valueBytes = 4
	}
	bytes := triangles*p.size*valueBytes + bytesPerRecord*len(p.entries) + bytesPerNode*len(p.order)
	var work float64
	for _, q := range p.panels {
		work += q.work
		bytes += bytesPerPanel + 4*len(q.rows) + bytesPerRecord*cap(q.updates)
	}
	return Cost{Entries: float64(triangles * p.size), Flops: 2 * float64(triangles) * work, Bytes: int64(bytes)}
}
