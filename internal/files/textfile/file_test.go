package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLocateTakesNamesFromOtherSystems(t *testing.T) {
	folder := t.TempDir()
	want := filepath.Join(folder, "My Meshes", "Böschung.msh")
	if err := os.Mkdir(filepath.Dir(want), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(want, []byte("12345"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{want, "My Meshes/Böschung.msh", `.\my meshes\BÖSCHUNG.MSH`, "My Meshes/Bo\u0308schung.msh"} {
		if data, err := Load(Locate(folder, name), 1); string(data) != "12345" {
			t.Errorf("%s: %q, %v", name, data, err)
		}
	}
	if got := Locate(folder, "absent"); got != filepath.Join(folder, "absent") {
		t.Errorf("got %s", got)
	}
	if _, err := load(want, 4); err == nil || !strings.Contains(err.Error(), "too large for this machine's memory") {
		t.Errorf("got %v", err)
	}
}
