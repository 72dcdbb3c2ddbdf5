//go:build unix

package meshfile

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
)

func piped(t *testing.T, content string) string {
	t.Helper()
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = reader.Close() })
	_, err = writer.WriteString(content)
	if err := errors.Join(err, writer.Close()); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("/dev/fd/%d", reader.Fd())
}

func TestOnlyGmshIsReadFromAPipe(t *testing.T) {
	if _, _, err := read(piped(t, tetrahedron)); err != nil {
		t.Error(err)
	}
	if _, _, err := read(piped(t, "*node\n1,0,0,0\n")); err == nil || !strings.Contains(err.Error(), "from a pipe") {
		t.Errorf("got %v", err)
	}
}
