package gmsh

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
)

// A scanner reads the numbers of a file, as text or as binary. It remembers its first error:
// later reads give zero, so a caller need only test for failure in its loops.
type scanner struct {
	name      string // of the file
	data      []byte
	next      int              // offset of the first byte not yet read
	last      int              // offset of the last item read, where errors point
	section   string           // the one being read, without its $
	order     binary.ByteOrder // nil in a text file
	sizeBytes int              // the width of size_t in a binary file
	err       error
}

func (s *scanner) ok() bool { return s.err == nil }

func (s *scanner) fail(format string, args ...any) { s.failAt(s.last, format, args...) }

// failAt records an error at an offset. Lines are counted only now, to keep reading fast.
func (s *scanner) failAt(offset int, format string, args ...any) {
	if s.err != nil {
		return
	}
	cause := fmt.Errorf(format, args...)
	if s.order != nil {
		s.err = fmt.Errorf("%s: byte %d: %w", s.name, offset, cause)
	} else {
		s.err = fmt.Errorf("%s:%d: %w", s.name, 1+bytes.Count(s.data[:offset], []byte{'\n'}), cause)
	}
	s.next = len(s.data)
}

func (s *scanner) failCutOff() {
	if s.ok() {
		s.failAt(max(0, len(s.data)-1), "the file is cut off: it ends inside $%s", s.section)
	}
}

// failExpected explains why word is not what the format has at its place.
func (s *scanner) failExpected(what string, word []byte) {
	switch {
	case len(word) > 0 && word[0] == '$' && s.next < len(s.data):
		s.fail("$%s holds fewer entries than it announces: found %.40q in place of %s", s.section, word, what)
	case s.next == len(s.data):
		s.failCutOff()
	default:
		s.fail("expected %s in $%s, found %.40q", what, s.section, word)
	}
}

func isBlank(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }

// word returns the next run of characters between blanks; it is empty at the end of the file.
func (s *scanner) word() []byte {
	data, i := s.data, s.next
	for i < len(data) && isBlank(data[i]) {
		i++
	}
	start := i
	for i < len(data) && !isBlank(data[i]) {
		i++
	}
	s.last, s.next = start, i
	return data[start:i]
}

// restOfLine returns what is left of the line, trimmed, and moves to the start of the next.
func (s *scanner) restOfLine() []byte {
	line, rest, _ := bytes.Cut(s.data[s.next:], []byte{'\n'})
	s.next = len(s.data) - len(rest)
	return bytes.TrimSpace(line)
}

// endsRecord reports whether a line of text ends here, as it does after a node or an
// element with the right number of values. Binary records have no such mark.
func (s *scanner) endsRecord() bool { return s.order != nil || len(s.restOfLine()) == 0 }

// textInt reads a whole number that is written as text in binary files too.
func (s *scanner) textInt() int {
	word := s.word()
	digits := word
	if len(word) > 0 && (word[0] == '-' || word[0] == '+') {
		digits = word[1:]
	}
	n, valid := 0, len(digits) > 0
	for _, c := range digits {
		if c < '0' || c > '9' || n >= math.MaxInt/10 {
			valid = false
			break
		}
		n = 10*n + int(c-'0')
	}
	if !valid || s.next == len(s.data) { // no whole file ends with a number
		s.failExpected("a whole number", word)
		return 0
	}
	if word[0] == '-' {
		return -n
	}
	return n
}

// bits reads a binary value of 4 or 8 bytes.
func (s *scanner) bits(width int) uint64 {
	if len(s.data)-s.next < width {
		s.failCutOff()
		return 0
	}
	s.last = s.next
	s.next += width
	if width == 4 {
		return uint64(s.order.Uint32(s.data[s.last:]))
	}
	return s.order.Uint64(s.data[s.last:])
}

// integer reads what the format calls an int.
func (s *scanner) integer() int {
	if s.order == nil {
		return s.textInt()
	}
	return int(int32(s.bits(4)))
}

// size reads what the format calls a size_t.
func (s *scanner) size() int {
	if s.order == nil {
		return s.textInt()
	}
	return int(s.bits(s.sizeBytes))
}

func (s *scanner) float() float64 {
	if s.order != nil {
		return math.Float64frombits(s.bits(8))
	}
	word := s.word()
	// A number out of range is infinite, and refused only where it is used: Gmsh rounds
	// the bounds of an empty entity to just beyond the largest float.
	v, err := strconv.ParseFloat(string(word), 64)
	if err != nil && !math.IsInf(v, 0) {
		s.failExpected("a number", word)
	}
	return v
}

// count passes on n, the number of entries to come, unless the file cannot hold so many.
func (s *scanner) count(n int) int {
	if n < 0 {
		s.fail("$%s announces %d entries", s.section, n)
	} else if n > len(s.data)-s.next {
		s.fail("$%s announces %d entries, more than the file holds: it is cut off, or the count is wrong", s.section, n)
	}
	if !s.ok() {
		return 0
	}
	return n
}

// endSection reads the line that closes the section.
func (s *scanner) endSection() {
	end := "$End" + s.section
	switch word := s.word(); {
	case bytes.EqualFold(word, []byte(end)):
	case s.next == len(s.data) && len(word) < len(end):
		s.failCutOff()
	case bytes.HasPrefix(word, []byte{'$'}):
		s.fail("expected %s, found %.40q", end, word)
	default:
		s.fail("$%s does not hold the number of entries that it announces: expected %s here", s.section, end)
	}
}

// skipSection moves to the line that closes the section.
func (s *scanner) skipSection() {
	end := []byte("$End" + s.section)
	for from := s.next; ; from++ {
		at := bytes.IndexByte(s.data[from:], '$')
		if at < 0 {
			s.fail("$%s has no %s; the file may be cut off", s.section, end)
			return
		}
		from += at
		if after := from + len(end); (after == len(s.data) || after < len(s.data) && isBlank(s.data[after])) &&
			bytes.EqualFold(s.data[from:after], end) {
			s.next = from
			return
		}
	}
}

// expectBinaryEntry fails if the section's closing line comes next. Text shows that by itself.
func (s *scanner) expectBinaryEntry() {
	if s.order == nil {
		return
	}
	rest, closes := bytes.CutPrefix(s.data[s.next:], []byte("\n$End"))
	if closes && bytes.HasPrefix(rest, []byte(s.section)) {
		s.failAt(s.next, "$%s holds fewer entries than it announces", s.section)
	}
}

func (s *scanner) skipFloats(n int) {
	for range n {
		s.float()
	}
}

// upcoming returns the offset of the next item.
func (s *scanner) upcoming() int {
	for s.order == nil && s.next < len(s.data) && isBlank(s.data[s.next]) {
		s.next++
	}
	return s.next
}
