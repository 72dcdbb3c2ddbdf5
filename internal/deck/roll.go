package deck

import (
	"fmt"
	"strings"

	"example.com/fem/bc"
	"example.com/fem/internal/deck/sandbox"
)

// roll is what a run knows of its models. It holds only those that are in use,
// so that one which the deck has dropped is freed.
type roll struct {
	all      []*standing
	named    map[string]*standing // by folded name
	numbered int                  // how many of "model", "model2", .. are known to be taken
	awake    []*model             // those that may hold matrices
}

// standing is the little that outlives a model.
type standing struct {
	name, origin string
	solves       int      // begun so far; a state is valid while this stays the same
	unsolved     []string // the pending stages
	unsolvedAt   string   // the origin of the first
}

// foldName disregards case, as some file systems do.
func foldName(name string) string { return strings.ToLower(strings.ToUpper(name)) }

func (r *roll) freeName() string {
	for ; ; r.numbered++ {
		name := "model"
		if r.numbered > 0 {
			name = fmt.Sprint(name, r.numbered+1)
		}
		if r.named[foldName(name)] == nil {
			return name
		}
	}
}

func (r *roll) add(m *model) {
	if r.named == nil {
		r.named = map[string]*standing{}
	}
	m.standing = &standing{name: m.name, origin: m.origin}
	r.all, r.named[foldName(m.name)] = append(r.all, m.standing), m.standing
	m.mesh.users.fresh = append(m.mesh.users.fresh, m.standing)
}

// wake comes before a model is solved or queried.
func (r *roll) wake(m *model) {
	if !m.awake {
		m.awake, r.awake = true, append(r.awake, m)
	}
}

// rest frees the matrices of the models that are not being solved.
func (r *roll) rest() {
	var solving []*model
	for _, m := range r.awake {
		if m.awake = m.solving; m.solving {
			solving = append(solving, m)
		} else {
			m.Rest()
		}
	}
	r.awake = solving
}

// takeStock follows each method of a model.
func (m *model) takeStock() {
	pending, s := m.Pending(), m.standing
	s.unsolved = s.unsolved[:min(len(s.unsolved), len(pending))]
	for _, stage := range pending[len(s.unsolved):] {
		s.unsolved, s.unsolvedAt = append(s.unsolved, stage.Name), pending[0].Origin
	}
	for i := range m.conditions {
		m.noteUse(&m.conditions[i])
	}
	m.conditions = nil
}

func (s *standing) checkSolved() error {
	if len(s.unsolved) == 0 {
		return nil
	}
	return sandbox.Mistake(s.unsolvedAt, "the deck ends with stages of the model %q unsolved (%s): a stage call only declares, so add model:solve()",
		s.name, strings.Join(s.unsolved, ", "))
}

// meshUsers is what a mesh knows of its models.
type meshUsers struct {
	fresh []*standing        // from the first that was never solved
	sets  map[string]*setUse // that conditions name, as they spell them, since each was last defined
}

// setUse is shared by the models whose conditions name one definition of a set.
type setUse struct{ redefinedAs, redefinedAt string }

// heldSet is a set that a model's conditions name.
type heldSet struct {
	*setUse
	origin string // of the latest such condition
}

// neverSolved returns the first model of the mesh that has had no solve, or nil.
func (u *meshUsers) neverSolved() *standing {
	for ; len(u.fresh) > 0; u.fresh = u.fresh[1:] {
		if u.fresh[0].solves == 0 {
			return u.fresh[0]
		}
	}
	return nil
}

func (m *model) noteUse(c *bc.Condition) {
	users := &m.mesh.users
	if users.sets == nil {
		users.sets = map[string]*setUse{}
	}
	if users.sets[c.Set] == nil {
		users.sets[c.Set] = &setUse{}
	}
	for i := range m.sets {
		if m.sets[i].setUse == users.sets[c.Set] {
			m.sets[i].origin = c.Origin
			return
		}
	}
	m.sets = append(m.sets, heldSet{users.sets[c.Set], c.Origin})
}

// noteRedefinition marks the conditions that use a set that is about to be
// replaced. They find their sets by name, so they would quietly move with it.
func (m *deckMesh) noteRedefinition(name, where string) {
	for spelt, use := range m.users.sets {
		if used, err := m.Canonical(spelt); err == nil && (used == name || spelt == name) {
			*use = setUse{name, where}
			delete(m.users.sets, spelt)
		}
	}
}

// checkSets refuses a model whose conditions have lost their meaning.
func (m *model) checkSets() error {
	for _, set := range m.sets {
		if set.redefinedAt != "" {
			return sandbox.Mistake(set.redefinedAt, "the set %q is defined again while the condition of %s uses it; give the new set a name of its own",
				set.redefinedAs, set.origin)
		}
	}
	return nil
}
