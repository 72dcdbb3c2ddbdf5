package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/fem/internal/base/memory"
)

// Load returns the bytes of a file whose reader needs up to growth times its size in memory.
// An error gives the cause, and leaves naming the file to the caller.
func Load(path string, growth int) ([]byte, error) {
	data, err := load(path, memory.Limit()/int64(growth))
	if detailed, ok := errors.AsType[*fs.PathError](err); ok {
		err = detailed.Err
	}
	return data, err
}

func load(path string, most int64) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.Mode()&fs.ModeDevice != 0 {
		return nil, errors.New("this is a device, not a file")
	}
	if info.Size() <= most {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }() // it is only read
		content := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
		if n, err := content.ReadFrom(io.LimitReader(file, most+1)); err != nil || n <= most { // a pipe has no size
			return content.Bytes(), err
		}
	}
	return nil, fmt.Errorf("the file is too large for this machine's memory, which can read %d MB of its kind", most/1e6)
}

// MostNumbers returns how many numbers the groups, ranges and copies in files of
// that many bytes may expand to. A few words can ask for more than any memory holds.
func MostNumbers(fileBytes int64) int64 {
	const free, perFileByte, bytesPerNumber = 50_000_000, 16, 40
	return min(free+perFileByte*fileBytes, memory.Limit()/bytesPerNumber)
}

// Fold returns the same text for names that differ only in letter case, or in how their accents are stored.
func Fold(name string) string { return strings.ToLower(strings.ToUpper(norm.NFC.String(name))) }

// Locate returns the path of a file that is named from a folder. If there is none, it tries the name as
// Windows and macOS would take it: with backslashes, and each part the only match under Fold.
func Locate(folder, name string) string {
	exact := name
	if !filepath.IsAbs(name) {
		exact = filepath.Join(folder, name)
	}
	if _, err := os.Stat(exact); !errors.Is(err, fs.ErrNotExist) || filepath.IsAbs(name) {
		return exact
	}
	path := filepath.Clean(folder)
	for part := range strings.FieldsFuncSeq(name, func(r rune) bool { return r == '/' || r == '\\' }) {
		if _, err := os.Stat(filepath.Join(path, part)); err != nil {
			part = onlyMatch(path, part)
			if part == "" {
				return exact
			}
		}
		path = filepath.Join(path, part)
	}
	return path
}

func onlyMatch(folder, name string) (match string) {
	entries, _ := os.ReadDir(folder) // what cannot be listed has no match
	name = Fold(name)
	for _, entry := range entries {
		if Fold(entry.Name()) != name {
			continue
		}
		if match != "" {
			return ""
		}
		match = entry.Name()
	}
	return match
}
