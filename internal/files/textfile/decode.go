// Package textfile finds and loads a user's file within the memory, and turns its
// text into UTF-8, whichever editor saved it.
package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Decode returns data as UTF-8 with line feeds and no byte-order mark; the result may alias data.
// It recognises UTF-16 by its mark or by an ASCII first character, and takes any other
// text that is not valid UTF-8 for Windows-1252.
// An error gives the cause, and leaves naming the file to the caller.
func Decode(data []byte) ([]byte, error) {
	if isUTF32(data) {
		return nil, errors.New("the text is UTF-32; save it as UTF-8")
	}
	if order := utf16Order(data); order != nil {
		var err error
		data, err = fromUTF16(data, order)
		if err != nil {
			return nil, err
		}
	}
	data = withLineFeeds(bytes.TrimPrefix(data, []byte("\xef\xbb\xbf")))
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return nil, fmt.Errorf("not a text file: line %d holds a zero byte", lastLine(data[:at]))
	}
	if utf8.Valid(data) {
		return data, nil
	}
	return fromWindows1252(data), nil
}

// IsText reports whether data is for Decode, in a format that may also be binary.
func IsText(data []byte) bool {
	return bytes.IndexByte(data, 0) < 0 || utf16Order(data) != nil || isUTF32(data)
}

func isUTF32(data []byte) bool {
	return bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff"))
}

// withLineFeeds turns CRLF and CR into LF.
func withLineFeeds(text []byte) []byte {
	line, rest, found := bytes.Cut(text, []byte{'\r'})
	if !found {
		return text
	}
	out := make([]byte, 0, len(text))
	for found {
		out = append(append(out, line...), '\n')
		line, rest, found = bytes.Cut(bytes.TrimPrefix(rest, []byte{'\n'}), []byte{'\r'})
	}
	return append(out, line...)
}

func utf16Order(data []byte) binary.ByteOrder {
	if len(data) < 2 {
		return nil
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		first := order.Uint16(data)
		if first == 0xfeff || first >= ' ' && first <= '~' || first == '\t' || first == '\r' || first == '\n' {
			return order
		}
	}
	return nil
}

func fromUTF16(data []byte, order binary.ByteOrder) ([]byte, error) {
	if len(data)%2 != 0 {
		return nil, errors.New("not a text file, or UTF-16 text that is cut off")
	}
	text := make([]byte, 0, len(data)/2)
	for i := 0; i < len(data); i += 2 {
		r := rune(order.Uint16(data[i:]))
		if utf16.IsSurrogate(r) {
			var low rune
			i += 2
			if i < len(data) {
				low = rune(order.Uint16(data[i:]))
			}
			r = utf16.DecodeRune(r, low)
			if r == utf8.RuneError {
				return nil, fmt.Errorf("line %d is not valid UTF-16; save the file as UTF-8", lastLine(text))
			}
		}
		text = utf8.AppendRune(text, r)
	}
	return text, nil
}

// fromWindows1252 keeps the lines that are valid UTF-8, so that one line pasted from
// an older file does not garble the names on the others.
func fromWindows1252(data []byte) []byte {
	text := make([]byte, 0, len(data))
	for line := range bytes.Lines(data) {
		if utf8.Valid(line) {
			text = append(text, line...)
			continue
		}
		for _, b := range line {
			text = utf8.AppendRune(text, charmap.Windows1252.DecodeByte(b))
		}
	}
	return text
}

func lastLine(text []byte) int { return 1 + bytes.Count(withLineFeeds(text), []byte{'\n'}) }
