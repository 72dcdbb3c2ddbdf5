package constitutive

import (
	"math"

	"example.com/fem/tensor"
)

// capRegion is the part of the surface that a return ends on.
type capRegion uint8

const (
	capApex capRegion = iota
	capLine
	capCorner
	capEllipse
)

// descent is the fall of q with the multiplier x: q - stiffness x.
type descent struct{ q, stiffness float64 }

func (d descent) to(q float64) float64 { return (d.q - q) / d.stiffness }

// capReturn is one plastic step of the cap model. The deviator's return depends
// on the multiplier x alone, which leaves a problem in the (p, q) plane.
type capReturn struct {
	law       *capped
	hardening compaction
	trialP    float64
	deviator  tensor.Sym // of the trial
	// In a hexagon, q falls first over a face and then along an edge, and is the
	// greater of the two. In a circle they are the same.
	face, edge descent
	hexagonal  bool
	sextant    sextant

	region   capRegion
	p, q, pc float64
	v, x     float64 // the plastic compaction, and the multiplier
	onEdge   bool
	cos, sin float64 // on the ellipse, p = pc (1 + R cos) and q = M sin
}

func (r *capReturn) begin(m *capped, trial *tensor.Sym, hardening compaction, pc float64) {
	r.law, r.hardening, r.pc = m, hardening, pc
	r.trialP, r.deviator = splitStress(trial)
	r.face = descent{r.deviator.Norm() * (sqrt6 / 2), 3 * m.shear}
	r.edge = r.face
	// A deviator of round-off has no Lode angle.
	r.hexagonal = m.hexagon != 0 && r.face.q > rootPrecision*math.Abs(r.trialP)
	if r.hexagonal {
		r.sextant.set(m.hexagon, &r.deviator)
		r.face, r.edge = r.sextant.descents(m.shear)
	}
}

// reach sets q, and the multiplier that brings the trial to it.
func (r *capReturn) reach(q float64) {
	face, edge := r.face.to(q), r.edge.to(q)
	r.q, r.x, r.onEdge = q, max(face, edge), edge >= face
}

func (r *capReturn) stiffness() float64 {
	if r.onEdge {
		return r.edge.stiffness
	}
	return r.face.stiffness
}

// solve finds the region and the return. No flow carries p across pc, so the
// trial's side of the centre is the side that it ends on.
func (r *capReturn) solve() {
	switch {
	case r.trialP >= r.pc:
		r.toFront()
	case r.toLine():
	case r.law.smooth:
		r.toShoulder()
	default:
		r.region, r.v = capCorner, 0
		r.balance(1)
		r.p = r.pc
		r.reach(r.law.line(r.p))
	}
}

// toLine returns to the shear line or its apex, and reports whether that is short of the junction.
func (r *capReturn) toLine() bool {
	m := r.law
	line, coupling := m.line(r.trialP), m.bulk*m.m*m.mg
	x := max((r.face.q-line)/(r.face.stiffness+coupling), (r.edge.q-line)/(r.edge.stiffness+coupling))
	r.region, r.v, r.p = capLine, -m.mg*x, r.trialP+m.bulk*m.mg*x
	q := m.line(r.p)
	if q <= 0 { // never on a level line, which has d > 0
		r.region, r.p, q = capApex, -m.d/m.m, 0
		r.v = (r.trialP - r.p) / m.bulk
	}
	r.reach(q)
	r.pc = r.hardening.after(r.v)
	return x > 0 && r.p <= m.junction(r.pc)
}

// balance finds the compaction v at which p = multiple pc. The residual is
// concave and falls with v, so Newton's method converges from any start, once
// its first overshoot is kept from overflowing.
func (r *capReturn) balance(multiple float64) {
	h, bulk := &r.hardening, r.law.bulk
	for range rootIterations {
		r.pc = h.after(r.v)
		p := multiple * r.pc
		step := (r.trialP - bulk*r.v - p) / (bulk + p/h.index)
		r.v += step
		if math.Abs(step) <= 1e-8*h.index { // the error left is its square
			r.pc += r.pc * step / h.index
			return
		}
		if step > h.index && r.trialP > 0 {
			r.v = min(r.v, max(0, h.index*math.Log(r.trialP/h.pc0)-h.evp))
		}
	}
}

// toFront returns to the ellipse at p >= pc. The unknown is the tangent of half
// the angle from the tip, in which both the tip and the top are regular.
func (r *capReturn) toFront() {
	m := r.law
	r.region = capEllipse
	height, _ := m.height(r.pc)
	along, up := (r.trialP-r.pc)/(m.ratio*r.pc), r.face.q/height
	guess := 0.0
	if up > 0 {
		guess = up / (along + math.Hypot(along, up))
	}
	rootBetween(func(t float64) (value, slope float64) {
		scale := 1 / (1 + t*t)
		r.cos, r.sin = (1-t)*(1+t)*scale, 2*t*scale
		r.balance(1 + m.ratio*r.cos)
		r.p = r.pc * (1 + m.ratio*r.cos)
		height, _ := m.height(r.pc)
		r.reach(height * r.sin)
		e := r.equations()
		return e.flow, (e.flowByAngle + e.flowByV*e.pByAngle/e.trialPByV) * 2 * scale
	}, 0, 1, guess)
}

// toShoulder returns to the ellipse between the junction and pc. The unknown is
// v, from zero, so that a softening return finds the root that loading meets.
func (r *capReturn) toShoulder() {
	m := r.law
	r.region = capEllipse
	lo, hi := (r.trialP-r.hardening.after(0))/m.bulk, 0.0
	if m.mg < 0 {
		lo, hi = 0, -m.mg*max(r.face.to(0), r.edge.to(0))
	}
	rootBetween(r.shoulderFlow, lo, hi, 0)
}

// shoulderFlow moves the return to the compaction v, and gives the residual
// v + x (mg / m) dq/dp of the flow rule with its derivative. The surface is
// continued as the line on one side and as level on the other.
func (r *capReturn) shoulderFlow(v float64) (value, slope float64) {
	m := r.law
	r.v, r.pc = v, r.hardening.after(v)
	p, width := r.trialP-m.bulk*v, m.ratio*r.pc
	height, heightSlope := m.height(r.pc)
	junction := -m.m * width / m.line(r.pc)
	cos := (p - r.pc) / width
	r.cos = min(0, max(cos, junction))
	r.sin, r.p = math.Sqrt((1-r.cos)*(1+r.cos)), r.pc+width*r.cos
	r.reach(height * r.sin)
	switch {
	case cos >= 0:
		return v, 1
	case cos < junction:
		x := max(r.face.to(m.line(p)), r.edge.to(m.line(p)))
		if x <= 0 {
			return v, 1
		}
		return v + m.mg*x, 1 + m.bulk*m.m*m.mg/r.stiffness()
	case r.x <= 0:
		return v, 1
	}
	cosByV := -(m.bulk + p/m.index) / width
	cot, scale := cos/r.sin, -m.mg/m.m/width
	dilatancy := scale * height * cot
	dilatancyByV := scale * ((heightSlope-height)/m.index*cot + height*cosByV/(r.sin*r.sin*r.sin))
	qByV := heightSlope/m.index*r.sin - height*cot*cosByV
	return v + r.x*dilatancy, 1 + r.x*dilatancyByV - dilatancy*qByV/r.stiffness()
}

// locateOnSurface finds the region of the stress given to begin, as for a return of zero length.
func (r *capReturn) locateOnSurface(precision float64) {
	m := r.law
	r.p, r.q = r.trialP, r.face.q
	give := precision * (math.Abs(r.p) + r.q)
	r.onEdge = !r.hexagonal || min(r.sextant.upper, r.sextant.lower) <= give
	switch {
	case !m.smooth && m.mg > 0 && math.Abs(r.p-r.pc) <= give:
		r.region = capCorner
	case r.p >= m.junction(r.pc):
		height, _ := m.height(r.pc)
		along, up := (r.p-r.pc)/(m.ratio*r.pc), r.q/height
		radius := math.Hypot(along, up)
		r.region, r.cos, r.sin = capEllipse, along/radius, up/radius
	case m.m > 0 && r.q <= give:
		r.region = capApex
	default:
		r.region = capLine
	}
}

// flow completes s, which holds the old history.
func (r *capReturn) flow(s State, tangent *tensor.Tangent) error {
	rates := r.rates()
	if !finite(r.p + r.q + r.v + rates.pp + rates.pq + rates.qp + rates.qq) {
		return ErrNotFinite
	}
	var returned tensor.Sym
	if r.hexagonal {
		values := withGaps(r.gaps())
		r.sextant.frame.compose(&returned, values[0], values[1], values[2])
	} else if r.face.q > 0 {
		returned = r.deviator.Scale(r.q / r.face.q)
	}
	joinStress(s.Stress(), r.p, 1, &returned)
	lost := r.deviator.Sub(returned)
	compact(s, r.v, 1/(2*r.law.shear), &lost)
	if tangent != nil {
		r.writeTangent(tangent, rates)
	}
	return nil
}

func (r *capReturn) gaps() (upper, lower float64) {
	return r.sextant.returned(r.q, 2*r.law.shear*r.x, r.onEdge)
}
