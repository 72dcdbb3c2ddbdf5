package system_test

import (
	"testing"

	"example.com/fem/internal/discrete/system"
)

func TestCommitSumsTheForcesByKind(t *testing.T) {
	r := everyKind(t)
	r.evaluate(r.stretch(0.1))
	r.Commit()
	now := r.model.Now
	near(t, "the displacement", now.Displacement, r.stretch(0.1)...)
	near(t, "the internal force", now.Internal, r.ends(-2.5, 3)...)
	near(t, "the external force", now.External, r.ends(0, 5)...)
	near(t, "the following force", now.Following, r.ends(0, 8)...)
	near(t, "the inertial force", now.Inertial, r.ends(0, 16)...)
	near(t, "the reaction, with the released one", now.Reaction, r.ends(-2.5, 2)...)
	near(t, "the residual, the largest force and the commits", []float64{r.model.Residual(), now.LargestForce, r.load.commits}, 8, 32, 1)
}

func TestWorkIsExactForLinearForcesInAnyIncrements(t *testing.T) {
	r := oneCell(t)
	r.open(r.springs(system.Inertial, 10, 0))
	for _, strain := range []float64{0.1, 0.3, -0.2} {
		r.evaluate(r.stretch(strain))
		r.Commit()
	}
	const strain, mass = young * 0.2 * 0.2 / 2, 4 * 10 * 0.2 * 0.2 / 2
	work := r.model.Now.Work
	near(t, "the work", []float64{work.Internal, work.External, work.Damping}, strain, strain+mass, 0)
}

func TestStaticsDampsTheInertialForceThatItFinds(t *testing.T) {
	r := oneCell(t)
	now := &r.model.Now
	now.Inertial, now.Following = r.ends(0, 3), r.ends(1, 1)
	r.open().evaluate(r.stretch(0.1))
	r.Commit()
	near(t, "the work", []float64{now.Work.Internal, now.Work.External, now.Work.Damping}, 0.5, 0.5+0.6, 4*3*0.1/2)
	near(t, "the reaction", now.Reaction, r.ends(-2.5, 0)...)
	if now.Inertial != nil || now.Following != nil {
		t.Errorf("%v and %v are left", now.Inertial, now.Following)
	}
}

// The platen's nodes pass on the load of the one that is loaded.
func TestAPlatensReactionsSumToNothing(t *testing.T) {
	r := oneCell(t, platen)
	loaded, want := 3*r.set.Platens()[0].Nodes[0]+2, r.ends(-2.5, 2.5)
	r.load.preload[loaded], want[loaded] = 10, -7.5
	near(t, "the residual", []float64{r.open().evaluate(r.stretch(0.1)).Norm}, 0)
	r.Commit()
	near(t, "the reaction", r.model.Now.Reaction, want...)
}
