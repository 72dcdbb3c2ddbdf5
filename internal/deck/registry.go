package deck

import (
	"fmt"
	"strings"

	"example.com/fem/bc"
	"example.com/fem/internal/deck/sandbox"
)

// registry is what a run knows of its models. It points only to those that are in use,
// so that one which the deck has dropped can be freed.
type registry struct {
	all      []*modelEntry
	named    map[string]*modelEntry // by folded name
	numbered int                    // how many of "model", "model2", .. are known to be taken
	active   []*model               // those that may hold matrices
}

// modelEntry is what the checks at the end of a deck need of a model, which may be freed by then.
type modelEntry struct {
	name, origin string
	solves       int      // begun so far; a state is valid while this stays the same
	unsolved     []string // the pending stages
	unsolvedAt   string   // the origin of the first
}

// foldName disregards case, as some file systems do.
func foldName(name string) string { return strings.ToLower(strings.ToUpper(name)) }

func (r *registry) freeName() string {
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

func (r *registry) add(m *model) {
	if r.named == nil {
		r.named = map[string]*modelEntry{}
	}
	m.modelEntry = &modelEntry{name: m.name, origin: m.origin}
	r.all, r.named[foldName(m.name)] = append(r.all, m.modelEntry), m.modelEntry
	m.mesh.users.fresh = append(m.mesh.users.fresh, m.modelEntry)
}

// activate notes that a model is about to be solved or queried, and so may come to hold matrices.
func (r *registry) activate(m *model) {
	if !m.active {
		m.active, r.active = true, append(r.active, m)
	}
}

// freeMatrices frees the matrices of the models that are not being solved.
func (r *registry) freeMatrices() {
	var solving []*model
	for _, m := range r.active {
		m.active = m.solving
		if m.solving {
			solving = append(solving, m)
		} else {
			m.Rest()
		}
	}
	r.active = solving
}

// updateEntry notes the pending stages and the sets in use, after each method of a model.
func (m *model) updateEntry() {
	pending, s := m.Pending(), m.modelEntry
	s.unsolved = s.unsolved[:min(len(s.unsolved), len(pending))]
	for _, stage := range pending[len(s.unsolved):] {
		s.unsolved, s.unsolvedAt = append(s.unsolved, stage.Name), pending[0].Origin
	}
	for i := range m.conditions {
		m.noteUse(&m.conditions[i])
	}
	m.conditions = nil
}

func (s *modelEntry) checkSolved() error {
	if len(s.unsolved) == 0 {
		return nil
	}
	return sandbox.Mistake(s.unsolvedAt, "the deck ends with stages of the model %q unsolved (%s): a stage call only declares, so add model:solve()",
		s.name, strings.Join(s.unsolved, ", "))
}

// meshUsers is what a mesh knows of its models.
type meshUsers struct {
	fresh []*modelEntry      // from the first that was never solved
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
func (u *meshUsers) neverSolved() *modelEntry {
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
