package gmsh_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"example.com/fem/io/gmsh"
	"example.com/fem/mesh"
)

// A unit cube under a pyramid of height 3, in two groups and so listed twice; a stray node; sparse numbers.
const house2 = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
2 1 "floor"
3 1 "Béton armé"
3 2 "roof"
$EndPhysicalNames
$Nodes
10
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 0 0 1
6 1 0 1
7 1 1 1
8 0 1 1
3000000000 0.5 5e-1 +4.0
10 9 9 9
$EndNodes
$Elements
5
1 15 0 10
2 3 2 -1 1 1 2 3 4
3 5 2 1 1 1 2 3 4 5 6 7 8
4 7 4 1 2 1 3 5 6 7 8 3000000000
5 7 1 2 5 6 7 8 3000000000
$EndElements
`

const tetrahedron4 = `$MeshFormat
4.1 0 8
$EndMeshFormat
$Entities
1 1 1 1
1 0 0 1 1 1
1 0 0 0 1 0 0 1 1 0
1 0 0 0 1 1 0 1 -1 0
1 0 0 0 1 1 1 1 1 1 -1
$EndEntities
$Nodes
1 4 1 4
3 1 0 4
1
2
3
4
0 0 0
1 0 0
0 1 0
0 0 6
$EndNodes
$Elements
4 4 1 4
0 1 15 1
1 4
1 1 1 1
2 1 2
2 1 2 1
3 1 2 3
3 1 4 1
4 1 2 3 4
$EndElements
`

// binaryTetrahedron returns a file with a tetrahedron of volume 1 in group 5.
func binaryTetrahedron(version string, order binary.AppendByteOrder, sizeBytes int) string {
	layout := "i1 |\n$EndMeshFormat\n$Entities\n| s0 s0 s0 s1 i1 f0 f0 f0 f1 f1 f6 s1 i-5 s0 |\n$EndEntities\n$Nodes\n| " +
		"s1 s4 s1 s4 i3 i1 i0 s4 s1 s2 s3 s4 f0 f0 f0 f1 f0 f0 f0 f1 f0 f0 f0 f6 |\n$EndNodes\n$Elements\n| " +
		"s1 s1 s1 s1 i3 i1 i4 s1 s1 s1 s2 s3 s4 |\n$EndElements\n|"
	if version == "2.2" {
		layout = "i1 |\n$EndMeshFormat\n$Nodes\n4\n| i1 f0 f0 f0 i2 f1 f0 f0 i3 f0 f1 f0 i4 f0 f0 f6 |\n$EndNodes\n$Elements\n1\n| " +
			"i4 i1 i2 i1 i5 i1 i1 i2 i3 i4 |\n$EndElements\n|"
	}
	file := fmt.Appendf(nil, "$MeshFormat\n%s 1 %d\n", version, sizeBytes)
	for item := range strings.SplitSeq(layout, " ") {
		var n int
		_, _ = fmt.Sscan(item[1:], &n)
		switch {
		case item[0] == '|':
			file = append(file, strings.Trim(item, "|")...)
		case item[0] == 'f':
			file = order.AppendUint64(file, math.Float64bits(float64(n)))
		case item[0] == 's' && sizeBytes == 8:
			file = order.AppendUint64(file, uint64(n))
		default:
			file = order.AppendUint32(file, uint32(n))
		}
	}
	return string(file)
}

func binaryFiles() (files []string) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		files = append(files, binaryTetrahedron("2.2", order, 8), binaryTetrahedron("4.1", order, 8), binaryTetrahedron("4.1", order, 4))
	}
	return files
}

func mustRead(tb testing.TB, file string) *mesh.Mesh {
	tb.Helper()
	m, err := gmsh.Read(strings.NewReader(file), "a.msh")
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func checkRefused(t *testing.T, file, want string) {
	t.Helper()
	if _, err := gmsh.Read(strings.NewReader(file), "a.msh"); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func checkSetNames(t *testing.T, m *mesh.Mesh, want ...string) {
	t.Helper()
	got := slices.DeleteFunc(slices.Sorted(slices.Values(m.Sets())), func(name string) bool { return name == "all" })
	if !slices.Equal(got, want) {
		t.Errorf("the sets are %q, want %q", got, want)
	}
}

func checkNodes(t *testing.T, m *mesh.Mesh, set string, want ...int) {
	t.Helper()
	nodes, err := m.NodeSet(set)
	var got []int
	for _, n := range nodes {
		got = append(got, m.NodeID(n))
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		t.Errorf("%s has the nodes %v, %v; want %v", set, got, err, want)
	}
}

func TestHarmlessVariantsGiveTheSameMesh(t *testing.T) {
	wide := func(text string) string {
		units := []byte{0xff, 0xfe}
		for _, unit := range utf16.Encode([]rune(text)) {
			units = binary.LittleEndian.AppendUint16(units, unit)
		}
		return string(units)
	}
	returns := strings.ReplaceAll(house2, "\n", "\r")
	from, to := strings.Index(house2, "$Phys"), strings.Index(house2, "$Nodes")
	for name, file := range map[string]string{
		"plain":            house2,
		"CRLF":             strings.ReplaceAll(house2, "\n", "\r\n"),
		"byte-order mark":  "\ufeff" + house2,
		"UTF-16":           wide(house2),
		"UTF-16 with CR":   wide(returns),
		"CR and a last LF": returns + "\n",
		"Windows-1252":     strings.ReplaceAll(house2, "é", "\xe9"),
		"blanks":           strings.ReplaceAll(house2, "\n", " \t\n\n  "),
		"no last line end": strings.TrimSpace(house2),
		"names last":       house2[:from] + house2[to:] + house2[from:to],
		"unknown sections": "$Comments\n$Nodes\n$EndCommentsNot\n$EndComments\nloose text\n" + house2 + "$Periodic\n0\n$EndPeriodic\n",
	} {
		t.Run(name, func(t *testing.T) {
			m := mustRead(t, file)
			if m.NumElements() != 2 || len(m.Nodes()) != 9 || math.Abs(m.Volume()-2) > 1e-12 {
				t.Errorf("%d elements, %d nodes, volume %v", m.NumElements(), len(m.Nodes()), m.Volume())
			}
			checkSetNames(t, m, "Béton armé", "floor", "roof")
			checkNodes(t, m, "floor", 1, 2, 3, 4)
			checkNodes(t, m, "roof", 5, 6, 7, 8, 3000000000)
			if region, err := m.Region("Béton armé"); len(region) != 2 {
				t.Errorf("the region is %v, %v", region, err)
			}
		})
	}
}

func TestBinaryFilesOfOtherMachines(t *testing.T) {
	for i, file := range binaryFiles() {
		m := mustRead(t, file)
		if region, err := m.Region("5"); len(region) != 1 || math.Abs(m.Volume()-1) > 1e-12 {
			t.Errorf("file %d: region %v, %v; volume %v", i, region, err, m.Volume())
		}
	}
}

func TestGroupsThatShareATagStayApart(t *testing.T) {
	m := mustRead(t, tetrahedron4)
	checkNodes(t, m, "1", 1, 2, 3)
	checkNodes(t, m, "point 1", 4)
	checkNodes(t, m, "curve 1", 1, 2)
	checkNodes(t, m, "surface 1", 1, 2, 3)
	checkNodes(t, m, "volume 1", 1, 2, 3, 4)
	if region, err := m.Region("1"); len(region) != 1 {
		t.Errorf("region 1 is %v, %v", region, err)
	}
	if faces, err := m.Faces("1"); len(faces) != 1 {
		t.Errorf("surface 1 is %v, %v", faces, err)
	}
}

func TestANameGivenTwiceMeansBothGroups(t *testing.T) {
	m := mustRead(t, tetrahedron4+"$PhysicalNames\n2\n2 1 \"held\"\n0 1 \"held\"\n$EndPhysicalNames\n")
	checkNodes(t, m, "held", 1, 2, 3, 4)
	checkNodes(t, m, "surface held", 1, 2, 3)
}

func TestANameOutranksANumber(t *testing.T) {
	m := mustRead(t, strings.Replace(house2, "3 1 \"Béton armé\"\n3 2 \"roof\"", "2 9 \"volume 1\"\n3 2 \"1\"", 1))
	checkNodes(t, m, "1", 5, 6, 7, 8, 3000000000)
	checkNodes(t, m, "volume 1'", 1, 2, 3, 4, 5, 6, 7, 8, 3000000000)
}

func TestNeperNodeSetsAreRead(t *testing.T) {
	m := mustRead(t, house2+"$NSets\n2\nx0\n4\n1\n4\n5\n8\nnone\n0\n$EndNSets\n")
	checkSetNames(t, m, "Béton armé", "floor", "none", "roof", "x0")
	checkNodes(t, m, "x0", 1, 4, 5, 8)
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	binary2, binary4 := binaryFiles()[0], binaryFiles()[1]
	for _, c := range []struct{ file, old, new, want string }{
		{house2, house2, "", "a.msh: not a Gmsh mesh"},
		{house2, house2, "\x00\x00\xfe\xff\x00\x00\x00$", "a.msh: the text is UTF-32"},
		{house2, "2.2 0", "3.0 0", "a.msh:2: Gmsh format 3.0 is not supported"},
		{house2, "2.2 0", "2.2 1", "no binary 1"},
		{house2, "2.2 0", "2.2 2", "a.msh:2: the file type is 2"},
		{house2, "MeshFormat", "Other", "a.msh:10: $MeshFormat must come before $Nodes"},
		{house2, "2 1 \"floor", "4 1 \"floor", "a.msh:6: expected a dimension"},
		{house2, "$Nodes\n10", "$Nodes\n11", "a.msh:22: $Nodes holds fewer entries"},
		{house2, "$Nodes\n10", "$Nodes\n9", "a.msh:21: $Nodes does not hold the number"},
		{house2, "$Nodes\n10", "$Nodes\n999999999999", "a.msh:11: $Nodes announces 999999999999 entries, more than"},
		{house2, "$Nodes\n10", "$Nodes\n99999999999999999999", "a.msh:11: expected a whole number"},
		{house2, "$Nodes\n10", "$Nodes\n-1", "a.msh:11: $Nodes announces -1"},
		{house2, "$EndNodes\n", "", `a.msh:22: expected $EndNodes, found "$Elements"`},
		{house2, "7 1 1 1", "7 1 nan 1", "a.msh:18: node 7 has the coordinate NaN"},
		{house2, "7 1 1 1", "7 1 1e999 1", "a.msh:18: node 7 has the coordinate +Inf"},
		{house2, "7 1 1 1", "7 1 1,5 1", `a.msh:18: expected a number in $Nodes, found "1,5"`},
		{house2, "7 1 1 1", "7 1 1", "a.msh:18: node 7 has the wrong number"},
		{house2, "7 1 1 1", "6 1 1 1", "a.msh:18: node 6"},
		{house2, "4 5 6 7 8\n", "4 5 6 7\n", "a.msh:27: element 3 does not have the 8 nodes"},
		{house2, "4 5 6 7 8\n", "4 5 6 7 99\n", "a.msh:27: element 3 uses node 99"},
		{house2, "1 1 2 3 4\n", "1 1 2 3 99\n", "a.msh:26: element 2 uses node 99"},
		{house2, "3 5 2", "3 92 2", "a.msh:27: element type 92 (of order 3 or more)"},
		{house2, "3 5 2", "3 -5 2", "a.msh:27: element type -5 (unknown)"},
		{house2, "$EndElements\n", "$EndElements\n$NodeData\n1\n", "a.msh:31: $NodeData has no $EndNodeData"},
		{tetrahedron4, "1 4 1 4\n3", "1 5 1 4\n3", "a.msh:12: $Nodes announces 5 entries, but its blocks hold 4"},
		{tetrahedron4, "0 1 0\n0 0 6", "0 1 0 7\n0 0 6", "a.msh:20: node 3 has the wrong number"},
		{tetrahedron4, "3 1 4 1\n", "2 1 4 1\n", "a.msh:31: a surface holds the elements of a volume"},
		{binary2, "$Nodes\n4", "$Nodes\n5", "a.msh: byte 161: $Nodes holds fewer entries"},
		{binary2, "$Elements\n1", "$Elements\n0", "a.msh: byte 184: $Elements does not hold the number"},
		{binary4, "4.1 1 8", "4.1 1 2", "a.msh:2: binary data of size 2"},
		{binary4, "$Nodes\n\x01\x00\x00\x00\x00", "$Nodes\n\x01\x00\x00\x00\x01", "announces 4294967297 entries"},
	} {
		checkRefused(t, strings.ReplaceAll(c.file, c.old, c.new), c.want)
	}
}

func TestEveryCutOffFileIsRefused(t *testing.T) {
	for _, file := range append(binaryFiles(), house2, tetrahedron4) {
		for length := len("$MeshFormat"); length < len(file)-1; length++ {
			checkRefused(t, file[:length], "cut off")
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, file := range append(binaryFiles(), house2, tetrahedron4) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		m, err := gmsh.Read(strings.NewReader(file), "a.msh")
		if err != nil && !strings.HasPrefix(err.Error(), "a.msh:") {
			t.Errorf("the error does not name the file: %v", err)
		}
		if err == nil && m.NumElements() == 0 {
			t.Error("a mesh without elements was accepted")
		}
		if err == nil {
			_, _ = m.Validate() // it may refuse, but not panic
		}
	})
}
