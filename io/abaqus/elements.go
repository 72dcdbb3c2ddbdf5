package abaqus

import (
	"regexp"
	"slices"
	"strings"

	"example.com/fem/mesh"
)

// The letters around a solid's shape choose its physics, which a deck gives anew, and its formulation.
var (
	solidName  = regexp.MustCompile(`^(?:A|D|DC|E|EM|Q)?C3D(\d+)([A-UW-Z]*)$`)
	volumeName = regexp.MustCompile(`C3D|^(?:SC\d|CSS\d|COH3D|GK3D(?:6|8|12|18)|CIN3D|CCL\d)`)
	faceName   = regexp.MustCompile(`^(?:CPS|CPE|CAX|M3D|SFM3D|R3D|STRI|DC2D|DS\d|S\d)`)

	// The name of a face or a truss gives its nodes, and that of a beam its order.
	countedName = regexp.MustCompile(`^(?:CPS|CPEG?|CAX|M3D|SFM3D|R3D|STRI|DC2D|DS|S|T[23]D)([2-9])`)
	beamName    = regexp.MustCompile(`^(?:B|PIPE)[23]([123])`)

	solids = map[string]mesh.Type{
		"4": mesh.Tet4, "10": mesh.Tet10, "8": mesh.Hex8, "20": mesh.Hex20, "27": mesh.Hex27,
		"6": mesh.Wedge6, "15": mesh.Wedge15, "5": mesh.Pyramid5,
	}

	// Only C3D27 differs from the mesh's order: its centre comes first, and then those of S1 to S6.
	hex27Centres = [7]int{26, 24, 23, 25, 21, 22, 20}
)

// fullLine is the most fields that Abaqus reads from a line.
const fullLine = 16

type element struct {
	place
	card  *elementCard
	id    int
	nodes []int
}

// An elementCard is an *ELEMENT with its data.
type elementCard struct {
	reader      *reader
	name, set   string
	solid, face bool
	kind        mesh.Type // of a solid
	formulation mesh.Formulation
	size        int // the nodes of an element; 0 if its name does not tell
	elements    []element
	overlong    []element // the solids that list more nodes than their type has, with them all
	next        element   // begun, if it has a card
	nodes       []int     // of next
	firstLine   int       // the fields in the first line of next
}

func (r *reader) beginElements(k *keyword) error {
	name, err := k.require("TYPE")
	if err != nil {
		return err
	}
	name = squeeze(name)
	c := &elementCard{reader: r, name: name, set: k.parameters["ELSET"], face: faceName.MatchString(name), size: nodesInName(name)}
	if match := solidName.FindStringSubmatch(name); match != nil {
		c.kind, c.solid = solids[match[1]]
		c.formulation = formulationOf(c.kind, match[2])
	}
	if c.solid {
		c.size = c.kind.Shape().Nodes
	} else if volumeName.MatchString(name) { // skipping it would leave a hole
		return k.errorf("the element type %.20s is not supported; remesh with C3D4, C3D10, C3D8, C3D20, C3D27, C3D6, C3D15 or C3D5 "+
			"(in Gmsh: Mesh.SecondOrderIncomplete = 1, and pyramids only with Mesh.ElementOrder = 1)", name)
	}
	r.body.blocks = append(r.body.blocks, c)
	return r.beginData(c, c.set, k)
}

// formulationOf reads the letters after a solid's number: I for incompatible modes, and R for
// reduced integration, which frees a C3D8 to bend as they do. H, P, T and the like change neither.
func formulationOf(kind mesh.Type, letters string) mesh.Formulation {
	switch {
	case kind == mesh.Hex8 && strings.ContainsAny(letters, "IRS"): // C3D8S is C3D8I with more points
		return mesh.Incompatible
	case kind == mesh.Hex20 && !strings.Contains(letters, "R"):
		return mesh.FullIntegration
	}
	return mesh.DefaultFormulation
}

// nodesInName returns the nodes of a type that is not solid, or 0.
func nodesInName(name string) int {
	if match := countedName.FindStringSubmatch(name); match != nil {
		return int(match[1][0] - '0')
	}
	match := beamName.FindStringSubmatch(name)
	switch {
	case match != nil && match[1] == "2", name == "D":
		return 3
	case match != nil, slices.Contains([]string{"SPRINGA", "SPRING2", "DASHPOTA", "DASHPOT2", "GAPUNI"}, name):
		return 2
	}
	return 0
}

// data goes by the count of nodes, since some programs end every line with a comma, and others break an element without one.
func (c *elementCard) data(fields []string, comma bool, at place) error {
	full, counted := len(fields) >= fullLine, true
	// A line that is too long to finish the element, and as long as its first, begins another.
	if c.size > 0 && len(c.nodes)+len(fields) > c.size && len(fields) >= c.firstLine {
		if err := c.end(); err != nil {
			return err
		}
	}
	if c.next.card == nil {
		id, ok := label(fields[0])
		if !ok {
			return at.errorf("expected the number of an element and then a comma, found %.40q", fields[0])
		}
		c.next, c.nodes, c.firstLine, fields = element{place: at, card: c, id: id}, c.nodes[:0], len(fields), fields[1:]
		c.reader.greatest = max(c.reader.greatest, id)
	}
	for _, field := range fields {
		if id, ok := label(field); ok {
			c.nodes = append(c.nodes, id)
		} else if c.solid || c.face {
			return at.errorf("expected a node of element %d, found %.40q", c.next.id, field)
		} else { // a connector may name the node of an instance, or none
			counted = false
		}
	}
	if counted && len(c.nodes) < c.size || c.size == 0 && comma && full {
		return nil
	}
	return c.end()
}

// end closes the element that is begun.
func (c *elementCard) end() error {
	e := c.next
	if e.card == nil {
		return nil
	}
	e.nodes = slices.Clone(c.nodes)
	switch {
	case len(e.nodes) < c.size && c.solid:
		return c.wrongCount(e)
	case len(e.nodes) < c.size && c.face:
		c.reader.warnOnce("short "+c.name, e.place, "element %d has %d of the %d nodes of a %s; check the sets that hold it", e.id, len(e.nodes), c.size, c.name)
	case len(e.nodes) > c.size && (c.solid || c.face && c.size > 0): // a beam may add a node that orients it
		c.reader.warnOnce("long "+c.name, e.place, "element %d lists %d nodes, and a %s has %d; the rest are ignored, here and in others like it",
			e.id, len(e.nodes), c.name, c.size)
		if c.solid {
			c.overlong = append(c.overlong, e)
		}
		e.nodes = e.nodes[:c.size]
	}
	if c.solid && c.kind == mesh.Hex27 {
		for i, from := range hex27Centres {
			e.nodes[20+i] = c.nodes[from]
		}
	}
	c.elements, c.next = append(c.elements, e), element{}
	return nil
}

func (c *elementCard) wrongCount(e element) error {
	return e.errorf("element %d does not have the %d nodes of a %s: it is cut off, or its type is wrong", e.id, c.size, c.name)
}

// checkOverlong refuses an element whose nodes make a solid with more corners, of which its type would keep only a piece.
func (c *elementCard) checkOverlong(s *scope) error {
	for _, e := range c.overlong {
		distinct := slices.Compact(slices.Sorted(slices.Values(e.nodes)))
		if len(distinct) < len(e.nodes) || slices.ContainsFunc(distinct, func(n int) bool { return !s.holds(nodeSet, n) }) {
			continue
		}
		for _, other := range solids {
			if other.Shape().Nodes == len(e.nodes) && other.Shape().Corners > c.kind.Shape().Corners {
				return c.wrongCount(e)
			}
		}
	}
	return nil
}
