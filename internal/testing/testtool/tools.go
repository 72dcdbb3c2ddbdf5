// Package testtool lets tests consult independent programs: Gmsh to make meshes, VTK to read
// results, and Chromium to load reports. A test that needs one that is absent is skipped, with the reason.
package testtool

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// RunGmsh runs a .geo script with the given arguments, such as "-3", "-o", "part.msh".
// It works in a new temporary folder, which it returns.
func RunGmsh(tb testing.TB, script string, args ...string) string {
	tb.Helper()
	path, err := exec.LookPath("gmsh")
	if err != nil {
		tb.Skipf("needs Gmsh (Debian's gmsh): %v", err)
	}
	cmd := exec.Command(path, append([]string{"script.geo"}, args...)...)
	cmd.Dir = tb.TempDir()
	if err := os.WriteFile(filepath.Join(cmd.Dir, "script.geo"), []byte(script+"\n"), 0o600); err != nil {
		tb.Fatal(err)
	}
	if output, err := cmd.CombinedOutput(); err != nil {
		tb.Fatalf("gmsh: %v\n%s", err, output)
	}
	return cmd.Dir
}
