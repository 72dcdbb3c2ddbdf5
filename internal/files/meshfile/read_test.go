package meshfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/fem/mesh"
)

const tetrahedron = `$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
4
1 0 0 0
2 1 0 0
3 0 1 0
4 0 0 1
$EndNodes
$Elements
1
1 4 0 1 2 3 4
$EndElements
`

type remarks []string

func (r *remarks) Note(message string) { *r = append(*r, message) }
func (r *remarks) Warn(message string) { *r = append(*r, "warning: "+message) }

func read(path string) (*mesh.Mesh, []string, error) {
	var heard remarks
	m, err := Read(path, &heard)
	return m, heard, err
}

func TestUnconnectedBodiesDrawAWarning(t *testing.T) {
	const (
		nodes    = "5 5 0 0\n6 6 0 0\n7 5 1 0\n8 5 0 1\n"
		elements = "*element,type=c3d4\n1,1,2,3,4\n2,5,6,7,8\n"
	)
	inp := "*node\n" + strings.ReplaceAll("1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n"+nodes, " ", ",") + elements
	msh := strings.NewReplacer("$Nodes\n4\n", "$Nodes\n8\n"+nodes, "$Elements\n1\n", "$Elements\n2\n2 4 0 5 6 7 8\n").Replace(tetrahedron)
	for cure, content := range map[string]string{"merge the nodes": inp, "Coherence": msh} {
		_, heard, err := read(save(t, "a.msh", content))
		if err != nil || len(heard) != 1 || !strings.HasPrefix(heard[0], "warning: ") ||
			!strings.Contains(heard[0], "2 unconnected bodies") || !strings.Contains(heard[0], cure) {
			t.Errorf("%v, %q", err, heard)
		}
	}
}

func save(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestGmshIsKnownByContentOrExtension(t *testing.T) {
	for name, content := range map[string]string{
		"a.msh":        tetrahedron,
		"misnamed.inp": "\ufeff" + strings.ReplaceAll(tetrahedron, "\n", "\r\n"),
		"capitals":     strings.ToUpper("$Comments\n$EndComments\n" + tetrahedron),
		"old Mac":      strings.ReplaceAll(tetrahedron, "\n", "\r"),
		"utf16":        "\xff\xfe" + strings.Join(strings.Split(tetrahedron, ""), "\x00") + "\x00",
		"long.MSH":     "$Notes\n" + strings.Repeat("text\n", headBytes) + "$EndNotes\n" + tetrahedron,
	} {
		m, notes, err := read(save(t, name, content))
		if err != nil || m.NumElements() != 1 || len(notes) > 0 {
			t.Errorf("%s: %v, notes %q", name, err, notes)
		}
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"a.msh", " \n", "empty"},
		{"a.msh.gz", "\x1f\x8b\x08", "unpack"},
		{"a.cae", "data", "input file"},
		{"a.msh", `(0 "grid")`, "Fluent"},
		{"a.geo", "Box(1) = {0, 0, 0, 1, 1, 1};", "gmsh -3"},
		{"a.vtk", "# vtk DataFile", "not known"},
	} {
		path := save(t, c.name, c.content)
		_, _, err := read(path)
		for _, want := range []string{path, c.want, "Gmsh .msh 2.2 and 4.1"} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", c.name, err, want)
			}
		}
	}
}

func TestUnreadablePathsAreNamedOnce(t *testing.T) {
	folder := t.TempDir()
	if _, _, err := read(filepath.Join(folder, "absent.msh")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	if _, _, err := read(folder); err == nil || strings.Count(err.Error(), folder) != 1 {
		t.Errorf("got %v", err)
	}
}

func TestEmptyGroupsAreNoted(t *testing.T) {
	_, notes, err := read(save(t, "a.msh", tetrahedron+"$PhysicalNames\n1\n2 1 \"wall\"\n$EndPhysicalNames\n"))
	if err != nil || len(notes) != 1 || !strings.Contains(notes[0], `"wall"`) {
		t.Errorf("%v, notes %q", err, notes)
	}
}

func TestSharedNumbersAreNoted(t *testing.T) {
	content := strings.Replace(tetrahedron, "$Elements\n1\n", "$Elements\n3\n2 2 1 7 1 2 3\n3 15 1 7 4\n", 1)
	_, notes, err := read(save(t, "a.msh", content))
	if err != nil || len(notes) != 1 || !strings.Contains(notes[0], `"7" means "surface 7", not "point 7"`) {
		t.Errorf("%v, notes %q", err, notes)
	}
}

func TestAFilesOwnAllIsNotCalledEmpty(t *testing.T) {
	content := strings.Replace(tetrahedron, "$Elements\n1\n", "$Elements\n2\n2 2 1 7 1 2 3\n", 1)
	_, notes, err := read(save(t, "a.msh", content+"$PhysicalNames\n1\n2 7 \"all\"\n$EndPhysicalNames\n"))
	if err != nil || len(notes) > 0 {
		t.Errorf("%v, notes %q", err, notes)
	}
}
