package fem_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestTheManualShowsTheExampleAndItsOutput(t *testing.T) {
	page := string(must(os.ReadFile("docs/how-to/go.md")))
	example := regexp.MustCompile(`(?s)func Example\(\) \{(.*?)\t// Output: (.*?)\n`).FindStringSubmatch(string(must(os.ReadFile("example_test.go"))))
	code := "```go" + strings.ReplaceAll(example[1], "\n\t", "\n") + "```"
	if !strings.Contains(page, code) || strings.Count(page, "```go") != 1 || !strings.Contains(page, "`"+example[2]+"`") {
		t.Errorf("the page should give the output %q, and no code but\n%s", example[2], code)
	}
}
