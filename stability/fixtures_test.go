package stability

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/tensor"
)

var identity = tensor.Sym{1, 1, 1}

// A sample is a tangent with what MeasureCoaxial needs beside it.
type sample struct {
	c           tensor.Tangent
	stress      tensor.Sym
	bulk, shear float64
}

func isotropic(bulk, shear float64) (c tensor.Tangent) {
	for i := range c {
		for j := range c {
			c[i][j] = (bulk - 2*shear/3) * identity[i] * identity[j]
		}
		c[i][i] += 2 * shear
	}
	return c
}

// A surface is a yield normal and a flow direction.
type surface struct{ normal, flow tensor.Sym }

// plastic builds the tangent of Koiter's rule, with G = 1 and the hardening modulus h on each surface.
func plastic(bulk, h float64, stress tensor.Sym, active ...surface) sample {
	s := sample{isotropic(bulk, 1), stress, bulk, 1}
	for _, f := range active { // one at a time is Gaussian elimination
		var row tensor.Sym
		for i := range s.c {
			row = row.Add(tensor.Sym(s.c[i]).Scale(f.normal[i]))
		}
		column := s.c.Apply(f.flow).Scale(1 / (h + row.Dot(f.flow)))
		for i := range s.c {
			s.c[i] = tensor.Sym(s.c[i]).Sub(row.Scale(column[i]))
		}
	}
	return s
}

// cone is Drucker-Prager in the terms of Rudnicki and Rice: friction mu, dilatancy beta.
func cone(stress tensor.Sym, mu, beta float64) surface {
	d := stress.Dev().Scale(1 / (math.Sqrt2 * stress.Dev().Norm()))
	return surface{d.Add(identity.Scale(mu / 3)), d.Add(identity.Scale(beta / 3))}
}

// face is the plane of Mohr-Coulomb between principal stresses i and j.
func face(i, j int, sinFriction, sinDilation float64) (f surface) {
	f.normal[i], f.normal[j] = 1+sinFriction, sinFriction-1
	f.flow[i], f.flow[j] = 1+sinDilation, sinDilation-1
	return f
}

// turned returns the sample in a random frame, and in random units.
func (s sample) turned(r *rand.Rand) sample {
	direction := func() tensor.Vec { return unit(tensor.Vec{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}) }
	x := direction()
	y := unit(x.Cross(direction()))
	frame := tensor.Mat{x, y, x.Cross(y)}
	var q tensor.Tangent
	for j := range q {
		var e tensor.Sym
		e[j] = 1
		m := frame.Mul(new(e.Mat()))
		m = m.Mul(new(frame.T()))
		for i, v := range m.Sym() {
			q[i][j] = v
		}
	}
	units := math.Pow(10, 24*r.Float64()-12)
	out := sample{stress: q.Apply(s.stress).Scale(units), bulk: s.bulk * units, shear: s.shear * units}
	for i := range q {
		for j := range q {
			out.c[i][j] = units * tensor.Sym(q[i]).Dot(s.c.Apply(q[j]))
		}
	}
	return out
}

// draw holds random parameters, with the shear modulus 1.
type draw struct {
	*rand.Rand
	bulk, h, mu, beta float64
	stress            tensor.Sym
}

func newDraw(r *rand.Rand) draw {
	d := draw{Rand: r, bulk: math.Pow(10, 1.5*r.Float64()-0.5), mu: 0.8 * r.Float64()}
	d.beta = d.mu * r.Float64()
	switch r.IntN(6) {
	case 0:
		d.bulk = math.Pow(10, 2+3*r.Float64())
	case 1:
		d.beta = -0.2 * r.Float64() / max(d.bulk, 1)
	}
	if r.IntN(3) > 0 {
		d.h = r.Float64()*0.7 - 0.2
	}
	d.stress = tensor.Sym{1, 2*r.Float64() - 1, -1}
	return d
}

func (d draw) plastic(active ...surface) sample { return plastic(d.bulk, d.h, d.stress, active...) }

func (d draw) diagonal() tensor.Sym {
	return tensor.Sym{d.NormFloat64(), d.NormFloat64(), d.NormFloat64()}
}

func (d draw) full() tensor.Sym {
	return d.diagonal().Add(tensor.Sym{3: d.NormFloat64(), d.NormFloat64(), d.NormFloat64()})
}

// skewed is a surface whose flow strays from its normal, by less than would make the tangent unbounded.
func (d draw) skewed(normal, stray tensor.Sym, by float64) surface {
	f := cone(normal, d.mu, math.Abs(d.beta))
	f.flow = f.flow.Add(stray.Dev().Scale(by / stray.Dev().Norm()))
	return f
}

// edge has the two faces that meet where two stresses are equal, and no stiffness against turning them.
func (d draw) edge() sample {
	d.h = math.Abs(d.h)
	d.stress = tensor.Sym{1, 1, -1}
	s := d.plastic(face(0, 2, d.mu, d.beta), face(1, 2, d.mu, d.beta))
	s.c[3][3] = s.c[0][0] - s.c[0][1]
	return s
}

// A kind is a family of tangents.
type kind struct {
	name       string
	associated bool // with a positive plastic modulus: no flutter, no achronicity above 1
	calm       bool // no flutter
	closed     bool // MeasureCoaxial needs no search
	build      func(d draw) sample
}

var kinds = []kind{
	{"von Mises", true, true, true, func(d draw) sample { return d.plastic(cone(d.stress, 0, 0)) }},
	{"associated cone", true, true, true, func(d draw) sample { return d.plastic(cone(d.stress, d.mu, d.mu)) }},
	{"cone", false, true, true, func(d draw) sample { return d.plastic(cone(d.stress, d.mu, d.beta)) }},
	{"triaxial cone", false, true, true, func(d draw) sample {
		d.stress[1] = 1
		return d.plastic(cone(d.stress, d.mu, d.beta))
	}},
	{"nearly triaxial cone", false, true, true, func(d draw) sample {
		d.stress[1] = 1 - math.Pow(10, -1-4*d.Float64())
		return d.plastic(cone(d.stress, d.mu, d.beta))
	}},
	{"face", false, true, true, func(d draw) sample { return d.plastic(face(0, 2, d.mu, d.beta)) }},
	{"edge", false, false, true, draw.edge},
	{"associated edge", true, true, true, func(d draw) sample {
		d.beta = d.mu
		return d.edge()
	}},
	{"hardening edge", false, false, true, func(d draw) sample {
		// The strength follows a plastic strain that is not round, though the stress is.
		s, drift, gradient := d.edge(), d.diagonal(), d.diagonal()
		drift[1] = drift[0]
		for i := range 3 {
			s.c[i] = tensor.Sym(s.c[i]).Add(gradient.Scale(drift[i]))
		}
		return s
	}},
	{"face and cut-off", false, false, false, func(d draw) sample {
		d.h = math.Abs(d.h)
		return d.plastic(face(0, 2, d.mu, d.beta), face(0, 1, 1, 1))
	}},
	{"edge with elastic shear", false, false, false, func(d draw) sample {
		d.h = math.Abs(d.h)
		return d.plastic(face(0, 2, d.mu, d.beta), face(1, 2, d.mu, d.beta))
	}},
	{"cap corner", false, false, false, func(d draw) sample {
		d.h = math.Abs(d.h)
		return d.plastic(cone(d.stress, -2, -2), cone(d.stress, d.mu, d.beta))
	}},
	{"tip of a cap", true, true, true, func(d draw) sample {
		d.stress = identity
		return d.plastic(surface{identity, identity})
	}},
	{"apex", true, true, true, func(d draw) sample {
		return sample{isotropic(d.h*d.bulk, 0), identity, d.bulk, 1}
	}},
	{"zero", true, true, true, func(d draw) sample { return sample{bulk: d.bulk, shear: 1} }},
	{"three associated planes", true, true, false, func(d draw) sample {
		d.h = math.Abs(d.h)
		return d.plastic(face(0, 2, d.mu, d.mu), face(1, 2, d.mu, d.mu), face(0, 1, 1, 1))
	}},
	{"coaxial, out of order", false, false, false, func(d draw) sample {
		return d.plastic(d.skewed(d.stress, d.diagonal(), 0.5))
	}},
	{"orthotropic", false, false, false, func(d draw) sample {
		s := d.plastic(d.skewed(d.diagonal(), d.diagonal(), 0.3))
		for i := range 3 {
			s.c[i] = tensor.Sym(s.c[i]).Add(d.diagonal().Scale(0.5))
			s.c[3+i][3+i] = 3*d.Float64() - 0.3
		}
		return s
	}},
	{"non-coaxial", false, false, false, func(d draw) sample { return d.plastic(d.skewed(d.stress, d.full(), 0.5)) }},
	{"slightly non-coaxial", false, false, false, func(d draw) sample {
		// Flutter needs the longitudinal and the shear waves to meet.
		d.bulk, d.mu, d.beta = 0.1+d.Float64(), 1+d.Float64(), 1+d.Float64()
		return d.plastic(d.skewed(d.stress, d.full(), 0.2*d.Float64()))
	}},
	{"associated, rank three", true, true, false, func(d draw) sample {
		d.h = math.Abs(d.h)
		return d.plastic(cone(d.full(), d.mu, d.mu), cone(d.full(), 0, 0), cone(d.full(), -1, -1))
	}},
	{"non-coaxial, rank two", false, false, false, func(d draw) sample {
		d.h = 0.5 + math.Abs(d.h)
		return d.plastic(d.skewed(d.full(), d.full(), 0.3), d.skewed(d.full(), d.full(), 0.3))
	}},
	{"arbitrary", false, false, false, func(d draw) sample {
		s := d.plastic()
		for i := range s.c {
			s.c[i] = tensor.Sym(s.c[i]).Add(d.full())
		}
		return s
	}},
}

// The oracle below shares no code with the package.

// acousticOf applies the tangent to each strain sym(g ⊗ n), in units of K + 4G/3.
func (s *sample) acousticOf(n tensor.Vec) (a tensor.Mat) {
	for k := range 3 {
		var gradient tensor.Mat
		gradient[k] = n
		stress := s.c.Apply(gradient.Sym()).Mat()
		for i, traction := range stress.MulVec(n) {
			a[i][k] = traction / (s.bulk + 4*s.shear/3)
		}
	}
	return a
}

// pointwise returns -det A / det Ae, the largest imaginary part and the largest real eigenvalue.
func (s *sample) pointwise(n tensor.Vec) [3]float64 {
	a := s.acousticOf(n)
	det := a.Det()
	trace := a[0][0] + a[1][1] + a[2][2]
	minors := a[0][0]*a[1][1] + a[1][1]*a[2][2] + a[0][0]*a[2][2] - a[0][1]*a[1][0] - a[1][2]*a[2][1] - a[0][2]*a[2][0]
	cubic := func(x float64) float64 { return ((x-trace)*x+minors)*x - det }
	// Newton's method is monotone from beyond the root that lies farthest from the mean.
	mean := trace / 3
	root := mean - math.Copysign(2*(math.Sqrt(math.Abs(minors-trace*mean))+math.Cbrt(math.Abs(cubic(mean)))), cubic(mean))
	for range 40 {
		step := cubic(root) / ((3*root-2*trace)*root + minors)
		if !(math.Abs(step) > 1e-13 && math.Abs(step) < math.Abs(root-mean)) {
			break
		}
		root -= step
	}
	middle := (trace - root) / 2
	spread := middle*middle - (minors - 2*root*middle)
	shear := s.shear / (s.bulk + 4*s.shear/3)
	out := [3]float64{-det / (shear * shear), 0, root}
	if spread < -1e-10 {
		out[1] = math.Sqrt(-spread)
	} else {
		out[2] = max(root, middle+math.Sqrt(max(spread, 0)))
	}
	return out
}

// sweep tries 10,000 directions on a spiral, and zooms in on the best in each of 16 zones.
func (s *sample) sweep() (best [3]maximum) {
	const count, zones = 10000, 16
	var tops [zones][3]maximum
	for i := range count {
		z := (float64(i) + 0.5) / count
		sin, cos := math.Sincos(float64(i) * math.Pi * (3 - math.Sqrt(5)))
		n := tensor.Vec{cos * math.Sqrt(1-z*z), sin * math.Sqrt(1-z*z), z}
		zone := &tops[4*int(4*z)+int(1.999*(math.Atan2(sin, cos)/math.Pi+1))]
		for g, v := range s.pointwise(n) {
			if zone[g].n == (tensor.Vec{}) || v > zone[g].value {
				zone[g] = maximum{n, v}
			}
		}
	}
	r := rand.New(rand.NewPCG(1, 1))
	for zone := range tops {
		for g, top := range tops[zone] {
			for width := 0.03; width > 1e-5 && (g != 1 || top.value > 0); width *= 0.95 {
				n := top.n.Add(tensor.Vec{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}.Scale(width))
				n = n.Scale(1 / n.Norm())
				if v := s.pointwise(n)[g]; v > top.value {
					top, width = maximum{n, v}, min(1.1*width, 0.03)
				}
			}
			if zone == 0 || top.value > best[g].value {
				best[g] = top
			}
		}
	}
	return best
}

func (s *sample) hill() float64 {
	part := mat.NewSymDense(6, nil)
	for i := range s.c {
		for j := range s.c {
			part.SetSym(i, j, (s.c[i][j]+s.c[j][i])/2/min(2*s.shear, 3*s.bulk))
		}
	}
	var e mat.EigenSym
	if !e.Factorize(part, false) {
		return math.NaN()
	}
	return e.Values(nil)[0]
}
