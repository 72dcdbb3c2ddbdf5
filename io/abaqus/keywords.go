package abaqus

import (
	"slices"
	"strings"

	"example.com/fem/internal/files/textfile"
)

// A card takes the data lines below a keyword.
type card interface {
	// data reads a line, which has a field at least, and may end with a comma.
	data(fields []string, comma bool, at place) error
	end() error
}

// A body is what a part, an instance or the file itself defines, under its own numbers.
type body struct {
	nodes  []*nodeCard
	blocks []*elementCard
	sets   []*setCard
}

type part struct {
	body
	place
	name   string
	placed bool
}

func (r *reader) endCard() error {
	last := r.card
	r.card = nil
	if last == nil {
		return nil
	}
	return last.end()
}

// begin opens the card of a keyword, if there is one.
func (r *reader) begin(k *keyword) error {
	if k == nil {
		return nil
	}
	if k.title == "INCLUDE" { // the card above it goes on
		return r.include(k)
	}
	if err := r.endCard(); err != nil {
		return err
	}
	switch k.title {
	case "NODE":
		return r.beginNodes(k)
	case "ELEMENT":
		return r.beginElements(k)
	case "NSET":
		return r.beginSet(k, nodeSet, "NSET")
	case "ELSET":
		return r.beginSet(k, elementSet, "ELSET")
	case "SURFACE":
		return r.beginSet(k, surface, "NAME")
	case "SYSTEM":
		r.card = &systemCard{use: func(values []float64) error { return r.setFrame(values, k) }}
	case "PART", "ASSEMBLY", "INSTANCE":
		return r.enter(k)
	case "END PART", "END ASSEMBLY", "END INSTANCE":
		return r.leave(k, strings.TrimPrefix(k.title, "END "))
	case "HEADING", "PREPRINT":
	case "END STEP":
		r.inStep = false
	default:
		return r.skip(k)
	}
	return nil
}

// skip passes over a keyword, unless the mesh would lack a part without it.
func (r *reader) skip(k *keyword) error {
	if slices.Contains(generators, k.title) {
		return k.errorf("*%s is not supported; import the file into a preprocessor, and export it with every node and element listed", k.title)
	}
	if r.inStep {
		return nil
	}
	if kind := squeeze(k.parameters["TYPE"]); solidName.MatchString(kind) {
		return k.errorf("*%.40s is no keyword, and its %s elements would be lost; write *ELEMENT", k.title, kind)
	}
	r.skippedKeywords["*"+k.title] = true
	r.inStep = k.title == "STEP"
	return nil
}

// enter opens a part, the assembly or an instance.
func (r *reader) enter(k *keyword) error {
	if r.body != &r.root {
		outer := r.nesting[len(r.nesting)-1]
		return k.errorf("*%s comes before the end of the *%s of line %d", k.title, outer.title, outer.line)
	}
	r.nesting, r.frame = append(r.nesting, k), nil
	if k.title == "ASSEMBLY" {
		return nil
	}
	name, err := k.require("NAME")
	if err != nil {
		return err
	}
	if k.title == "INSTANCE" {
		i := &instance{place: k.place, name: name}
		i.part, err = k.require("PART")
		r.instances, r.body, r.card = append(r.instances, i), &i.own, i
		return err
	}
	if r.parts[textfile.Fold(name)] != nil {
		return k.errorf("the part %q is defined twice", name)
	}
	p := &part{place: k.place, name: name}
	r.parts[textfile.Fold(name)], r.partOrder, r.body = p, append(r.partOrder, p), &p.body
	return nil
}

func (r *reader) leave(k *keyword, what string) error {
	last := len(r.nesting) - 1
	if last < 0 || r.nesting[last].title != what {
		return k.errorf("*%s closes no *%s", k.title, what)
	}
	r.nesting, r.body, r.frame = r.nesting[:last], &r.root, nil
	return nil
}

// beginData opens a card that may name a set, and whose data may be in another file.
func (r *reader) beginData(c card, set string, k *keyword) error {
	r.card, r.setNames[squeeze(set)] = c, true
	if k.has("INPUT") {
		return r.include(k)
	}
	return nil
}
