package constitutive

import (
	"fmt"
	"math"

	"example.com/fem/tensor"
)

// This file holds what the cap and Cam Clay share.

// After the header, a compacting law stores the pc that the point started with.
// The present pc follows from the plastic strain, so the two cannot drift apart.
const (
	initialPcAt    = headerSize
	compactingSize = initialPcAt + 1

	// mostExponent keeps pc, and its square, within a float64 after an extreme change of volume.
	mostExponent = 200
)

// compaction is the hardening pc = pc0 exp(evp / index) of one point.
type compaction struct {
	index    float64
	pc0, evp float64
}

func compactionOf(s State, index float64) compaction {
	e := s[plasticStrainAt:]
	return compaction{index: index, pc0: s[initialPcAt], evp: -(e[0] + e[1] + e[2])}
}

// after returns pc after a further plastic compaction v.
func (c *compaction) after(v float64) float64 {
	return c.pc0 * math.Exp(max(-mostExponent, min((c.evp+v)/c.index, mostExponent)))
}

// pcPrecision is yieldPrecision, plus what the last digits of the plastic strain do to pc.
func pcPrecision(s State, index float64) float64 {
	e := s[plasticStrainAt:]
	return yieldPrecision + rootPrecision*(math.Abs(e[0])+math.Abs(e[1])+math.Abs(e[2])+s[eqpsAt])/index
}

func checkPc(pc float64) error {
	if !positive(pc) {
		return fmt.Errorf("pc must be positive and finite, got %g", pc)
	}
	return nil
}

func errBeyondPc(p, q, pc, least float64) error {
	return fmt.Errorf("%w: p = %.6g and q = %.6g need pc of at least %.6g, but pc is %.6g", ErrOutsideSurface, p, q, least, pc)
}

// splitStress returns the pressure and the deviator, which is exactly zero on the hydrostatic axis.
func splitStress(s *tensor.Sym) (p float64, deviator tensor.Sym) {
	const third = 1.0 / 3
	a, b, c := s[0]-s[1], s[1]-s[2], s[2]-s[0]
	return -(s[0] + s[1] + s[2]) * third, tensor.Sym{(a - c) * third, (b - a) * third, (c - b) * third, s[3], s[4], s[5]}
}

// joinStress writes the stress with the pressure p and the deviator scale d.
func joinStress(dst *tensor.Sym, p, scale float64, d *tensor.Sym) {
	for i := range 3 {
		dst[i], dst[i+3] = scale*d[i]-p, scale*d[i+3]
	}
}

// compact adds to the history of s, which holds the final stress, a plastic
// strain with the deviator scale d and the compaction v.
func compact(s State, v, scale float64, d *tensor.Sym) {
	plastic, stress := (*tensor.Sym)(s[plasticStrainAt:]), s.Stress()
	normal := (v + scale*(d[0]+d[1]+d[2])) * (1.0 / 3) // pc would magnify the round-off in d's trace
	var squares, work float64
	for i := range d {
		flow := scale * d[i]
		squares += flow * flow
		if i < 3 {
			flow -= normal
		}
		plastic[i] += flow
		work += stress[i] * flow
	}
	s[eqpsAt] += math.Sqrt(squares * (2.0 / 3))
	s[plasticWorkAt] += work
}
