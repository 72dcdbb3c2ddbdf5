package analysis

import (
	"math"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/nonlinear/convergence"
	"example.com/fem/tensor"
)

// nodeAreas turns a stress into a force on a node.
type nodeAreas struct {
	of   []float64 // by node: its share of V^(2/3) of each element that holds it
	norm float64
}

func (m *Model) newNodeAreas() *nodeAreas {
	a := &nodeAreas{of: memory.Make[float64](len(m.mesh.Nodes()))}
	m.body.Each(func(_ int, e int32) {
		kind, nodes := m.mesh.Element(e)
		volume := roughVolume(&kind.Shape().Stiffness, m.mesh.Nodes(), nodes)
		share := math.Cbrt(volume*volume) / float64(len(nodes))
		for _, n := range nodes {
			a.of[n] += share
		}
	})
	own := a.of[:m.part.Owned]
	a.norm = math.Sqrt(m.world.Sum(localDot(own, own)))
	return a
}

// roughVolume takes an element's Jacobian at one point for the whole of it.
func roughVolume(rule *element.Table, x []tensor.Vec, nodes []int32) (volume float64) {
	var jacobian tensor.Mat
	for j := range jacobian {
		for a, n := range nodes {
			jacobian[j] = tensor.Vec(jacobian[j]).Add(x[n].Sub(x[nodes[0]]).Scale(rule.DN[j*len(nodes)+a]))
		}
	}
	for _, weight := range rule.Weight {
		volume += weight
	}
	return volume * jacobian.Det()
}

// stressBeside returns the largest stress in the elements at a node, before or after the
// increment, with the excess pore pressure. It stops at the first that is enough.
func (b *balance) stressBeside(n int32, enough func(stress float64) bool) (largest float64) {
	m := b.run
	if b.seepage != nil {
		largest = math.Abs(b.seepage.pressure[n])
	}
	for _, e := range m.mesh.ElementsAt(n) {
		for q := 0; m.layout.of[e] != absent && q < m.body.Points(e); q++ {
			largest = max(largest, m.body.Trial(e, q).Stress().Norm(), m.body.State(e, q).Stress().Norm())
			if enough(largest) {
				return largest
			}
		}
	}
	return largest
}

// flowsBeside reports whether an element at a node flows in the increment.
func (b *balance) flowsBeside(n int32) bool {
	m := b.run
	for _, e := range m.mesh.ElementsAt(n) {
		for q := 0; m.layout.of[e] != absent && q < m.body.Points(e); q++ {
			if m.body.Trial(e, q).PlasticStrain() != m.body.State(e, q).PlasticStrain() {
				return true
			}
		}
	}
	return false
}

// overOwnNodes returns the greatest value that any node of the whole model gives.
func (m *Model) overOwnNodes(value func(n int32) float64) float64 {
	const nodesPerTask = 4096
	greatest := make([]float64, (m.part.Owned+nodesPerTask-1)/nodesPerTask)
	parallel.Each(len(greatest), func(_, task int) {
		most := 0.0
		for n := task * nodesPerTask; n < min((task+1)*nodesPerTask, m.part.Owned); n++ {
			if v := value(int32(n)); v > most {
				most = v
			}
		}
		greatest[task] = most
	})
	return m.world.Max(largestEntry(greatest))
}

// Imbalance implements convergence.Details, field by field: the nodes, the platens and the water.
func (b *balance) Imbalance(bound convergence.Bound) float64 {
	if b.size == 0 {
		return 0
	}
	mean, plastic := b.reference/b.areas.norm, b.run.newton.traits.Plastic
	worst := b.run.overOwnNodes(func(n int32) float64 {
		r, area := b.residual[3*n:3*n+3], b.areas.of[n]
		force := math.Sqrt(r[0]*r[0] + r[1]*r[1] + r[2]*r[2])
		// A part that flows carries something, however little.
		const ofFlowing = 1e-3
		enough := func(stress float64) bool { return force <= bound.At(area, stress, ofFlowing*mean) }
		if enough(0) || !plastic && force <= bound.At(area, 0, mean) {
			return 0
		}
		stress := b.stressBeside(n, enough)
		if enough(stress) || b.flowsBeside(n) {
			return force / bound.At(area, stress, ofFlowing*mean)
		}
		return force / bound.At(area, stress, mean)
	})
	for i, platen := range b.run.schedule.Platens() {
		for k, n := range platen.Nodes {
			allowed := bound.At(b.areas.of[n], b.stressBeside(n, func(float64) bool { return false }), mean)
			for axis, motion := range platen.Motion[k] {
				b.work[3*int(n)+axis] = math.Copysign(allowed, motion)
			}
		}
		worst = max(worst, math.Abs(b.residual[len(b.work)+i])/b.run.part.Dot(platen.Nodes, platen.Motion, b.work))
	}
	if s := b.seepage; s != nil {
		// The water's rows are scaled to a pressure times an area, and are judged by the pressures alone.
		pressure := max(largestEntry(s.pressure), largestEntry(s.now.excess))
		for i, n := range s.Nodes {
			worst = max(worst, math.Abs(b.residual[s.first+i])/bound.At(b.areas.of[n], pressure, mean))
		}
	}
	return worst
}

// roundingNoise is the error of a sum of a few products, relative to its terms.
const roundingNoise = 8 * 0x1p-52

// carried returns how far supports move the body in this increment, whose rounding strains it.
func (b *balance) carried() float64 {
	setSum(b.work, b.target.motion, -1, b.reached.motion)
	distance := b.run.largest(b.work)
	if b.run.definition.Finite { // a stretch is near one, and has no more digits than the coordinates
		distance += b.run.newton.extent
	}
	return distance
}

// Rounding implements convergence.Details.
func (b *balance) Rounding() (r convergence.Rounding) {
	// A mechanism's huge movement must explain nothing.
	const mostByMovement = 1e-5
	scale, world := b.linear.system.Scale(), b.run.world
	for i, u := range b.increment {
		b.work[i] = scale[i/3] * u
	}
	moved, limit := b.run.norm(b.work), mostByMovement*b.reference
	if in := b.inertia; in != nil { // which holds a mechanism, unless rounding in the stiffness drowns it
		in.mass.MulVec(b.work, b.increment)
		r.Inertia = in.perMotion * b.run.norm(b.work)
		moved, limit = moved+r.Inertia, max(limit, 100*mostByMovement*r.Inertia)
	}
	own := scale[:b.run.part.Owned]
	stiffness := math.Sqrt(world.Sum(localDot(own, own)))
	sums := world.Max(b.largest) * math.Sqrt(float64(len(b.run.whole.Nodes())))
	r.Noise = max(roundingNoise*b.carried()*stiffness, min(roundingNoise*(moved+sums), limit))
	return r
}

// Unstressed implements convergence.Details.
func (b *balance) Unstressed() bool {
	// The nodes' errors add up along the body, and more so where it bends.
	const accumulated = 1e4
	noise, scale := accumulated*roundingNoise*b.carried(), b.linear.system.Scale()
	return b.run.overOwnNodes(func(n int32) float64 {
		stressed := func(stress float64) bool { return stress*b.areas.of[n] > noise*scale[n] }
		if stressed(b.stressBeside(n, stressed)) {
			return 1
		}
		return 0
	}) == 0
}
