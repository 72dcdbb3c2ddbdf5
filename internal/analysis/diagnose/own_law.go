package diagnose

import (
	"fmt"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
)

// CheckLimitLaws refuses a viscoelastic law in the search for a limit. That follows the body with all its creep
// complete, and tells a mechanism by strain that the elastic stiffness does not explain, as creep would be.
func CheckLimitLaws(l *model.Layout) error {
	for i, material := range l.Materials {
		if l.Used[i] && material.Viscoelastic() {
			return fmt.Errorf("the law %q of region %q is viscoelastic, and its creep would be taken for a mechanism; "+
				"a limit is found with all creep complete, so give the region a law with its long-term stiffness", material.Law.Traits().Name, l.Regions[i])
		}
	}
	return nil
}

// WarnOfUnmonitored tells of a law that can lose its stability with no plastic flow, where the monitor does not look.
func WarnOfUnmonitored(m *model.Model, l *model.Layout) {
	for i, material := range l.Materials {
		law := material.Law
		if m.Definition.Stability && l.Used[i] && !law.Traits().Plastic && !constitutive.IsLinear(law) {
			m.Log.WarnOnce(m.Definition.Origin, fmt.Sprintf("region %q: the stability fields judge only plastic flow, so they show the law %q "+
				"as stable even if it softens; if it is linear, say so in its traits", l.Regions[i], law.Traits().Name))
		}
	}
}
