package fem

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"

	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/physics/geostatic"
)

// Kind is a kind of stage, with the settings of its own: [Static], [Geostatic], [Collapse],
// [Safety], [Dynamic] or [Consolidate]. No other package can implement it.
type Kind interface {
	convert() (stage.Procedure, error)
}

var _ = []Kind{Static{}, Geostatic{}, Collapse{}, Safety{}, Dynamic{}, Consolidate{}}

func convertKind(kind Kind) (stage.Procedure, error) {
	if kind == nil {
		kind = Static{}
	}
	if v := reflect.ValueOf(kind); v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, errors.New("its Kind is a nil pointer")
	}
	return kind.convert()
}

// Static finds equilibrium along the load path.
type Static struct {
	// Undrained lets no water move, so that excess pore pressure builds up.
	Undrained bool
}

func (k Static) convert() (stage.Procedure, error) { return stage.Static{Undrained: k.Undrained}, nil }

// Geostatic puts the ground at rest under its weight, and then zeroes the displacements.
// As a first stage, what it removes is absent from the start.
type Geostatic struct {
	// K0 sets the initial stress, in a first stage. With none, the weight is applied as a load.
	K0 []RegionK0
}

// RegionK0 is a region's horizontal effective stress over the vertical.
type RegionK0 struct {
	Region string
	K0     float64
}

func (k Geostatic) convert() (stage.Procedure, error) {
	var out stage.Geostatic
	for _, r := range k.K0 {
		if err := notNegative.check(fmt.Sprintf("K0 of %q", r.Region), r.K0); err != nil {
			return nil, err
		}
		out.K0 = append(out.K0, geostatic.Ratio{Region: r.Region, K0: r.K0})
	}
	return out, nil
}

// Collapse scales the stage's change of load, but not gravity, until a mechanism forms.
// Its first increment is 1 / Steps, and every converged point is a step.
type Collapse struct {
	// Undrained lets no water move, so that excess pore pressure builds up.
	Undrained bool
}

func (k Collapse) convert() (stage.Procedure, error) {
	return stage.Collapse{Undrained: k.Undrained}, nil
}

// Safety reduces strength until a mechanism forms, and then puts the state back.
type Safety struct {
	// Davis replaces a non-associated soil by an associated one, by Davis's approach B.
	Davis bool
}

func (k Safety) convert() (stage.Procedure, error) { return stage.Safety{Davis: k.Davis}, nil }

// Dynamic integrates the equations of motion by the generalised-alpha method.
type Dynamic struct {
	// RhoInf is the spectral radius at infinite frequency: 1 has no numerical damping. The default is 0.9.
	RhoInf *float64
	// Lumped takes a diagonal mass matrix in place of the consistent one.
	Lumped bool
	// Rayleigh damping is these multiples of the mass and of the elastic stiffness.
	MassDamping, StiffnessDamping float64
}

func (k Dynamic) convert() (stage.Procedure, error) {
	out := stage.Dynamic{RhoInf: *cmp.Or(k.RhoInf, new(0.9)), Lumped: k.Lumped, MassDamping: k.MassDamping, StiffnessDamping: k.StiffnessDamping}
	return out, cmp.Or(fraction.check("RhoInf", out.RhoInf),
		notNegative.check("MassDamping", k.MassDamping), notNegative.check("StiffnessDamping", k.StiffnessDamping))
}

// Consolidate solves coupled flow and deformation in time. Boundaries are sealed unless drained.
type Consolidate struct {
	// Growth is the length of each step over that of the last. The default is 1.
	Growth float64
}

func (k Consolidate) convert() (stage.Procedure, error) {
	return stage.Consolidate{Growth: cmp.Or(k.Growth, 1)}, notNegative.check("Growth", k.Growth)
}
