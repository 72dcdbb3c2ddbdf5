package abaqus

import (
	"maps"
	"slices"
	"strings"

	"example.com/fem/internal/base/suggest"
)

// Abaqus lets a keyword, a parameter or a value be cut short, as long as it stays apart from the
// others that begin alike. CalculiX wants them whole, and warns of a parameter that it does not know.

// An option is what the manuals say of a keyword that bears on the mesh.
type option struct {
	valued, flags []string // the parameters that are read, with a value and without
	others        []string // those that say nothing of the solid mesh
}

var options = map[string]option{
	"NODE": {valued: []string{"INPUT", "NSET", "SYSTEM"}},
	"ELEMENT": {
		valued: []string{"ELSET", "INPUT", "TYPE"},
		others: []string{"DLOAD", "FILE", "OFFSET", "PARENT", "SOLID ELEMENT NUMBERING"},
	},
	"NSET":  {valued: []string{"ELSET", "INPUT", "INSTANCE", "NSET"}, flags: []string{"GENERATE", "INTERNAL", "UNSORTED"}},
	"ELSET": {valued: []string{"ELSET", "INPUT", "INSTANCE"}, flags: []string{"GENERATE", "INTERNAL", "UNSORTED"}},
	"SURFACE": {
		valued: []string{"COMBINE", "INPUT", "INSTANCE", "NAME", "TYPE"},
		flags:  []string{"CROP", "INTERNAL"},
		others: []string{"DEFINITION", "FILLET RADIUS", "MAX RATIO", "NO OFFSET", "NO THICK", "PROPERTY", "REGION TYPE", "SCALE THICK", "TRIM"},
	},
	"INCLUDE":  {valued: []string{"INPUT"}, others: []string{"PASSWORD"}},
	"PART":     {valued: []string{"NAME"}},
	"ASSEMBLY": {valued: []string{"NAME"}},
	"INSTANCE": {valued: []string{"NAME", "PART"}, others: []string{"INSTANCE", "LIBRARY"}},

	"SYSTEM": {}, "END PART": {}, "END ASSEMBLY": {}, "END INSTANCE": {},
}

// generators make nodes and elements from others, and are refused.
var generators = []string{"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"}

// titles are the keywords that are acted on, and then enough of the rest to show which abbreviations are in doubt.
var titles = slices.Concat(slices.Sorted(maps.Keys(options)), generators, []string{
	"HEADING", "PREPRINT", "STEP", "END STEP",
	"ASYMMETRIC-AXISYMMETRIC", "ELASTIC", "ELECTRICAL CONDUCTIVITY", "HEAT TRANSFER", "INCIDENT WAVE", "NODAL THICKNESS",
	"PARAMETER", "PRESSURE STRESS", "STEADY STATE DYNAMICS", "SUBMODEL", "SYMMETRIC MODEL GENERATION",
})

var surfaceTypes = []string{"ELEMENT", "NODE", "EULERIAN MATERIAL"}

// squeeze spells a word as Abaqus compares it: in capitals, without blanks.
func squeeze(s string) string { return strings.ToUpper(strings.Join(strings.Fields(s), "")) }

// expand returns the names that a word may stand for.
func expand(word string, names []string) (matches []string) {
	word = squeeze(word)
	for _, name := range names {
		whole := strings.ReplaceAll(name, " ", "")
		if whole == word {
			return []string{name}
		}
		if word != "" && strings.HasPrefix(whole, word) {
			matches = append(matches, name)
		}
	}
	return matches
}

// A keyword is a line that opens a card, such as *Element, type=C3D8.
type keyword struct {
	place
	title      string            // in capitals, and whole if it is one of titles
	parameters map[string]string // by whole name; by squeezed name if the keyword is not read
}

func (k *keyword) has(parameter string) bool {
	_, given := k.parameters[parameter]
	return given
}

func (k *keyword) require(parameter string) (string, error) {
	if value := k.parameters[parameter]; value != "" {
		return value, nil
	}
	return "", k.errorf("*%s needs %s=", k.title, parameter)
}

// readKeyword reads the fields of a line that begins with a star.
func (r *reader) readKeyword(fields []string, at place) (*keyword, error) {
	words := strings.Fields(strings.ToUpper(fields[0][1:]))
	k := &keyword{at, strings.Join(words, " "), map[string]string{}}
	matches := expand(k.title, titles)
	switch {
	case len(matches) == 1:
		k.title = matches[0]
	case k.title == "END": // some programs close a file so
	case slices.ContainsFunc(matches, shapesMesh):
		return nil, k.errorf("*%s is too short to tell *%s from *%s; spell it out", k.title, matches[0], matches[1])
	case !r.inStep && len(words) > 1 && shapesMesh(words[0]) && lacksComma(words):
		return nil, k.errorf("*%s needs a comma before its parameters", words[0])
	}
	return k, r.addParameters(k, fields[1:], at)
}

func shapesMesh(title string) bool {
	_, read := options[title]
	return read || slices.Contains(generators, title)
}

// lacksComma reports whether the words are a keyword and then one of its parameters with a value.
func lacksComma(words []string) bool {
	name, _, valued := strings.Cut(strings.Join(words[1:], ""), "=")
	return valued && len(expand(name, options[words[0]].valued)) > 0
}

func (r *reader) addParameters(k *keyword, fields []string, at place) error {
	o, read := options[k.title]
	names := slices.Concat(o.valued, o.flags, o.others)
	for _, field := range fields {
		word, value, _ := strings.Cut(field, "=")
		word, value = squeeze(word), unquote(value)
		if !read {
			k.parameters[word] = value
			continue
		}
		switch matches := expand(word, names); {
		case field == "":
		case len(matches) > 1:
			return at.errorf("the parameter %s of *%s is too short to tell %s from %s; spell it out", word, k.title, matches[0], matches[1])
		case len(matches) == 0:
			r.warnOnce(k.title+word, at, "*%s has no parameter %.40q, so it is ignored%s", k.title, word, suggest.Hint(word, names))
		default:
			if err := r.setParameter(k, matches[0], value, at); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reader) setParameter(k *keyword, name, value string, at place) error {
	if earlier, given := k.parameters[name]; given && !strings.EqualFold(earlier, value) {
		return at.errorf("*%s gives %s twice, as %.40q and as %.40q", k.title, name, earlier, value)
	}
	k.parameters[name] = value
	switch o := options[k.title]; {
	case slices.Contains(o.others, name):
		r.skippedKeywords[name+" of *"+k.title] = true
	case slices.Contains(o.valued, name) && value == "":
		r.warnOnce(k.title+name, at, "the parameter %s of *%s has no value, so it is ignored", name, k.title)
	case name == "GENERATE" && value != "":
		r.warnOnce(k.title+name, at, "GENERATE takes no value, so %.40q is ignored, and the lines are read as ranges", value)
	}
	return nil
}

// continues tells more parameters from data, which also follow a stray comma.
func (r *reader) continues(k *keyword, fields []string) bool {
	if len(fields) == 0 {
		return false
	}
	return strings.Contains(fields[0], "=") || len(expand(fields[0], options[k.title].flags)) > 0 && !r.setNames[squeeze(fields[0])]
}
