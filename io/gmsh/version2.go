package gmsh

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

func (r *reader) readSection2() {
	switch {
	case r.section == "Nodes":
		r.readNodes2(false)
	case r.section == "ParametricNodes":
		r.readNodes2(true)
	case r.section == "Elements" && r.order == nil:
		r.readTextElements2()
	case r.section == "Elements":
		r.readBinaryElements2()
	case r.section == "NSets" && r.order == nil:
		r.readNeperNodeSets()
	default:
		r.skipSection()
	}
}

// readNodes2 reads the $Nodes or $ParametricNodes of format 2.
func (r *reader) readNodes2(parametric bool) {
	for n := r.count2(); n > 0 && r.ok(); n-- {
		r.expectBinaryEntry()
		id := r.integer()
		start := r.last
		x := r.position(id)
		if parametric {
			dimension := r.dimension(r.integer())
			r.integer() // the entity
			if dimension != volume {
				r.skipFloats(dimension)
			}
		}
		r.addNode(id, x, start)
	}
}

// count2 reads the line that opens a section's data, which is text in binary files too.
func (r *reader) count2() int {
	n := r.count(r.textInt())
	r.restOfLine()
	return n
}

// readTextElements2 reads a line for each element: its number, type, tags and nodes.
func (r *reader) readTextElements2() {
	for n := r.count2(); n > 0 && r.ok(); n-- {
		id := r.integer()
		start := r.last
		k := r.kind()
		r.readElement2(id, k, r.count(r.integer()), start)
	}
}

// readBinaryElements2 reads runs of elements that share their type and their number of tags.
func (r *reader) readBinaryElements2() {
	for left := r.count2(); left > 0 && r.ok(); {
		r.expectBinaryEntry()
		k := r.kind()
		n := r.count(r.integer())
		if n > left {
			r.fail("$Elements holds more entries than it announces")
		}
		tags := r.count(r.integer())
		for left -= n; n > 0 && r.ok(); n-- {
			id := r.integer()
			r.readElement2(id, k, tags, r.last)
		}
	}
}

// readElement2 reads an element's tags and nodes. The first tag is the physical group,
// or 0 for none; the others are the entity, the count of partitions, and those partitions.
func (r *reader) readElement2(id int, k kind, tags, start int) {
	groups := make([]*group, 0, 1)
	for i := 0; i < tags && r.ok(); i++ {
		switch tag := r.integer(); {
		case i == 0 && tag != 0:
			groups = groups[:1]
			groups[0] = r.groups.at(k.dimension, tag)
		case i == 3 && k.dimension == volume:
			r.partitionsHeld[tag] = true
		}
	}
	for i := range k.nodes {
		r.nodes[i] = r.integer()
	}
	r.addElement(id, k, groups, start)
}

// isOnePartition2 reports whether the file is a part of a split mesh. Format 2 does not count
// the parts, so only the name that Gmsh gives to one tells it from a whole mesh.
func (r *reader) isOnePartition2() bool {
	held := slices.Collect(maps.Keys(r.partitionsHeld))
	return r.version == 2 && len(held) == 1 && strings.HasSuffix(r.name, fmt.Sprintf("_%d.msh", held[0]))
}

// readNeperNodeSets reads the lists of nodes that Neper adds for the sides of its domain,
// whose physical groups it names but leaves empty.
func (r *reader) readNeperNodeSets() {
	for sets := r.count2(); sets > 0 && r.ok(); sets-- {
		name := strings.ToValidUTF8(string(r.word()), "?")
		r.builder.DeclareSet(name)
		for n := r.count2(); n > 0 && r.ok(); n-- {
			r.builder.AddToNodes(name, r.integer())
		}
	}
}
