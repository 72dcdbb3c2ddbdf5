package nonlinear

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
)

// equations returns f(u) and its derivative.
type equations func(u []float64) (f []float64, k *mat.Dense)

// law gives a spring's force and stiffness at an extension.
type law func(e float64) (force, stiffness float64)

func elastic(k float64) law { return func(e float64) (float64, float64) { return k * e, k } }

// cubic is e + e³.
func cubic(e float64) (force, stiffness float64) { return e + e*e*e, 1 + 3*e*e }

// arctangent makes Newton's method diverge from |e| > 1.392, if it has no line search.
func arctangent(e float64) (force, stiffness float64) { return math.Atan(e), 1 / (1 + e*e) }

// saturating levels off at 1.
func saturating(e float64) (force, stiffness float64) {
	return math.Tanh(e), 1 - math.Tanh(e)*math.Tanh(e)
}

// yielding has unit stiffness up to a force of 1, and then that of its hardening.
func yielding(hardening float64) law {
	return func(e float64) (float64, float64) {
		if e <= 1 {
			return e, 1
		}
		return 1 + hardening*(e-1), hardening
	}
}

// softening is e exp(1 - e). It peaks at (1, 1), and falls most steeply at e = 2, with a slope of -1/exp(1).
func softening(e float64) (force, stiffness float64) {
	return e * math.Exp(1-e), (1 - e) * math.Exp(1-e)
}

// folded is 2e³ - 9e² + 12e, over 5. It peaks at (1, 1), has a trough at (2, 0.8), and passes (3, 1.8).
func folded(e float64) (force, stiffness float64) {
	return e * (12 + e*(2*e-9)) / 5, 6 * (e - 1) * (e - 2) / 5
}

// chain puts springs in series. u holds the far end of each.
func chain(laws ...law) equations {
	return func(u []float64) ([]float64, *mat.Dense) {
		f, k := make([]float64, len(u)), mat.NewDense(len(u), len(u), nil)
		f[0], k.RawRowView(0)[0] = laws[0](u[0])
		for i := 1; i < len(u); i++ {
			force, stiffness := laws[i](u[i] - u[i-1])
			f[i-1], f[i] = f[i-1]-force, force
			k.Set(i-1, i-1, k.At(i-1, i-1)+stiffness)
			k.Set(i-1, i, -stiffness)
			k.Set(i, i-1, -stiffness)
			k.Set(i, i, stiffness)
		}
		return f, k
	}
}

// pitchfork derives from the potential (1 - u) w²/2 + w⁴ + u²/2 + u³/300, in the unknowns (w, u).
// Under a load on u, the branch w = 0 is unstable beyond u = 1, at a load of 1.01.
func pitchfork(x []float64) ([]float64, *mat.Dense) {
	w, u := x[0], x[1]
	return []float64{(1-u)*w + 4*w*w*w, u + u*u/100 - w*w/2}, mat.NewDense(2, 2, []float64{1 - u + 12*w*w, -w, -w, 1 + u/50})
}

func TestTheToysHaveExactTangents(t *testing.T) {
	all := []equations{pitchfork}
	for _, l := range []law{elastic(3), cubic, arctangent, saturating, yielding(0.1), softening, folded} {
		all = append(all, chain(l, l))
	}
	for i, e := range all {
		u, want := []float64{0.4, 1.9}, mat.NewDense(2, 2, nil)
		fd.Jacobian(want, func(y, x []float64) {
			f, _ := e(x)
			copy(y, f)
		}, u, &fd.JacobianSettings{Formula: fd.Central})
		if _, k := e(u); !mat.EqualApprox(k, want, 1e-8) {
			t.Errorf("equations %d: %v, want %v", i, k, want)
		}
	}
}
