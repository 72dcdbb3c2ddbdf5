package deck

import (
	"errors"
	"fmt"
	"time"

	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/files/meshfile"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

const meshClass = "mesh"

// deckMesh is a mesh as a deck holds it.
type deckMesh struct {
	*mesh.Mesh
	source string // for messages: the file, or where the box was made
	valid  bool   // validated since the last map
	busy   bool   // one of its methods is calling the deck
	users  meshUsers
}

func (r *runner) meshSection() schema.Section {
	return schema.Section{
		Title: "Meshes",
		Text: `Every mesh has the region ` + "`all`" + `. A set's members are chosen when it is defined, and stay through a map.
Selecting nothing is an error. A region or a surface serves where nodes are wanted, and a node set serves as a
surface through the exposed faces that it covers.

Elements are checked when a model takes the mesh. Those in mirror order are turned, with a note; a tangled one is an error,
and one that is [inside out only near a corner](meshes.md#mirrored-and-tangled-elements) a warning.

Coordinates carry round-off, so select a plane with a tolerance:

` + "```lua\n" + `m:surface("footing", function(x, y, z) return z > 10 - 1e-6 and x < 1 + 1e-6 end)
` + "```",
		Functions: []schema.Function{r.meshRead(), meshBox()},
		Classes: []schema.Class{{Name: meshClass, Variable: "m", Methods: []schema.Function{
			r.meshMap(),
			r.selection("region", "Names the elements whose centroid satisfies `f`.", (*mesh.Mesh).SelectRegion),
			r.selection("surface", "Names the element faces whose nodes all satisfy `f`. Loads act on the exposed ones.", (*mesh.Mesh).SelectSurface),
			r.selection("nodes", "Names the nodes that satisfy `f`.", (*mesh.Mesh).SelectNodes),
		}}},
	}
}

func (r *runner) meshRead() schema.Function {
	options := schema.Table{Keys: []schema.Key{
		{Name: "scale", Type: schema.Above(0), Default: 1.0, Doc: "Multiplies every coordinate."},
		{Name: "order", Type: schema.Integer(1, 2).Called("1 or 2"), Absent: "the file's",
			Doc: "2 makes tet4, hex8 and wedge6 into tet10, hex20 and wedge15, and refuses pyramids. 1 refuses quadratic elements."},
	}}
	return schema.Function{
		Name: "mesh.read",
		Doc:  "Reads a Gmsh `.msh` file, of version 2.2 or 4.1, text or binary, or an Abaqus or CalculiX `.inp` file. Named groups become sets.",
		Arguments: []schema.Key{
			{Name: "path", Type: schema.String(), Required: true, Doc: "Relative to the deck."},
			{Name: "options", Type: options.Type(), Doc: "The keys below."},
		},
		Run: func(c *schema.Call) (any, error) {
			defer timing.Mesh.Since(time.Now())
			m, err := meshfile.Read(r.lua.Path(c.Text("path")), r.Host)
			if err != nil {
				return nil, err
			}
			r.checksumMesh(m)
			m, err = adjust(m, schema.Read[schema.Values](c.Values, "options"))
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.Text("path"), err)
			}
			return schema.Object{Class: meshClass, Value: &deckMesh{Mesh: m, source: c.Text("path")}}, nil
		},
	}
}

// adjust applies the options of mesh.read.
func adjust(m *mesh.Mesh, options schema.Values) (*mesh.Mesh, error) {
	if scale := options.Number("scale"); options.Has("scale") && scale != 1 {
		if err := m.Map(func(x tensor.Vec) (tensor.Vec, error) { return x.Scale(scale), nil }); err != nil {
			return nil, err
		}
	}
	switch schema.Read[int](options, "order") {
	case 1:
		for e := range int32(m.NumElements()) {
			if t, nodes := m.Element(e); len(nodes) > t.Shape().Corners {
				return nil, fmt.Errorf("order = 1, but the file has %s elements, whose order cannot be lowered", t)
			}
		}
	case 2:
		return m.Quadratic()
	}
	return m, nil
}

func meshBox() schema.Function {
	lines := func(axis string) schema.Key {
		return schema.Key{Name: axis, Type: schema.List[float64]("a list of rising numbers", schema.Number(), 2),
			Required: true, Doc: "The grid lines along " + axis + "."}
	}
	return schema.Function{
		Name: "mesh.box",
		Doc:  "A block, with the surfaces `xmin`, `xmax`, `ymin`, `ymax`, `zmin` and `zmax`.",
		Table: schema.Takes(schema.Table{
			Either: []schema.Either{{{
				{Name: "size", Type: triple[float64]("three numbers above 0", schema.Above(0)), Required: true, Doc: "The lengths of the sides."},
				{Name: "cells", Type: triple[int]("three whole numbers", countType()), Required: true, Doc: "The cells along each side."},
				{Name: "origin", Type: vectorType(), Absent: "`{ 0, 0, 0 }`", Doc: "The lowest corner, with `size` and `cells`."},
			}, {lines("x"), lines("y"), lines("z")}}},
			Keys: []schema.Key{{Name: "element", Type: schema.Choice(mesh.Hex8, mesh.Hex20, mesh.Tet4, mesh.Tet10),
				Default: mesh.Hex8, Doc: "A cell holds one hexahedron or six tetrahedra."}},
		}),
		Run: func(c *schema.Call) (any, error) {
			settings := mesh.BoxSettings{
				Size: schema.Read[[3]float64](c.Values, "size"), Origin: schema.Read[tensor.Vec](c.Values, "origin"),
				Cells: schema.Read[[3]int](c.Values, "cells"), Element: schema.Read[mesh.Type](c.Values, "element"),
			}
			for i, axis := range []string{"x", "y", "z"} {
				settings.Lines[i] = schema.Read[[]float64](c.Values, axis)
			}
			defer timing.Mesh.Since(time.Now())
			m, err := mesh.Box(settings)
			return schema.Object{Class: meshClass, Value: &deckMesh{Mesh: m, source: "the box of " + c.Where}}, err
		},
	}
}

var errMeshBusy = errors.New("a mesh cannot be used inside the function of its own map or selection")

// exclusively runs a method that calls the deck.
func (m *deckMesh) exclusively(f func() error) error {
	if m.busy {
		return errMeshBusy
	}
	m.busy = true
	defer func() { m.busy = false }()
	return f()
}

func (r *runner) meshMap() schema.Function {
	return schema.Function{
		Name:      "map",
		Doc:       "Moves every node in place, mid-side ones too, and returns the mesh. A model made earlier keeps the shape that it was given.",
		Arguments: []schema.Key{{Name: "f", Type: schema.Func("x, y, z"), Required: true, Doc: "Returns the new `x, y, z`."}},
		Run: func(c *schema.Call) (any, error) {
			m, f := schema.Self[*deckMesh](c), schema.Read[*schema.Callback](c.Values, "f")
			if user := m.users.neverSolved(); user != nil {
				r.Host.Warn(fmt.Sprintf("%s: this map does not move the model of %s, which was made before it", c.Where, user.origin))
			}
			m.valid = false
			return schema.Object{Class: meshClass, Value: m}, m.exclusively(func() error {
				return m.Map(func(x tensor.Vec) (moved tensor.Vec, err error) {
					err = f.Numbers(moved[:], x[:]...)
					return moved, err
				})
			})
		},
	}
}

func (r *runner) selection(name, doc string, choose func(*mesh.Mesh, string, func(tensor.Vec) (bool, error)) error) schema.Function {
	return schema.Function{
		Name: name,
		Doc:  doc + " Returns the mesh.",
		Arguments: []schema.Key{
			nameKey("name", "Replaces an earlier set of that name. A model whose conditions use that set cannot be solved afterwards."),
			{Name: "f", Type: schema.Func("x, y, z"), Required: true, Doc: "Returns true or false."},
		},
		Run: func(c *schema.Call) (any, error) {
			m, f := schema.Self[*deckMesh](c), schema.Read[*schema.Callback](c.Values, "f")
			m.noteRedefinition(c.Text("name"), c.Where)
			return schema.Object{Class: meshClass, Value: m}, m.exclusively(func() error {
				return choose(m.Mesh, c.Text("name"), func(x tensor.Vec) (bool, error) { return f.Holds(x[:]...) })
			})
		},
	}
}

// validate waits for a model to take the mesh, since until then a map may still
// turn or untangle elements.
func (r *runner) validate(m *deckMesh) error {
	if m.busy {
		return errMeshBusy
	}
	if m.valid {
		return nil
	}
	defer timing.Mesh.Since(time.Now())
	if err := meshfile.Validate(m.Mesh, m.source, r.Host); err != nil {
		return err
	}
	m.valid = true
	return nil
}
