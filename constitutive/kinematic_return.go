package constitutive

import (
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// kinematicReturn finds the increment x of eqps for a law with backstresses.
// The flow, and the new stress - backstress, lie along the deviator of
// lead = trial - sum(kept a), which recall turns as x grows. That leaves one equation:
//
//	q(x) = q of lead - 3 G x - sum(gained) = d - m (trialMean - K mg x).
type kinematicReturn struct {
	*kinematic
	s         State // the trial stress and the old history
	trialMean float64

	// The rest is at x.
	x          float64
	cone       cone
	mean, q    float64
	onCone     bool
	lead, turn tensor.Sym // turn is the derivative of lead by x
	leadQ      float64
	drop       float64 // 3 G x + sum(gained)
	modulus    float64 // -dq/dx - 3 G, not negative since no backstress passes C / gamma
}

// shift moves the backstresses to x, and returns q with its slope.
func (r *kinematicReturn) shift(x float64) (q, slope float64) {
	r.x, r.lead, r.turn, r.modulus = x, *r.s.Stress(), tensor.Sym{}, 0
	r.drop = 3 * r.centred.shear * x
	for i, k := range r.terms {
		kept, gained := k.over(x)
		a := termOf(r.s, i)
		addScaled(&r.lead, -kept, a)
		if k.Gamma > 0 {
			addScaled(&r.turn, k.Gamma*kept, a)
		}
		r.drop += gained
		r.modulus += k.C * kept
	}
	_, r.leadQ = spectral.Invariants(&r.lead)
	if r.leadQ > 0 {
		a, b, c := r.lead[0]-r.lead[1], r.lead[1]-r.lead[2], r.lead[2]-r.lead[0]
		t := &r.turn
		normal := (t[0]*(a-c) + t[1]*(b-a) + t[2]*(c-b)) * (1.0 / 3)
		r.modulus -= 1.5 * (normal + t[3]*r.lead[3] + t[4]*r.lead[4] + t[5]*r.lead[5]) / r.leadQ
	}
	return r.leadQ - r.drop, -3*r.centred.shear - r.modulus
}

// excess moves everything to x, and returns the yield function with its slope.
func (r *kinematicReturn) excess(x float64) (value, slope float64) {
	law, c := r.centred, &r.cone
	q, _ := r.shift(x)
	if !law.fixed {
		law.curves.at(c, r.s[eqpsAt]+x)
	}
	r.mean = r.trialMean - law.bulk*c.mg.value*x
	return q - c.strength(r.mean), -law.resistance(c, r.mean, x) - r.modulus
}

// solve returns from a trial whose stress - backstress has the given q. q falls
// at least as fast as 3 G x, so it has one zero, and a root beyond that zero
// is a return to the apex. size is that of the backstress.
func (r *kinematicReturn) solve(q, size float64) {
	law, c := r.centred, &r.cone
	search := rootSearch{
		eqps: r.s[eqpsAt], limit: q / (3 * law.shear), kinks: law.kinks,
		size: q + size + math.Abs(r.trialMean)*max(1, c.m.value),
	}
	_, found := search.first(r.excess)
	r.onCone = found && q > 0 && c.strength(r.mean) >= 0
	if !r.onCone {
		search.eqps, search.kinks = 0, nil
		x, _ := search.first(r.shift)
		r.excess(x)
		r.onCone = c.m.value == 0 // a cylinder has no apex
	}
	if r.onCone {
		r.q = c.strength(r.mean)
	} else {
		r.mean = c.d.value / c.m.value
	}
}

// finish writes the new state, and the tangent unless it is nil.
func (r *kinematicReturn) finish(tangent *tensor.Tangent) error {
	law, s := r.centred, r.s
	// The shrinkage 3 G x / leadQ has a limit where a trial is on the axis.
	shrinkage := 3 * law.shear / (3*law.shear + r.modulus)
	if r.x > 0 {
		shrinkage = 3 * law.shear * r.x / (r.q + r.drop)
	}
	t, rateN, rateI := r.coaxialPart(2 * law.shear * (1 - shrinkage))
	if !t.finite() {
		return ErrNotFinite
	}

	var n, backstress tensor.Sym
	*s.Stress() = r.lead
	radial := radialReturn{trialMean: r.trialMean, trialQ: r.leadQ, mean: r.mean, q: r.q}
	radial.flow(s, &law.hooke, r.x, &n)
	for i, k := range r.terms {
		kept, gained := k.over(r.x)
		a := termOf(s, i)
		for j := range a {
			a[j] = kept*a[j] + gained*(sqrt6/3)*n[j]
			backstress[j] += a[j]
		}
	}
	addScaled(s.Stress(), 1, &backstress)
	s[plasticWorkAt] += r.x * (sqrt6 / 2) * backstress.Dot(n)
	if tangent == nil {
		return nil
	}

	t.write(tangent, &n)
	if r.turn == (tensor.Sym{}) {
		return nil
	}
	// Recall across n turns the flow: the stress changes by -shrinkage turn dx.
	addScaled(&r.turn, -r.turn.Dot(n), &n)
	rate := tensor.Sym{rateI, rateI, rateI}
	addScaled(&rate, rateN, &n)
	addDyad(tangent, -shrinkage, &r.turn, &rate)
	return nil
}

// coaxialPart returns the tangent less the turning by recall, and the
// derivative dx = (rateN n + rateI I) : d strain.
func (r *kinematicReturn) coaxialPart(across float64) (t coaxialTangent, rateN, rateI float64) {
	law, c := r.centred, &r.cone
	shear := sqrt6 * law.shear
	if r.onCone {
		resistance := law.resistance(c, r.mean, r.x) + r.modulus
		return law.coneTangent(c, r.x, across, resistance), shear / resistance, law.bulk * c.m.value / resistance
	}
	rateN = shear / (3*law.shear + r.modulus)
	apexSlope := (c.d.slope - r.mean*c.m.slope) / c.m.value
	return coaxialTangent{across: across, nn: 2*law.shear - across - shear*rateN, in: apexSlope * rateN}, rateN, 0
}
