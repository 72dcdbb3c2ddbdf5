package gmsh

import (
	"bytes"
	"slices"
	"strconv"

	"example.com/fem/internal/files/textfile"
	"example.com/fem/mesh"
)

// A group is a physical group. Its members wait here, since its name may come last in the file.
type group struct {
	key
	name    string // empty if the file gives none
	members []int  // a volume's elements, or the nodes of each other element
	sizes   []int  // the number of nodes of each face of a surface
}

type groups map[key]*group

// at returns the group with a tag, whose sign only tells that an entity is reversed.
func (gs groups) at(dimension, tag int) *group {
	k := key{dimension, max(tag, -tag)}
	g := gs[k]
	if g == nil {
		g = &group{key: k}
		gs[k] = g
	}
	return g
}

func (g *group) add(id int, nodes []int) {
	if g.dimension == volume {
		g.members = append(g.members, id)
		return
	}
	g.members = append(g.members, nodes...)
	if g.dimension == surface {
		g.sizes = append(g.sizes, len(nodes))
	}
}

// readNames reads $PhysicalNames, which is text in binary files too.
func (r *reader) readNames() {
	for n := r.count(r.textInt()); n > 0 && r.ok(); n-- {
		dimension := r.dimension(r.textInt())
		g := r.groups.at(dimension, r.textInt())
		name, err := textfile.Decode(groupName(r.restOfLine()))
		if err != nil {
			r.fail("the name of physical %s %d is not text", dimensionNames[dimension], g.tag)
		}
		g.name = string(name)
	}
}

// groupName takes what is between the first two quotes, as Gmsh does. Other programs write a name
// with no quotes, or with an inch mark inside them.
func groupName(line []byte) []byte {
	quote := []byte{'"'}
	parts := bytes.Split(line, quote)
	if len(parts) < 3 || len(parts)%2 == 0 && bytes.HasSuffix(line, quote) {
		return bytes.Trim(line, `"`)
	}
	return parts[1]
}

// define makes sets of the groups.
func (gs groups) define(b *mesh.Builder) {
	claims := map[string][]*group{}
	for _, g := range gs {
		name := g.name
		if name == "" {
			name = strconv.Itoa(g.tag)
		}
		claims[name] = append(claims[name], g)
	}
	for name, rivals := range claims {
		defineSet(b, name, owners(rivals))
		var all, unnamed [volume + 1]int // by dimension
		for _, g := range rivals {
			all[g.dimension]++
			if g.name == "" {
				unnamed[g.dimension]++
			}
		}
		for _, g := range rivals {
			if !g.needsLongName(len(rivals), all[g.dimension], unnamed[g.dimension]) {
				continue
			}
			long := dimensionNames[g.dimension] + " " + name
			for claims[long] != nil {
				long += "'"
			}
			defineSet(b, long, []*group{g})
		}
	}
}

// owners chooses, of the groups that claim one name, those that it stands for. A name given
// to several is meant for them all. A shared number is chance: it goes to the volume, as a
// region, and to the highest of the others, so that holding a surface does not hold a point too.
func owners(rivals []*group) []*group {
	named := slices.DeleteFunc(slices.Clone(rivals), func(g *group) bool { return g.name == "" })
	if len(named) > 0 {
		return named
	}
	highest := point
	for _, g := range rivals {
		if g.dimension != volume {
			highest = max(highest, g.dimension)
		}
	}
	return slices.DeleteFunc(slices.Clone(rivals), func(g *group) bool { return g.dimension < highest })
}

// needsLongName reports whether g also goes by a name such as "surface 1". A named group
// leaves that name to an unnamed rival of its own dimension, which has no other.
func (g *group) needsLongName(rivals, ofItsDimension, ofThoseUnnamed int) bool {
	if g.name == "" {
		return rivals > 1
	}
	return rivals > ofItsDimension && ofThoseUnnamed == 0
}

func defineSet(b *mesh.Builder, name string, of []*group) {
	b.DeclareSet(name)
	// A node set hides the nodes of a surface of the same name, so it must take them in.
	listsNodes := slices.ContainsFunc(of, func(g *group) bool { return g.dimension < surface })
	for _, g := range of {
		rest := g.members
		for _, size := range g.sizes {
			b.AddToSurface(name, rest[:size])
			rest = rest[size:]
		}
		for _, id := range g.members {
			if g.dimension == volume {
				b.AddToRegion(name, id)
			} else if listsNodes {
				b.AddToNodes(name, id)
			}
		}
	}
}
