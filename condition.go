package fem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"example.com/fem/bc"
	"example.com/fem/mesh"
)

// completeCondition fills in a condition's defaults. It refuses a field that the kind would ignore.
func completeCondition(c *bc.Condition, origin string) error {
	takesAxes := c.Kind == bc.Fix || c.Kind == bc.Rigid
	takesValue := c.Kind == bc.Pressure || c.Kind == bc.Drained
	takesVector := c.Kind == bc.Displacement || c.Kind == bc.Traction || c.Kind == bc.Force
	switch {
	case c.Ends > bc.Drained || c.Ends == bc.Release:
		return errors.New("its Ends is no kind of condition that can be released")
	case c.Ends != 0 && c.Kind != bc.Release:
		return errors.New("its Ends is only for bc.Release")
	case c.Axes != [3]bool{} && !takesAxes:
		return errors.New("its Axes is only for bc.Fix and bc.Rigid")
	case isGiven(c.Value) && c.Value.String() != "0" && !takesValue:
		return errors.New("its Value is only for bc.Pressure and bc.Drained")
	case slices.ContainsFunc(c.Vector[:], isGiven) && !takesVector:
		return errors.New("its Vector is only for bc.Displacement, bc.Traction and bc.Force")
	case c.Kind == bc.Drained && !isGiven(c.Value):
		c.Value = bc.Number(0)
	case takesAxes && c.Axes == [3]bool{}:
		c.Axes = [3]bool{c.Kind == bc.Fix, c.Kind == bc.Fix, true}
	}
	c.Origin = cmp.Or(c.Origin, origin)
	return cmp.Or(checkRamp(c.Ramp), checkValue(c.Value), checkValue(c.Vector[0]), checkValue(c.Vector[1]), checkValue(c.Vector[2]))
}

func isGiven(v bc.Value) bool { return v.String() != "" }

// checkValue checks a number, and the corners of a curve. Package bc checks a function's results.
func checkValue(v bc.Value) error {
	if number, err := strconv.ParseFloat(v.String(), 64); err == nil {
		return finite.check("its value", number)
	}
	if !slices.IsSorted(v.Corners()) {
		return errors.New("the corners of its value must rise")
	}
	return finite.check("each corner of its value", v.Corners()...)
}

// usedSets holds the sets that a model's conditions name, as they were then. Conditions find
// their sets by name in every stage, so they would quietly move with one that is defined again.
type usedSets struct {
	mesh *mesh.Mesh
	sets []usedSet
}

type usedSet struct {
	name, origin string
	kind         mesh.SetKind
	nodes        []int32
}

func (u *usedSets) add(c *bc.Condition) {
	if slices.ContainsFunc(u.sets, func(s usedSet) bool { return s.name == c.Set }) {
		return
	}
	// A set that is still unknown may be defined before Solve, which otherwise reports it.
	if now, err := u.find(c.Set); err == nil {
		now.origin = c.Origin
		u.sets = append(u.sets, now)
	}
}

func (u *usedSets) find(name string) (s usedSet, err error) {
	s.name = name
	s.kind, err = u.mesh.Kind(name)
	if err == nil {
		s.nodes, err = u.mesh.NodeSet(name)
	}
	return s, err
}

func (u *usedSets) check() error {
	for _, was := range u.sets {
		if now, err := u.find(was.name); err == nil && (now.kind != was.kind || !slices.Equal(now.nodes, was.nodes)) {
			return fmt.Errorf("%s: the set %q has been defined again since this condition named it; give the new set a name of its own", was.origin, was.name)
		}
	}
	return nil
}
