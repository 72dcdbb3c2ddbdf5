package assembly

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/tensor"
)

var errModes = errors.New(`its incompatible modes find no equilibrium; formulation = "default" has none`)

const (
	// springShare is the stiffness, over the shear modulus, of a spring on each free mode.
	// It holds the modes of an element that has no stiffness left, as at an apex.
	// Its size, the square root of the rounding error, keeps the matrix regular and the forces true.
	springShare = 1e-8

	modeTolerance  = 1e-12 // of the stress
	looseTolerance = 1e-8  // where the law's own precision allows no better
	modeIterations = 60
	searchSteps    = 40
	mostGrowth     = 10 // of the residual, in one iteration
)

// modeSolver is the scratch space of Newton's method on the free modes.
type modeSolver struct {
	elastic, change [allModes]float64 // Δα without β, and with it
	beta            [freeModes]float64
	residual, step  [freeModes]float64
	jacobian, lu    [freeModes * freeModes]float64
	pivots          [freeModes]int
	responses       [strainRows * freeModes]float64 // volume C G
}

func (m *modes) spring() float64 { return springShare * m.shear * m.total }

// solveModes follows loadModes, and leaves the trial states. It always starts from
// the elastic amplitudes, so that the answer does not depend on earlier tries.
func (b *Body) solveModes(w *worker, e int32) error {
	el := w.incompatible
	el.elastic = el.elasticAmplitudes(&el.nodal)
	el.beta = [freeModes]float64{}
	if b.moved != nil {
		el.predict()
	}
	if err := b.tryModes(w, e, el.beta); err != nil {
		return err
	}
	// A state at rest stays as it is, however roughly it was balanced.
	// A law from another package may relax in time without flow, and then is not at rest.
	p := &b.parts[b.partOf[e]]
	relaxes := !p.isotropic && p.traits.RateDependent && b.timeStep > 0
	atRest := !el.flowed && !relaxes && el.nodal == [hexPoints]tensor.Sym{}
	for i, last := 0, math.Inf(1); !atRest; i++ {
		size, scale := floats.Norm(el.residual[:], 2), b.modeScale(el)
		if size <= modeTolerance*scale || size <= looseTolerance*scale && size > last/2 {
			break
		}
		last = size
		if i == modeIterations || !el.findStep() || !b.searchModes(w, e) {
			return b.pointError(w, e, 0, errModes)
		}
	}
	before, after := b.history(b.committed, e), b.history(b.trial, e)
	*after.load, *after.last = *before.load, el.beta
	floats.AddTo(after.amplitude[:], before.amplitude[:], el.change[:])
	floats.AddTo(after.yielded[:], before.yielded[:], el.beta[:])
	return nil
}

// predict sets β as if the element were elastic in its committed shape, which at finite
// strain may be far from the shape that the elastic amplitudes are for.
func (el *incompatible) predict() {
	for q := range hexPoints {
		finite.PullBackIsotropic(&el.tangents[q], &el.undone[q], el.bulk, el.shear)
		el.stresses[q] = el.tangents[q].Apply(el.nodal[q].Add(el.strain(q, &el.elastic)))
	}
	forces := el.forces(&el.stresses)
	el.residual = [freeModes]float64(forces[:])
	if el.residual != [freeModes]float64{} && el.findStep() {
		el.beta = el.step
	}
}

// tryModes finds the residual at β.
func (b *Body) tryModes(w *worker, e int32, beta [freeModes]float64) error {
	el, h := w.incompatible, b.history(b.committed, e)
	el.beta, el.change = beta, el.elastic
	floats.Add(el.change[:freeModes], el.beta[:])
	if err := b.respond(w, e, &el.change, true); err != nil {
		return err
	}
	forces := el.forces(&el.stresses)
	for mode := range el.residual {
		el.residual[mode] = forces[mode] - h.load[mode] + el.spring()*(h.yielded[mode]+beta[mode])
	}
	return nil
}

// modeScale returns the force that the residual is judged by: that of the stresses,
// or more where the rounding of the strain would pass the tolerance.
func (b *Body) modeScale(el *incompatible) float64 {
	const rounding = 4e-15 / modeTolerance
	stress, strain := 0.0, el.greatestStrain()
	for q := range hexPoints {
		stress = max(stress, el.stresses[q].Norm())
	}
	if b.moved != nil { // a stretch is near one
		strain++
	}
	return el.total * (stress + rounding*(el.bulk+el.shear)*strain)
}

// findStep sets Newton's step. Where the law softens so much that the step leads
// uphill, a part of the elastic stiffness is added until it does not.
func (el *incompatible) findStep() bool {
	for q, volume := range el.volume {
		el.setModuli(volume, &el.tangents[q])
		kernel.Product(6, freeModes, 6, el.moduli[:], 6, 1, el.shape[6*q*allModes:], allModes, el.responses[6*q*freeModes:], freeModes)
	}
	kernel.Product(freeModes, freeModes, strainRows, el.shape[:], 1, allModes, el.responses[:], freeModes, el.jacobian[:], freeModes)
	for shift := 0.0; shift < 1e4; shift = max(10*shift, 1e-4) {
		el.lu = el.jacobian
		regular := el.factorFree(shift)
		floats.ScaleTo(el.step[:], -1, el.residual[:])
		el.solveFree(el.step[:], 1)
		if regular && floats.Dot(el.step[:], el.residual[:]) < 0 {
			return true
		}
	}
	return false
}

// factorFree adds the springs and a multiple of the elastic stiffness to lu, and factors it.
func (el *incompatible) factorFree(multiple float64) (regular bool) {
	for i := range freeModes {
		floats.AddScaled(el.lu[i*freeModes:][:freeModes], multiple, el.stiffness[i*allModes:][:freeModes])
		el.lu[i*freeModes+i] += el.spring()
	}
	return lapack.Dgetf2(freeModes, freeModes, el.lu[:], freeModes, el.pivots[:])
}

func (el *incompatible) solveFree(right []float64, columns int) {
	lapack.Dgetrs(blas.NoTrans, freeModes, columns, el.lu[:], freeModes, el.pivots[:], right, columns)
}

// searchModes is a line search for a length at which the residual is nearly orthogonal to the step.
func (b *Body) searchModes(w *worker, e int32) bool {
	el := w.incompatible
	from, first, size := el.beta, floats.Dot(el.step[:], el.residual[:]), floats.Norm(el.residual[:], 2)
	nearlyConverged := size <= looseTolerance*b.modeScale(el)
	// With only the springs to hold a mode, the step is too long by many powers of ten.
	longest := el.greatestStrain() + floats.Norm(el.beta[:], 2) + 100*size/(el.shear*el.total)
	short, long, length := 0.0, math.Inf(1), min(1, longest/floats.Norm(el.step[:], 2))
	for range searchSteps {
		var beta [freeModes]float64
		for mode := range beta {
			beta[mode] = from[mode] + length*el.step[mode]
		}
		slope := math.Inf(1) // for a length that the law refuses, or at which the residual grows too much
		if b.tryModes(w, e, beta) == nil && (nearlyConverged || floats.Norm(el.residual[:], 2) <= mostGrowth*size) {
			slope = floats.Dot(el.step[:], el.residual[:])
		}
		switch {
		case math.Abs(slope) <= -first/2 || !math.IsInf(slope, 1) && (nearlyConverged || slope < 0 && long-length < long/1000):
			return true
		case slope < 0:
			short = length
		default:
			long = length
		}
		length = (short + long) / 2
		if math.IsInf(long, 1) {
			length = 4 * short
		} else if short == 0 {
			length = long * max(first/(first-slope), 0.1)
		}
	}
	return false
}

func (el *incompatible) greatestStrain() (greatest float64) {
	for _, strain := range el.nodal {
		greatest = max(greatest, strain.Norm())
	}
	return greatest
}
