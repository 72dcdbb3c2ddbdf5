package factor

// keptRows lists those that a panel holds after its last refresh, one after another in its storage.
type keptRows struct {
	rows   []int32
	before []int32 // for each planned row, and the end: how many kept ones precede it; nil if all are kept
}

// within returns the kept rows among the planned ones from lo to hi-1.
func (k *keptRows) within(lo, hi int32) (first, end int) {
	if k.before == nil {
		return int(lo), int(hi)
	}
	return int(k.before[lo]), int(k.before[hi])
}

// keepAll returns every panel's planned rows, with room to leave some out if mayDrop.
func (p *Plan) keepAll(mayDrop bool) []keptRows {
	kept, total := make([]keptRows, len(p.panels)), 0
	for i := range p.panels {
		kept[i].rows = p.panels[i].rows
		total += 2*len(kept[i].rows) + 1
	}
	if !mayDrop {
		return kept
	}
	room := make([]int32, total)
	for i := range kept {
		n := len(kept[i].rows)
		kept[i], room = keptRows{room[:0:n], room[n : 2*n+1]}, room[2*n+1:]
	}
	return kept
}

// dropSmallRows closes up a finished panel over the rows that add little to L D U. Far nodes are
// only weakly coupled, so this spares a three-dimensional factor most of its work.
func (b *workspace[T]) dropSmallRows(p *panel, kept *keptRows) {
	w := p.columns()
	weights, least := b.pivotRows[0][:w], T(float64(b.triangles)*b.drop*b.drop)
	for j, d := range b.minusD[3*p.first:][:w] {
		weights[j] = max(d, -d)
	}
	kept.rows = kept.rows[:0]
	for i, node := range p.rows {
		from, to := p.at+3*i*w, p.at+3*len(kept.rows)*w
		kept.before[i] = int32(len(kept.rows))
		if i >= int(p.width) && b.isSmall(from, weights, least) {
			continue
		}
		for side := 0; side < b.triangles && from != to; side++ {
			copy(b.val[side][to:to+3*w], b.val[side][from:])
		}
		kept.rows = append(kept.rows, node)
	}
	kept.before[len(p.rows)] = int32(len(kept.rows))
}

// isSmall reports whether the weighted squares of a node's rows sum to less than least. A NaN is not small.
func (b *workspace[T]) isSmall(at int, weights []T, least T) bool {
	w := len(weights)
	var sum T
	for side := range b.triangles {
		x, y, z := b.val[side][at:][:w], b.val[side][at+w:][:w], b.val[side][at+2*w:][:w]
		for j, weight := range weights {
			sum += weight * (x[j]*x[j] + y[j]*y[j] + z[j]*z[j])
			if sum >= least {
				return false
			}
		}
	}
	return sum < least
}
