package main

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/files/meshfile"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func meshCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "mesh FILE",
		Short: "Show what a mesh holds",
		Long: `Read and check a mesh as a deck would. Print its elements, nodes, volume and
bounds, and the sets that a deck can name.`,
		Example:           "  fem mesh ground.msh\n  fem mesh ground.msh --json",
		Args:              operands(1, 1, "a mesh file"),
		ValidArgsFunction: completeFile("msh", "inp"),
	}
	asJSON := c.Flags().Bool("json", false, "print JSON, for scripts")
	c.RunE = func(c *cobra.Command, args []string) error {
		defer memory.Guard(1, func() { quit(memory.Short()) }, quit)()
		m, err := readMesh(args[0], newConsole(false))
		if err != nil {
			return badInput{err}
		}
		if *asJSON {
			encoder := json.NewEncoder(c.OutOrStdout())
			encoder.SetIndent("", "  ")
			return unwritable(encoder.Encode(contentsOf(m)))
		}
		return unwritable(printMesh(c.OutOrStdout(), m))
	}
	return c
}

func readMesh(path string, con *console) (*mesh.Mesh, error) {
	m, err := meshfile.Read(path, con)
	if err != nil {
		return nil, err
	}
	turned, err := m.Validate()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if turned > 0 {
		con.Note(fmt.Sprintf("%s: turned %s numbered in mirror order", path, count(turned, "element")))
	}
	for _, warning := range m.Warnings() {
		con.Warn(path + ": " + warning)
	}
	return m, nil
}

// meshContents is what fem mesh --json prints.
type meshContents struct {
	Elements int            `json:"elements"`
	Nodes    int            `json:"nodes"`
	Types    map[string]int `json:"types"`
	Volume   float64        `json:"volume"`
	Bounds   [2]tensor.Vec  `json:"bbox"`
	Sets     []string       `json:"sets"`
}

func contentsOf(m *mesh.Mesh) meshContents {
	c := meshContents{Elements: m.NumElements(), Nodes: len(m.Nodes()), Types: map[string]int{}, Volume: m.Volume(), Sets: m.Sets()}
	c.Bounds[0], c.Bounds[1] = m.Bounds()
	for e := range int32(c.Elements) {
		kind, _ := m.Element(e)
		c.Types[kind.String()]++
	}
	return c
}

func printMesh(out io.Writer, m *mesh.Mesh) error {
	c := contentsOf(m)
	var types []string
	for _, name := range slices.Sorted(maps.Keys(c.Types)) {
		types = append(types, grouped(c.Types[name])+" "+name)
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "elements\t%s (%s)\n", grouped(c.Elements), strings.Join(types, ", "))
	fmt.Fprintf(table, "nodes\t%s\nvolume\t%.6g\n", grouped(c.Nodes), c.Volume)
	for axis, name := range []string{"x", "y", "z"} {
		fmt.Fprintf(table, "%s\t%.6g to %.6g\n", name, c.Bounds[0][axis], c.Bounds[1][axis])
	}
	fmt.Fprintln(table, "sets")
	for _, name := range c.Sets {
		fmt.Fprintf(table, "  %s\t%s\n", name, describeSet(m, name))
	}
	return table.Flush()
}

func describeSet(m *mesh.Mesh, name string) string {
	kind, err := m.Kind(name)
	if err != nil {
		return "unusable: " + err.Error()
	}
	var size string
	switch kind {
	case mesh.RegionSet:
		size, err = sizeOf(m.Region, name, "element")
	case mesh.SurfaceSet:
		size, err = sizeOf(m.Faces, name, "element face")
	default:
		size, err = sizeOf(m.NodeSet, name, "node")
	}
	if err != nil {
		return "unusable: " + err.Error()
	}
	return fmt.Sprintf("%s of %s", kind, size)
}

func sizeOf[T any](lookUp func(string) ([]T, error), name, noun string) (string, error) {
	members, err := lookUp(name)
	return count(len(members), noun), err
}
