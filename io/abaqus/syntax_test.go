package abaqus

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestAbbreviationsReadAsTheWholeWords(t *testing.T) {
	short := strings.NewReplacer(
		"*Element, type", "*Elem, t", "elset=", "els=", "*Nset, nset", "*Ns, ns", "generate", "gene", "*End Part", "*End P",
		"*Assembly, name", "*Ass, n", "*Instance, name", "*Inst, na", "part=", "p=", "*End Instance", "*EndIn", "instance=", "ins=",
		"*Surface, name", "*Surf, ty=el, na", "*End Assembly", "*End Ass\n*End",
	).Replace(twoBricks)
	m, remarks := mustRead(t, "*Head\ntitle\n"+short)
	wantAt(t, m, "picked", tensor.Vec{11, 2, 0})
	wantNodes(t, m, "right one.top", 15, 16, 17, 18)
	wantNodes(t, m, "side", 12, 13, 16, 17)
	if len(remarks.Warnings) > 0 || math.Abs(m.Volume()-12) > 1e-12 {
		t.Errorf("volume %v, %q", m.Volume(), remarks)
	}

	m, _, err := readFiles(map[string]string{
		"a.inp": "*Sys\n0,0,5\n*Node, sys=C\n1,0,0,0\n2,1,0,0\n7,2,60,0\n4,0,0,1\n*Incl, inp=b\n*Surf, na=c, ty=n\n7\n",
		"b":     "*Element, type=C3D4\n1,1,2,7,4\n",
	})
	if err != nil {
		t.Fatal(err)
	}
	wantAt(t, m, "c", tensor.Vec{1, math.Sqrt(3), 5})
}

func TestAWordAfterAStrayCommaIsAParameterUnlessASetHasItsName(t *testing.T) {
	m, _ := mustRead(t, brick+"*Nset, nset=a,\nGene\n1, 3\n*Nset, nset=gen\n8\n*Nset, nset=b,\ngen\n1, 3\n")
	wantNodes(t, m, "a", 1, 2, 3)
	wantNodes(t, m, "b", 1, 3, 8)
}

func TestNoParameterOrFieldIsPassedOverInSilence(t *testing.T) {
	for _, c := range [][3]string{
		{"nset=Nall", "systen=C", `a.inp:1: \*NODE has no parameter "SYSTEN".*"SYSTEM"`},
		{"elset=Eall", "elset=Eall,\ncolour=red", `a.inp:11: \*ELEMENT has no parameter "COLOUR"`},
		{"elset=Eall", "elset", `a.inp:10: the parameter ELSET of \*ELEMENT has no value`},
		{"7, 8\n", "7, 8\n" + strings.Repeat("*Nset, nset=s, frequency=2\n1\n", 20), `a.inp:12: \*NSET has no parameter "FREQUENCY"`},
		{"7, 8\n", "7, 8\n*Nset, nset=s, generate=no\n1, 4\n", `a.inp:12: GENERATE takes no value`},
		{"*Node,", "*System, type=C\n*Node,", `a.inp:1: \*SYSTEM has no parameter "TYPE"`},
		{"7, 8\n", "7, 8, 9, 10,\n", `a.inp:11: element 1 lists 10 nodes, and a C3D8R has 8`},
		{"4, 5, 6, 7, 8\n", "4, 5, 6,\n7, 8, 0\n", `a.inp:11: element 1 lists 9 nodes`},
		{"7, 1, 2, 3", "7, 1., 2., 3., 0.", `a.inp:8: node 7 has 4 coordinates`},
		{"7, 8\n", "7, 8\n*Surface, name=s, type=node\n1, 2, 3\n", `a.inp:13: the surface "s" takes one entry to a line`},
		{"7, 8\n", "7, 8\n*Element, type=S4\n2, 1, 2, 3\n3, 5, 6, 7, 8\n", `a.inp:13: element 2 has 3 of the 4 nodes of a S4`},
	} {
		m, remarks := mustRead(t, strings.Replace(brick, c[0], c[1], 1))
		if len(remarks.Warnings) != 1 || !regexp.MustCompile(c[2]).MatchString(remarks.Warnings[0]) || math.Abs(m.Volume()-6) > 1e-12 {
			t.Errorf("volume %v and %q, want 6 and %s", m.Volume(), remarks.Warnings, c[2])
		}
	}
	_, remarks := mustRead(t, brick+"*Surface, name=s, trim=yes\nEall\n")
	if len(remarks.Warnings) > 0 || len(remarks.Notes) != 1 || !strings.Contains(remarks.Notes[0], "TRIM of *SURFACE") {
		t.Errorf("got %q", remarks)
	}
}

func TestWhatReadsTwoWaysIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"*Node", "*Nod", "a.inp:1: *NOD is too short to tell *NODE from *NODAL THICKNESS"},
		{"*Element", "*Ele", "a.inp:10: *ELE is too short"},
		{"*Element", "*Elements", "a.inp:10: *ELEMENTS is no keyword"},
		{"*Node, ", "*Node ", "a.inp:1: *NODE needs a comma"},
		{"7, 8\n", "7, 8\n*Nset, nset=s, in=a\n", "a.inp:12: the parameter IN of *NSET is too short"},
		{"7, 8\n", "7, 8\n*Elg\n", "a.inp:12: *ELGEN is not supported"},
		{"elset=Eall", "elset=a, els=b", `a.inp:10: *ELEMENT gives ELSET twice`},
		{"6, 7, 8\n", "6, 7,\n2, 1, 2, 3, 4, 5, 6, 7, 8,\n", "a.inp:11: element 1 does not have the 8 nodes"},
		{"C3D8R", "C3D5", "a.inp:11: element 1 does not have the 5 nodes"},
	} {
		if _, _, err := readFiles(map[string]string{"a.inp": strings.Replace(brick, c[0], c[1], 1)}); err == nil || !strings.HasPrefix(err.Error(), c[2]) {
			t.Errorf("got %v, want %q", err, c[2])
		}
	}
}

func TestElementsMayBreakAfterAnyField(t *testing.T) {
	nodes, _, _ := strings.Cut(brick, "*Element")
	wrap := func(line string, at int, mark string) string {
		fields := strings.Split(line, ",")
		at = min(at, len(fields)-1)
		return strings.Join(fields[:at], ",") + mark + "\n" + strings.Join(fields[at:], ",") + "\n"
	}
	for at := 1; at <= 8; at++ {
		for _, mark := range []string{",", ""} {
			m, remarks := mustRead(t, nodes+"*Element, type=C3D8\n"+wrap("1,1,2,3,4,5,6,7,8", at, mark)+
				"*Element, type=S4R, elset=skin\n"+wrap("2,1,2,3,4", at, mark)+wrap("3,5,6,7,8", at, mark)+
				"*Element, type=B32, elset=bar\n"+wrap("4,1,2,7", at, mark))
			wantNodes(t, m, "bar", 1, 2, 7)
			faces, err := m.Faces("skin")
			if kind, _ := m.Kind("skin"); len(faces) != 2 || kind != mesh.SurfaceSet || len(remarks.Warnings) > 0 {
				t.Errorf("broken after field %d: %d faces, %v, %q", at, len(faces), err, remarks.Warnings)
			}
		}
	}
}

func TestAnEmptyPyramidIsAHole(t *testing.T) {
	// On the brick, four tetrahedra lean from the edges of its top to node 9.
	const (
		nodes = "*Node\n9, .5, 1, 4\n10, .5, -1, 5\n11, 2, 1, 5\n12, .5, 3, 5\n13, -1, 1, 5\n"
		tets  = "*Element, type=C3D4\n2, 5, 6, 9, 10\n3, 6, 7, 9, 11\n4, 7, 8, 9, 12\n5, 8, 5, 9, 13\n"
	)
	_, _, err := readFiles(map[string]string{"a.inp": brick + nodes + tets})
	if err == nil || !strings.Contains(err.Error(), "holes where pyramids belong, the first near (0.5, 1, 3)") {
		t.Errorf("got %v", err)
	}
	for name, text := range map[string]string{
		"filled":            brick + nodes + tets + "*Element, type=C3D5\n6, 5, 6, 7, 8, 9\n",
		"flat":              brick + strings.Replace(nodes, "1, 4", "1, 3", 1) + tets,
		"a tip of two tets": brick + nodes + "*Element, type=C3D4\n2, 5, 6, 7, 9\n3, 5, 7, 8, 9\n",
	} {
		if _, _, err := readFiles(map[string]string{"a.inp": text}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
