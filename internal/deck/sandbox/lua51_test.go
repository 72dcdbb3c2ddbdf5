package sandbox

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// eachProgram visits the programs in testdata, in which "--> text" is a line that Lua 5.1 prints.
func eachProgram(t *testing.T, output func(t *testing.T, path string) string) {
	paths, err := filepath.Glob("testdata/*.lua")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no programs: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			source, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			printed := strings.Split(strings.TrimSuffix(output(t, path), "\n"), "\n")
			for i, line := range strings.Split(string(source), "\n") {
				for _, want := range strings.Split(line, "-->")[1:] {
					if len(printed) == 0 {
						t.Fatalf("%s:%d printed nothing", path, i+1)
					}
					if words(printed[0]) != words(want) {
						t.Errorf("%s:%d printed %q, want %q", path, i+1, words(printed[0]), words(want))
					}
					printed = printed[1:]
				}
			}
			if len(printed) > 0 {
				t.Errorf("printed also %q", printed)
			}
		})
	}
}

func ourOutput(t *testing.T, path string) string {
	out, err := runFile(t.Context(), path)
	if err != nil {
		t.Error(err)
	}
	return out
}

func TestProgramsRunAsInLua51(t *testing.T) { eachProgram(t, ourOutput) }

// theirOutput runs a program in the C interpreter.
func theirOutput(t *testing.T, path string) string {
	program, err := exec.LookPath("lua5.1")
	if err != nil {
		t.Skip("needs Debian's lua5.1")
	}
	out, err := exec.CommandContext(t.Context(), program, path).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out[max(0, len(out)-1000):])
	}
	return string(out)
}

func TestAgainstTheCInterpreter(t *testing.T) { eachProgram(t, theirOutput) }
