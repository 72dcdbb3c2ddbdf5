package manual

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var project = os.DirFS("../../..")

func read(t *testing.T, file string) string {
	t.Helper()
	data, err := fs.ReadFile(project, file)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func glob(t *testing.T, patterns ...string) []string {
	t.Helper()
	var files []string
	for _, pattern := range patterns {
		found, err := fs.Glob(project, pattern)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, found...)
	}
	if len(files) == 0 {
		t.Fatalf("nothing matches %v", patterns)
	}
	return files
}

func pages(t *testing.T) []string { return glob(t, "README.md", "docs/*.md", "docs/*/*.md") }

var (
	fence       = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```")
	inlineCode  = regexp.MustCompile("`[^`\n]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors lists a page's headings as GitHub names them.
func anchors(page string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(fence.ReplaceAllString(page, ""), -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return names
}

func TestRelativeLinksResolve(t *testing.T) {
	for _, page := range pages(t) {
		prose := inlineCode.ReplaceAllString(fence.ReplaceAllString(read(t, page), ""), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			if strings.Contains(match[1], "://") {
				continue
			}
			target := page
			file, anchor, _ := strings.Cut(match[1], "#")
			if file != "" {
				target = path.Join(path.Dir(page), file)
			}
			if _, err := fs.Stat(project, target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchors(read(t, target)), anchor) {
				t.Errorf("%s: %s has no heading #%s", page, target, anchor)
			}
		}
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	_, table, _ := strings.Cut(read(t, "README.md"), "## Manual")
	for _, page := range pages(t)[1:] {
		if !strings.Contains(table, "]("+page+")") {
			t.Errorf("the README's table lacks %s", page)
		}
	}
}

func TestEveryPageIsOfOneKind(t *testing.T) {
	kinds := []string{"docs/tutorials", "docs/how-to", "docs/theory", "docs/reference"}
	err := fs.WalkDir(project, "docs", func(file string, _ fs.DirEntry, err error) error {
		if path.Ext(file) == ".md" && file != "docs/architecture.md" && !slices.Contains(kinds, path.Dir(file)) {
			t.Errorf("%s is in none of %v", file, kinds)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryPictureIsShown(t *testing.T) {
	shown := map[string]bool{}
	for _, page := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			shown[path.Join(path.Dir(page), match[1])] = true
		}
	}
	for _, picture := range glob(t, "docs/pictures/*.png") {
		if !shown[picture] {
			t.Errorf("no page shows %s", picture)
		}
	}
}

func TestEveryExportedPackageHasARunnableExample(t *testing.T) {
	var (
		program  = regexp.MustCompile(`(?m)^package main$`)
		runnable = regexp.MustCompile(`(?ms)^func Example.*?// Output:`)
	)
	exported, shown := map[string]bool{}, map[string]bool{}
	for _, file := range glob(t, "*/*.go", "*/*/*.go", "*/*/*/*.go") {
		switch folder := path.Dir(file); {
		case slices.Contains(strings.Split(folder, "/"), "internal"):
		case strings.HasSuffix(file, "_test.go"):
			shown[folder] = shown[folder] || runnable.MatchString(read(t, file))
		case !program.MatchString(read(t, file)):
			exported[folder] = true
		}
	}
	if !exported["tensor"] {
		t.Fatal("the packages were not found")
	}
	for folder := range exported {
		if !shown[folder] {
			t.Errorf("%s has no Example with an Output", folder)
		}
	}
}
