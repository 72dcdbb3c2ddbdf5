package limit

import (
	"math"
	"math/rand/v2"
	"testing"
)

// body gives the factor and the flow at a way along its path, whose elastic way is 1.
type body func(way float64) (float64, Flow)

// follow takes steps that grow by a ratio. A node moves a thousandth of the size for each unit of the way.
func follow(b body, ratio float64) (l Limit, way float64, reached bool) {
	var c Curve
	c.Add(0, 0)
	for way = 0.05; way < 1e4; way *= ratio {
		factor, flow := b(way)
		c.Add(way-c.Reach(), factor)
		p := Point{Factor: factor, Flow: flow, Elastic: 1, Movement: way, ElasticMovement: 1}
		c.Note(p)
		rule := Rule{Tolerance: 1e-3 * c.Highest(), Size: 1000}
		if rule.Reached(&c, p) {
			return rule.Limit(&c, p, 0), way, true
		}
	}
	return l, way, false
}

func mechanism(way float64) Flow { return Flow{Plastic: 1 - math.Exp(-3*way)} }

func TestALevelCurveIsBracketedWithNoCaveat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		top, rate, ratio := math.Pow(10, 6*random.Float64()-3), 2+8*random.Float64(), 1.2+0.8*random.Float64()
		l, _, reached := follow(func(way float64) (float64, Flow) { return -top * math.Expm1(-rate*way), mechanism(way) }, ratio)
		if !reached || l.Bracket[0] > top || l.Bracket[1] < top*(1-1e-12) || l.Factor < 0.999*top || l.Caveats.Hardens || l.Caveats.PathDependent {
			t.Fatalf("a limit of %g at the rate %g, in steps of %g: %+v", top, rate, ratio, l)
		}
	}
}

func TestACreepingCurveIsReadSoonAfterItsKnee(t *testing.T) {
	for _, creep := range []float64{0.005, 0.02, 0.08} {
		l, way, reached := follow(func(way float64) (float64, Flow) {
			return min(way, 1) + creep*math.Log2(max(way, 1)), mechanism(way)
		}, 1.5)
		if !reached || way > 30 || !l.Caveats.Creeps || l.Bracket[0] > 1 || l.Bracket[1] < l.Factor+creep {
			t.Errorf("a creep of %g, read at %g: %+v", creep, way, l)
		}
	}
}

func TestAPlateauWithStrengthToComeIsNoLimit(t *testing.T) {
	l, _, reached := follow(func(way float64) (float64, Flow) {
		factor, flow := min(way, 1)+0.5*min(max(way/100-1, 0), 1), mechanism(way)
		flow.Reserve = 1.5/factor - 1
		return factor, flow
	}, 1.3)
	if !reached || l.Factor != 1.5 || l.Caveats != (Caveats{}) {
		t.Errorf("%+v", l)
	}
}

func TestEndlessHardeningIsNamedOrFindsNoLimit(t *testing.T) {
	hardening := func(slope float64) body {
		return func(way float64) (float64, Flow) {
			factor, flow := min(way, 1)+slope*way, mechanism(way)
			flow.Reserve = 1000 * slope / factor
			return factor, flow
		}
	}
	if l, way, reached := follow(hardening(1e-4), 1.3); !reached || !l.Caveats.Hardens || l.Caveats.Creeps || way > 600 {
		t.Errorf("slight hardening, read at %g: %+v", way, l)
	}
	if l, _, reached := follow(hardening(0.05), 1.3); reached {
		t.Errorf("steep hardening has the limit %+v", l)
	}
}

// Sand flows almost wholly plastically long before its limit.
func TestContainedFlowIsNoMechanism(t *testing.T) {
	l, _, reached := follow(func(way float64) (float64, Flow) { return min(math.Sqrt(way/5), 1), Flow{Plastic: 0.99} }, 1.5)
	if !reached || l.Factor != 1 {
		t.Errorf("%+v", l)
	}
}

func TestAPeakIsTheLimit(t *testing.T) {
	l, _, reached := follow(func(way float64) (float64, Flow) { return min(5*way, 2-5*way), Flow{NonUnique: 1} }, math.Sqrt2)
	if !reached || math.Abs(l.Factor-1) > 1e-12 || l.Caveats != (Caveats{PathDependent: true}) {
		t.Errorf("%+v", l)
	}
}
