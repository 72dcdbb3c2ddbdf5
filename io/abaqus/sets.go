package abaqus

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/fem/internal/files/textfile"
)

// Each kind of set has its own names in a file.
type setKind int

const (
	nodeSet setKind = iota
	elementSet
	surface
)

var memberNames = [...]string{nodeSet: "node", elementSet: "element"}

// A set is all that goes by one name, without regard to case.
type set struct {
	name   string // as first spelled
	lists  [surface + 1]*list
	broken bool // it draws on something that was not read, and must not pass for whole
}

// A list holds the mesh's numbers of nodes, elements or faces. Nil is a list that has no name, and keeps nothing.
type list struct {
	ids   []int
	clean int // the length when last sorted
}

func (l *list) add(ids ...int) {
	if l != nil {
		l.ids = append(l.ids, ids...)
	}
}

func (l *list) sorted() []int {
	if l == nil {
		return nil
	}
	if len(l.ids) > l.clean {
		l.ids = slices.Compact(slices.Sorted(slices.Values(l.ids)))
		l.clean = len(l.ids)
	}
	return l.ids
}

func (s *scope) declare(name string, kind setKind) *list {
	if name == "" {
		return nil
	}
	key := textfile.Fold(name)
	if s.sets[key] == nil {
		s.sets[key] = &set{name: name}
	}
	named := s.sets[key]
	if named.lists[kind] == nil {
		named.lists[kind] = new(list)
	}
	return named.lists[kind]
}

// An entry is a number, a set's name or a range, and in a surface a side.
type entry struct {
	place
	word, side        string
	first, last, step int // a range, if there is a step
}

// A setCard is an *NSET, *ELSET or *SURFACE with its data.
type setCard struct {
	*keyword
	reader  *reader
	kind    setKind
	name    string
	entries []entry
}

func (r *reader) beginSet(k *keyword, kind setKind, parameter string) error {
	name, err := k.require(parameter)
	if err != nil {
		return err
	}
	c := &setCard{keyword: k, reader: r, kind: kind, name: name}
	r.body.sets = append(r.body.sets, c)
	return r.beginData(c, name, k)
}

func (c *setCard) data(fields []string, _ bool, at place) error {
	switch {
	case c.kind == surface:
		e := entry{place: at, word: fields[0]}
		if len(fields) > 1 {
			e.side = fields[1]
		}
		if len(fields) > 2 && !c.has("COMBINE") && !c.has("CROP") && slices.Contains([]string{"ELEMENT", "NODE"}, c.surfaceType()) {
			c.reader.warnOnce("long surface "+c.name, at, "the surface %q takes one entry to a line, with its face or its weight; the rest of the line is ignored", c.name)
		}
		c.entries = append(c.entries, e)
	case c.has("GENERATE"):
		bounds, valid := [3]int{0, 0, 1}, len(fields) == 2 || len(fields) == 3
		for i := 0; i < len(fields) && valid; i++ {
			bounds[i], valid = label(fields[i])
		}
		if !valid || bounds[1] < bounds[0] {
			return at.errorf("GENERATE takes a first number, a last one that is no less, and a step")
		}
		c.entries = append(c.entries, entry{place: at, first: bounds[0], last: bounds[1], step: max(bounds[2], 1)})
	default:
		for _, field := range fields {
			if field != "" {
				c.entries = append(c.entries, entry{place: at, word: field})
			}
		}
	}
	return nil
}

func (*setCard) end() error { return nil }

func (s *scope) holds(kind setKind, id int) bool {
	if kind == elementSet {
		return s.elements[id] != nil
	}
	_, defined := s.nodes[id]
	return defined
}

// A filling is a card being turned into the members of its set.
type filling struct {
	*assembly
	*setCard
	target *set
	from   *scope // whose numbers and names the card uses
	gaps   bool   // have been warned of
}

func (a *assembly) startFilling(s *scope, c *setCard, kind setKind) (*filling, *list, error) {
	into := s.declare(c.name, kind)
	f := &filling{assembly: a, setCard: c, target: s.sets[textfile.Fold(c.name)], from: s}
	if name := c.parameters["INSTANCE"]; name != "" {
		f.from = a.byName[textfile.Fold(name)]
		if f.from == nil {
			return nil, nil, c.errorf("the instance %q is not defined", name)
		}
	}
	return f, into, nil
}

func (a *assembly) fillSets(s *scope, b *body) error {
	for _, c := range b.sets {
		if c.kind == surface {
			continue
		}
		f, into, err := a.startFilling(s, c, c.kind)
		if err != nil {
			return err
		}
		for _, e := range c.entries {
			ids, err := f.members(e, c.kind)
			if err != nil {
				return err
			}
			into.add(ids...)
		}
		if name := c.parameters["ELSET"]; c.kind == nodeSet && name != "" {
			if err := f.addNodesOf(name, into); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *filling) addNodesOf(elements string, into *list) error {
	ids, err := f.members(entry{place: f.place, word: elements}, elementSet)
	if err != nil {
		return err
	}
	for _, id := range ids {
		s, e := f.elementAt(id)
		if err := f.reserve(len(e.nodes), f.place); err != nil {
			return err
		}
		into.ids = s.appendNodes(into.ids, e)
	}
	return nil
}

// members returns the mesh's numbers for an entry.
func (f *filling) members(e entry, kind setKind) ([]int, error) {
	if e.step > 0 {
		return f.inRange(e, kind)
	}
	s, word := f.from, unquote(e.word)
	if _, isNumber := label(e.word); !isNumber {
		s, word = f.qualified(word)
	}
	id, isNumber := label(word)
	isNumber = isNumber && !strings.HasSuffix(e.word, `"`)
	if isNumber && s.holds(kind, id) {
		return []int{s.offset + id}, nil
	}
	if named := s.sets[textfile.Fold(word)]; named != nil && named.lists[kind] != nil && !isNumber {
		f.target.broken = f.target.broken || named.broken
		ids := named.lists[kind].sorted()
		return ids, f.reserve(len(ids), e.place)
	}
	switch {
	case !isNumber:
		f.abandon(e.place, fmt.Sprintf("it names %.80q, which is not defined before it", word))
	case kind == elementSet:
		return nil, e.errorf("the set %q holds element %d, which is not defined, so the mesh may have holes (%s)", f.name, id, pyramidCure)
	case !f.gaps:
		f.gaps = true
		f.warn(e.place, "the set %q holds node %d, which is not defined; such nodes are left out", f.name, id)
	}
	return nil, nil
}

// abandon empties the set, so that a deck that uses it is refused, and one that does not can run.
func (f *filling) abandon(at place, cause string) {
	if !f.target.broken {
		f.warn(at, "the set %q is left empty: %s", f.name, cause)
	}
	f.target.broken = true
}

// qualified splits INSTANCE.NAME and INSTANCE.NUMBER.
func (f *filling) qualified(word string) (*scope, string) {
	if f.from.sets[textfile.Fold(word)] == nil {
		for _, dot := range []int{strings.IndexByte(word, '.'), strings.LastIndexByte(word, '.')} {
			if s := f.byName[textfile.Fold(word[:max(dot, 0)])]; s != nil {
				return s, word[dot+1:]
			}
		}
	}
	return f.from, word
}

// inRange passes over the gaps in a range, which may be far longer than the mesh.
func (f *filling) inRange(e entry, kind setKind) (ids []int, err error) {
	s := f.from
	length, defined := (e.last-e.first)/e.step+1, len(s.nodes)+len(s.elements)
	if err := f.reserve(min(length, defined), e.place); err != nil {
		return nil, err
	}
	try := func(id int) {
		if id >= e.first && id <= e.last && (id-e.first)%e.step == 0 && s.holds(kind, id) {
			ids = append(ids, s.offset+id)
		}
	}
	switch {
	case length <= defined:
		for i := range length {
			try(e.first + i*e.step)
		}
	case kind == nodeSet:
		for id := range s.nodes {
			try(id)
		}
	default:
		for id := range s.elements {
			try(id)
		}
	}
	if len(ids) < length && !f.gaps {
		f.gaps = true
		f.warn(e.place, "the range of the set %q has %d numbers, of which only %d are %ss", f.name, length, len(ids), memberNames[kind])
	}
	return ids, nil
}

// surfaceType is empty unless it is one of surfaceTypes.
func (c *setCard) surfaceType() string {
	if matches := expand(cmp.Or(c.parameters["TYPE"], "ELEMENT"), surfaceTypes); len(matches) == 1 {
		return matches[0]
	}
	return ""
}
