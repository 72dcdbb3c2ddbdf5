package abaqus

import (
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// brick is 1 by 2 by 3, in 11 lines.
const brick = `*Node, nset=Nall
1, 0, 0, 0
2, 1., 0, 0
3, 1, 2, 0
4, , 2
5, 0, 0, 3
6, 1, 0, 0.3D1
7, 1, 2, 3
8, 0, 2, 3
*Element, type=C3D8R, elset=Eall
1, 1, 2, 3, 4, 5, 6, 7, 8
`

const twoBricks = "*Part, name=Brick\n" + brick + `*Nset, nset=top, generate
5, 8
*End Part
*Assembly, name=A
*Instance, name=left, part=brick
*Nset, nset=corner
7
*End Instance
*Instance, name="right one", part=Brick
10, 0, 0
10, 1, 0, 10, 1, 5, 90
*End Instance
*Node
1, 50, 50, 50
*Nset, nset=picked, instance="right one"
2
*Nset, nset=both
left.top, "right one".1
*Surface, name=side
"right one.Eall", S4
*End Assembly
`

func readFiles(files map[string]string) (*mesh.Mesh, Remarks, error) {
	return read("a.inp", func(path string) ([]byte, error) {
		if text, ok := files[path]; ok {
			return []byte(text), nil
		}
		return nil, fs.ErrNotExist
	})
}

func mustRead(t *testing.T, text string) (*mesh.Mesh, Remarks) {
	t.Helper()
	m, remarks, err := readFiles(map[string]string{"a.inp": text})
	if err != nil {
		t.Fatal(err)
	}
	if turned, err := m.Validate(); turned != 0 || err != nil {
		t.Fatalf("%d turned, %v", turned, err)
	}
	return m, remarks
}

func wantNodes(t *testing.T, m *mesh.Mesh, name string, want ...int) {
	t.Helper()
	nodes, err := m.NodeSet(name)
	var ids []int
	for _, n := range nodes {
		ids = append(ids, m.NodeID(n))
	}
	slices.Sort(ids)
	if !slices.Equal(ids, want) {
		t.Errorf("%s has the nodes %v, want %v; %v", name, ids, want, err)
	}
}

func wantAt(t *testing.T, m *mesh.Mesh, name string, want tensor.Vec) {
	t.Helper()
	nodes, err := m.NodeSet(name)
	if err != nil {
		t.Fatal(err)
	}
	if x := m.Nodes()[nodes[0]]; len(nodes) != 1 || x.Sub(want).Norm() > 1e-14 {
		t.Errorf("%s has %d nodes, the first at %v, want one at %v", name, len(nodes), x, want)
	}
}

func TestInstancesAreMovedAndThenTurned(t *testing.T) {
	m, _ := mustRead(t, twoBricks)
	if math.Abs(m.Volume()-12) > 1e-12 {
		t.Errorf("the volume is %v", m.Volume())
	}
	wantAt(t, m, "picked", tensor.Vec{11, 2, 0}) // (1, 0, 0) goes to (11, 0, 0), and about (10, 1)
	wantAt(t, m, "CORNER", tensor.Vec{1, 2, 3})
	wantNodes(t, m, "right one.top", 15, 16, 17, 18)
	wantNodes(t, m, "both", 5, 6, 7, 8, 11)
	wantNodes(t, m, "side", 12, 13, 16, 17)
	if _, err := m.NodeSet("top"); err == nil || !strings.Contains(err.Error(), "left.top, right one.top") {
		t.Errorf("got %v", err)
	}
	quadratic, err := m.Quadratic()
	if err != nil {
		t.Fatal(err)
	}
	wantAt(t, quadratic, "corner", tensor.Vec{1, 2, 3})
}

func TestLocalCoordinates(t *testing.T) {
	const corner = "*Nset, nset=c\n7\n"
	for system, want := range map[string]tensor.Vec{
		"5, 5, 5":                    {6, 7, 8},
		"5, 5, 5, 5, 9, 7":           {3, 6, 8},
		"0, 0, 0, 0, 2, 0\n0, 1, 1":  {3, 1, 2},
		"5, 5, 5\n*System\n** reset": {1, 2, 3},
	} {
		m, _ := mustRead(t, "*System\n"+system+"\n"+brick+corner)
		wantAt(t, m, "c", want)
	}
	m, _ := mustRead(t, "*Node, system=C\n1,0,0,0\n2,1,0,0\n7,2,60,0\n4,0,0,1\n*Element, type=C3D4\n1,1,2,7,4\n"+corner)
	wantAt(t, m, "c", tensor.Vec{1, math.Sqrt(3), 0})
}

func TestSets(t *testing.T) {
	m, remarks := mustRead(t, brick+`*ELEMENT, TYPE=S4R, ELSET=skin
2, 5, 6, 7, 8
*ELEMENT, TYPE=B31, ELSET=bar
3, 1, 7,
*ELSET, ELSET=mixed
eall, skin
*N Set, NSet = "odd, ones",
  generate
1, 7, 2
*NSET, NSET=more,
"ODD, ONES", 2,
*nset, nset=MORE
4, more
*NSET, NSET=of, ELSET=skin
*SURFACE, NAME=free
Eall
*SURFACE, NAME=shell
skin, SPOS
*SURFACE, NAME=points, TYPE=NODE
of, 1.
1
*MATERIAL, NAME=m
*TIE, NAME=t
free, shell
*STEP
*STATIC
*NODE PRINT, NSET=Nall
U
*END STEP
`)
	wantNodes(t, m, "odd, ones", 1, 3, 5, 7)
	wantNodes(t, m, "more", 1, 2, 3, 4, 5, 7)
	wantNodes(t, m, "bar", 1, 7)
	wantNodes(t, m, "of", 5, 6, 7, 8)
	wantNodes(t, m, "points", 1, 5, 6, 7, 8)
	wantNodes(t, m, "mixed", 1, 2, 3, 4, 5, 6, 7, 8)
	for name, want := range map[string]int{"free": 6, "skin": 1, "shell": 1} {
		kind, _ := m.Kind(name)
		if faces, err := m.Faces(name); len(faces) != want || kind != mesh.SurfaceSet {
			t.Errorf("%s is a %v of %d faces, want %d; %v", name, kind, len(faces), want, err)
		}
	}
	if len(remarks.Warnings) > 0 || len(remarks.Notes) != 1 || !strings.HasSuffix(remarks.Notes[0], "(1 B31, 1 S4R); *MATERIAL, *STEP, *TIE") {
		t.Errorf("got %q", remarks)
	}
}

// The corners of each face are those of the Abaqus manual's element library.
func TestFaceNumbers(t *testing.T) {
	nodes, _, _ := strings.Cut(brick, "*Element")
	for element, faces := range map[string][][]int{
		"C3D8\n1,1,2,3,4,5,6,7,8": {{1, 2, 3, 4}, {5, 6, 7, 8}, {1, 2, 5, 6}, {2, 3, 6, 7}, {3, 4, 7, 8}, {1, 4, 5, 8}},
		"C3D6\n1,1,2,3,5,6,7":     {{1, 2, 3}, {5, 6, 7}, {1, 2, 5, 6}, {2, 3, 6, 7}, {1, 3, 5, 7}},
		"C3D5\n1,1,2,3,4,5":       {{1, 2, 3, 4}, {1, 2, 5}, {2, 3, 5}, {3, 4, 5}, {1, 4, 5}},
		"C3D4\n1,1,2,3,5":         {{1, 2, 3}, {1, 2, 5}, {2, 3, 5}, {1, 3, 5}},
	} {
		for i, want := range faces {
			m, _ := mustRead(t, fmt.Sprintf("%s*Element, type=%s\n*Surface, name=s\n1, S%d\n", nodes, element, i+1))
			wantNodes(t, m, "s", want...)
		}
	}
}

func TestDoubtsDrawAWarning(t *testing.T) {
	for _, c := range []struct {
		cards, want string
		nodes       []int
	}{
		{"*Nset, nset=s\n1, 99, 98\n", `a.inp:13: the set "s" holds node 99`, []int{1}},
		{"*Nset, nset=s, generate\n7, 2000000000\n", "only 2 are nodes", []int{7, 8}},
		{"*Nset, nset=t\n1, typo\n*Nset, nset=s\n2, t\n", `a.inp:13: the set "t" is left empty: it names "typo"`, nil},
		{"*Surface, name=s, type=cylinder\n", "only surfaces that list", nil},
		{"*Node\n9, 5\n*Element, type=B31\n2, 1, 2\n", "a.inp:15: the file ends with this element", nil},
		{"*Nset, nset=s\n1, 2", "a.inp:13: the file ends in the middle", []int{1, 2}},
	} {
		m, remarks := mustRead(t, brick+c.cards)
		if len(remarks.Warnings) != 1 || !strings.Contains(remarks.Warnings[0], c.want) {
			t.Errorf("got %q, want %q", remarks.Warnings, c.want)
		}
		wantNodes(t, m, "s", c.nodes...)
	}
}

func TestIncludes(t *testing.T) {
	lines := strings.SplitAfter(brick, "\n")
	m, _, err := readFiles(map[string]string{
		"a.inp":     "*Node\n*Include, input=first\n*Node, input=\"the rest\"\n*INCLUDE,INPUT=./elements",
		"first":     strings.Join(lines[1:4], ""),
		"the rest":  strings.Join(lines[4:9], ""),
		"elements":  lines[9] + "*include, input=connected\n",
		"connected": lines[10],
	})
	if err != nil || math.Abs(m.Volume()-6) > 1e-12 {
		t.Errorf("got %v", err)
	}
	doubling := map[string]string{"a.inp": "*include,input=0", "40": ""}
	for i := range 40 {
		doubling[fmt.Sprint(i)] = strings.Repeat(fmt.Sprintf("*include,input=%d\n", i+1), 2)
	}
	for want, files := range map[string]map[string]string{
		"b:2: the includes form a cycle: a.inp includes b includes a.inp": {"a.inp": "*include,input=b", "b": "\n*include,input=./a.inp"},
		"a.inp:1: cannot include b: file does not exist":                  {"a.inp": "*include,input=b"},
		"b:1: expected a finite number":                                   {"a.inp": "*node,input=b", "b": "1,x\n"},
		"too many includes":                                               doubling,
	} {
		if _, _, err := readFiles(files); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	for _, c := range [][4]string{
		{brick, "7, 1, 2, 3", "7, 1, nan, 3", `a.inp:8: expected a finite number, found "nan"`},
		{brick, "7, 1, 2, 3", "7, 1,5, 2, 0", "a.inp:8: node 7 has 4 coordinates"},
		{brick, "7, 1, 2, 3", "7 1 2 3", "a.inp:8: expected the number of a node"},
		{brick, "7, 1, 2, 3", "6, 1, 2, 3", "a.inp:8: node 6 is defined twice"},
		{brick, "7, 8\n", "7, 9\n", "a.inp:11: element 1 uses node 9, which is not defined"},
		{brick, "7, 8\n", "7,\n", "a.inp:11: element 1 does not have the 8 nodes of a C3D8R"},
		{brick, "7, 8\n", "7", "a.inp:11: the file may be cut off: element 1"},
		{brick, "C3D8R", "C3D4", "a.inp:11: element 1 does not have the 4 nodes"},
		{brick, "C3D8R", "C3D15V", "a.inp:10: the element type C3D15V is not supported; remesh with"},
		{brick, "C3D8R", "COH3D8", "a.inp:10: the element type COH3D8 is not supported"},
		{brick, "C3D8R", "CPS8", "a.inp: the mesh has no solid elements, only CPS8"},
		{brick, "type=C3D8R,", "", "a.inp:10: *ELEMENT needs TYPE="},
		{brick, "7, 8\n", "7, 8\n*Elset, elset=e\n1, 2\n", `a.inp:13: the set "e" holds element 2, which is not defined`},
		{brick, "7, 8\n", "7, 8\n*Ngen\n", "a.inp:12: *NGEN is not supported"},
		{twoBricks, "5, 8\n", "8, 5\n", "a.inp:14: GENERATE takes"},
		{twoBricks, "part=brick", "part=block", `a.inp:17: the instance "left" is of the part "block"`},
		{twoBricks, "name=left", "name=Right One", "a.inp:21: the instance \"right one\" is defined twice"},
		{twoBricks, `instance="right one"`, "instance=x", `a.inp:27: the instance "x" is not defined`},
		{twoBricks, "1, 5, 90", "1, 0, 90", "a.inp:23: the two points of the axis"},
		{twoBricks, "S4", "S7", "a.inp:32: element 1, a C3D8R, has the faces S1 to S6"},
		{twoBricks, "*End Assembly\n", "", "a.inp:16: *ASSEMBLY has no *END ASSEMBLY; the file may be cut off"},
		{twoBricks, "*End Part\n", "", "a.inp:15: *ASSEMBLY comes before the end of the *PART of line 1"},
	} {
		if _, _, err := readFiles(map[string]string{"a.inp": strings.Replace(c[0], c[1], c[2], 1)}); err == nil || !strings.HasPrefix(err.Error(), c[3]) {
			t.Errorf("got %v, want %q", err, c[3])
		}
	}
}

func TestEveryCutOffMeshIsRefused(t *testing.T) {
	for length := range len(brick) - 1 {
		if _, _, err := readFiles(map[string]string{"a.inp": brick[:length]}); err == nil {
			t.Errorf("%q was read", brick[:length])
		}
	}
}

func TestInstancesBeyondTheLimitAreRefusedBeforeTheyAreMade(t *testing.T) {
	var text strings.Builder
	text.WriteString("*Part, name=p\n*Node\n" + strings.Repeat("1,0\n", 20000) + "*End Part\n")
	for i := range 1000 {
		fmt.Fprintf(&text, "*Instance, name=%d, part=p\n*End Instance\n", i)
	}
	if _, _, err := readFiles(map[string]string{"a.inp": text.String()}); err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(twoBricks)
	f.Add("*System\n1,1,1,2,1,1\n" + brick + "*Element,type=S3,elset=s\n2,1,2,3\n*Surface,name=f\nEall\ns,SPOS\n*Nset,nset=n,elset=s\n*Include,input=b\n")
	f.Fuzz(func(t *testing.T, text string) {
		m, _, err := readFiles(map[string]string{"a.inp": text, "b": "1,2\n"})
		if err == nil {
			_, _ = m.Validate() // it may refuse, but not panic
		} else if !strings.HasPrefix(err.Error(), "a.inp:") && !strings.HasPrefix(err.Error(), "b:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
