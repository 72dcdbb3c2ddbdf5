package sandbox

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

var (
	directive = regexp.MustCompile(`(?s)%([-+ #0]*)(\d{0,2})(\.\d{0,2})?(.?)`)
	quoter    = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)
)

// conversion is one directive of a format; precision includes its dot.
type conversion struct{ flags, width, precision, verb string }

// format is string.format, by the rules of C's printf.
func (s *State) format(l *lua.LState) int {
	n := 1
	return push(l, lua.LString(directive.ReplaceAllStringFunc(checkText(l, 1), func(text string) string {
		if text == "%%" {
			return "%"
		}
		parts := directive.FindStringSubmatch(text)
		c := conversion{parts[1], parts[2], parts[3], parts[4]}
		if !strings.ContainsAny(c.verb, "cdiouxXeEfgGqs") {
			s.Refuse("string.format: invalid option %q (write %%%% for a per cent sign)", text)
		}
		n++
		if n > l.GetTop() {
			s.Refuse("string.format: no value for %q", text)
		}
		return s.convert(c, n)
	})))
}

func (s *State) convert(c conversion, n int) string {
	switch c.verb {
	case "c":
		return c.pad(string([]byte{byte(checkInteger(s.L, n))}))
	case "d", "i":
		return c.sprint("d", checkInteger(s.L, n))
	case "u":
		return c.sprint("d", uint64(checkInteger(s.L, n)))
	case "o", "x", "X":
		return c.sprint(c.verb, uint64(checkInteger(s.L, n)))
	case "q":
		return `"` + quoter.Replace(checkText(s.L, n)) + `"`
	case "s":
		text := s.text(s.L.Get(n))
		if c.precision != "" {
			most, _ := strconv.Atoi(c.precision[1:]) // a bare dot means 0
			text = text[:min(most, len(text))]
		}
		return c.pad(text)
	}
	return c.float(checkNumber(s.L, n))
}

func (c conversion) float(x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		text := FormatNumber(x)
		if c.verb == "E" || c.verb == "G" {
			text = strings.ToUpper(text)
		}
		if strings.Contains(c.flags, "+") && text[0] != '-' {
			text = "+" + text
		}
		return c.pad(text)
	}
	if c.precision == "" {
		c.precision = ".6"
	}
	return c.sprint(c.verb, x)
}

func (c conversion) sprint(verb string, value any) string {
	return fmt.Sprintf("%"+c.flags+c.width+c.precision+verb, value)
}

// pad fills the width with spaces, counting bytes.
func (c conversion) pad(text string) string {
	width, _ := strconv.Atoi(c.width) // none means 0
	spaces := strings.Repeat(" ", max(width-len(text), 0))
	if strings.Contains(c.flags, "-") {
		return text + spaces
	}
	return spaces + text
}
