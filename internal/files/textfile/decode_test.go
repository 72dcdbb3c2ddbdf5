package textfile

import (
	"strings"
	"testing"
)

func TestDecodeGivesUTF8(t *testing.T) {
	for name, c := range map[string]struct{ data, want string }{
		"empty":                  {"", ""},
		"UTF-8":                  {"φ = 30°\n", "φ = 30°\n"},
		"every line end":         {"a\r\nb\rc\n\r\r\nd\r", "a\nb\nc\n\n\nd\n"},
		"Windows-1252 after CR":  {"Béton\r30\xb0", "Béton\n30°"},
		"UTF-8 with a mark":      {"\xef\xbb\xbfa", "a"},
		"UTF-16LE":               {"\xff\xfea\x00\xc6\x03\x35\xd8\x0e\xdf", "aφ\U0001d70e"},
		"UTF-16BE":               {"\xfe\xff\x00a\x03\xc6", "aφ"},
		"UTF-16LE with no mark":  {"a\x00\xb0\x00", "a°"},
		"UTF-16BE with no mark":  {"\x00a\x00\xb0", "a°"},
		"Windows-1252":           {"30\xb0 \x80 B\xe9ton", "30° € Béton"},
		"one Windows-1252 line":  {"Béton\n30\xb0\n", "Béton\n30°\n"},
		"nothing but the marker": {"\xff\xfe", ""},
	} {
		if got, err := Decode([]byte(c.data)); err != nil || string(got) != c.want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c.want)
		}
	}
}

func TestDecodeRefusesWhatIsNotText(t *testing.T) {
	for data, want := range map[string]string{
		"ab\ncd\x00":                    "line 2 holds a zero byte",
		"ab\rcd\x00":                    "line 2 holds a zero byte",
		"\xff\xfe\r\x00\x35\xd8":        "line 2 is not valid UTF-16",
		"\xff\xfea\x00b":                "cut off",
		"\xff\xfe\n\x00\x35\xd8":        "line 2 is not valid UTF-16",
		"\xff\xfe\x00\x00a\x00\x00\x00": "UTF-32",
	} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}
