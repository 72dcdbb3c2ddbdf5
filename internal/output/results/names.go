package results

import (
	"fmt"
	"path"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const (
	summaryName = "summary.json"
	logName     = "run.log"
	reportName  = "report.html"

	// longestName leaves room for a step's suffix in the 255 bytes that file systems allow.
	longestName = 200
)

var (
	modelFile     = regexp.MustCompile(`^(?:(.+)\.(?:pvd|csv)|(.+)_[0-9]{4,}(?:_mechanism)?\.(?:p?vtu|pieces))$`)
	windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\.|$)`)
)

// Names keeps the files of a run apart. Its rules are those of the strictest
// system, so that a deck and its results can move between systems.
type Names struct {
	models map[string]string // by folded name
	files  map[string]string // the deck's own files, by folded name
	rivals map[string]string // the same, by the folded name of a model that would overwrite them
}

// NewNames returns the names of a run that has no model and no file yet.
func NewNames() Names {
	return Names{models: map[string]string{}, files: map[string]string{}, rivals: map[string]string{}}
}

// fold maps names that macOS or Windows takes for one file to one string.
func fold(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// owner returns the folded name of the model that would write the folded file.
func owner(file string) string {
	top, _, _ := strings.Cut(file, "/")
	if match := modelFile.FindStringSubmatch(top); match != nil {
		return match[1] + match[2]
	}
	return ""
}

// AddModel sets aside the files of a model.
func (n Names) AddModel(name string) error {
	if fault := segmentFault(name); fault != "" {
		return refuse("the model name %q cannot name files: %s", name, fault)
	}
	key := fold(name)
	if other, taken := n.models[key]; taken {
		return refuse("the model name %q would share its files with the earlier model %q", name, other)
	}
	if file, taken := n.rivals[key]; taken {
		return refuse("the model name %q would overwrite %q, which the deck wrote", name, file)
	}
	n.models[key] = name
	return nil
}

// AddFile sets aside a file of the deck's own, and returns its clean path.
func (n Names) AddFile(name string) (string, error) {
	clean := path.Clean(strings.ReplaceAll(name, `\`, "/"))
	if path.IsAbs(clean) || clean == ".." || strings.HasPrefix(clean, "../") {
		return "", refuse("the file %q lies outside the results folder", name)
	}
	for segment := range strings.SplitSeq(clean, "/") {
		if fault := segmentFault(segment); fault != "" {
			return "", refuse("%q cannot name a file: %s", name, fault)
		}
	}
	key := fold(clean)
	if top, _, _ := strings.Cut(key, "/"); top == summaryName || top == logName || top == reportName || top == checkpointFolder {
		return "", refuse("the name %q is kept for the run's own file; choose another", name)
	}
	if model, taken := n.models[owner(key)]; taken {
		return "", refuse("the name %q is kept for the results of the model %q; choose another", name, model)
	}
	if other, taken := n.files[key]; taken && other != clean {
		return "", refuse("%q and %q are one file on macOS and Windows; choose another name", name, other)
	}
	n.files[key], n.rivals[owner(key)] = clean, clean
	return clean, nil
}

// segmentFault says why s cannot be one part of a path, or returns "".
func segmentFault(s string) string {
	const forbidden = `/\:*?"<>|`
	switch {
	case strings.Trim(s, ". ") == "":
		return "it is empty"
	case len(s) > longestName:
		return fmt.Sprintf("it is longer than %d bytes", longestName)
	case !utf8.ValidString(s) || strings.ContainsFunc(s, unicode.IsControl):
		return "it holds characters that are not text"
	case strings.ContainsAny(s, forbidden):
		return "it holds one of " + forbidden
	case strings.TrimRight(s, ". ") != s:
		return "it ends in a dot or a space"
	case windowsDevice.MatchString(s):
		return "it names a device on Windows"
	case strings.HasPrefix(fold(s), privatePrefix):
		return "names that begin with " + privatePrefix + " are fem's own"
	}
	return ""
}
