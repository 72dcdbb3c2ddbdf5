package ranks

import (
	"math"
	"slices"
)

// window is how many numbers of a whole array a rank holds at a time.
const window = 1 << 17

// Spread says where a rank's share of an array lies in the whole of it.
type Spread struct {
	world        *World
	whole, local int // lengths
	runs         []run
}

type run struct {
	whole, local, length int
	owned                bool
}

// NewSpread returns an empty array, to Append to.
func (w *World) NewSpread() *Spread { return &Spread{world: w} }

// Append lengthens the whole array by numbers that this rank holds from local on,
// or for a negative local does not hold. Exactly one rank must own each.
func (s *Spread) Append(length, local int, owned bool) {
	next := run{s.whole, local, length, owned}
	s.whole += length
	if local < 0 || length == 0 {
		return
	}
	s.local = max(s.local, local+length)
	if n := len(s.runs) - 1; n >= 0 {
		if last := &s.runs[n]; last.owned == owned && last.whole+last.length == next.whole && last.local+last.length == local {
			last.length += length
			return
		}
	}
	s.runs = append(s.runs, next)
}

// Len returns the length of the whole array, and of this rank's share.
func (s *Spread) Len() (whole, local int) { return s.whole, s.local }

// overlap visits the pieces of local that lie in a part of the whole array, beside those of the part.
func (s *Spread) overlap(offset int, part, local []float64, visit func(inPart, inLocal []float64, owned bool)) {
	first, _ := slices.BinarySearchFunc(s.runs, offset, func(r run, offset int) int { return r.whole + r.length - 1 - offset })
	for _, r := range s.runs[first:] {
		lo, hi := max(r.whole, offset), min(r.whole+r.length, offset+len(part))
		if lo >= hi {
			return
		}
		visit(part[lo-offset:hi-offset], local[r.local+lo-r.whole:][:hi-lo], r.owned)
	}
}

// Walk shows every rank the whole array, a part at a time. It is collective.
func (s *Spread) Walk(local []float64, visit func(part []float64)) {
	buffer := make([]float64, min(s.whole, window))
	for offset := 0; offset < s.whole; offset += window {
		part := buffer[:min(window, s.whole-offset)]
		for i := range part {
			part[i] = math.Copysign(0, -1) // the one number that leaves every other's bits alone in a sum
		}
		s.overlap(offset, part, local, func(inPart, inLocal []float64, owned bool) {
			if owned {
				copy(inPart, inLocal)
			}
		})
		s.world.Reduce(part, Add)
		visit(part)
	}
}

// Fill sets this rank's share, and reads only the parts of the whole array that hold some of it.
func (s *Spread) Fill(local []float64, read func(offset int, part []float64) error) (err error) {
	buffer := make([]float64, min(s.whole, window))
	for offset := 0; offset < s.whole && err == nil; offset += window {
		part, isRead := buffer[:min(window, s.whole-offset)], false
		s.overlap(offset, part, local, func(inPart, inLocal []float64, _ bool) {
			if !isRead {
				err, isRead = read(offset, part), true
			}
			copy(inLocal, inPart)
		})
	}
	return err
}
