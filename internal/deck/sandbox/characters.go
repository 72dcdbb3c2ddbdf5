package sandbox

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
	"golang.org/x/text/unicode/norm"
)

// Text that is pasted from a word processor or a web page holds characters that only look like Lua's.

const curlyQuotes = "“”„‟«»″‘’‚‛‹›′´"

var lookalikes = []struct{ characters, name, cure string }{
	{"“”„‟«»″", "a curly quote", `write a straight one, "`},
	{"‘’‚‛‹›′´`", "a curly quote", "write a straight one, '"},
	{"\u00a0\u202f\u2007", "a no-break space", "write a plain space, or none inside a number"},
	{"−‐‑‒–", "a dash", "write a hyphen, -"},
	{"—―", "a long dash", "write - for a minus, and -- for a comment"},
	{"×·∙⋅∗", "a multiplication sign", "write *"},
	{"÷⁄∕", "a division sign", "write /"},
	{"≤", "a comparison sign", "write <="},
	{"≥", "a comparison sign", "write >="},
	{"≠", "a comparison sign", "write ~="},
	{"°º", "a degree sign", "leave it out"},
	{"⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "a superscript", "write a power with ^"},
	{"π", "a Greek letter", "write math.pi"},
}

// describe names a character that is no part of Lua, and gives the cure.
func describe(c rune) string {
	name, cure := "a character that Lua does not use", "it may stand only in a string or a comment"
	plain := norm.NFKC.String(string(c))
	switch {
	case unicode.IsSpace(c):
		name, cure = "an unusual space", "write a plain space"
	case !unicode.IsGraphic(c):
		name, cure = "an invisible character", "delete it, or type the line again"
	case len(plain) == utf8.RuneCountInString(plain):
		name, cure = "a lookalike", "write "+plain
	case unicode.IsLetter(c), unicode.IsMark(c):
		name, cure = "a letter that Lua does not use", "names take only a to z, digits and _"
	}
	for _, l := range lookalikes {
		if strings.ContainsRune(l.characters, c) {
			name, cure = l.name, l.cure
		}
	}
	if unicode.IsPrint(c) {
		return fmt.Sprintf("%s (%c, %U): %s", name, c, c, cure)
	}
	return fmt.Sprintf("%s (%U): %s", name, c, cure)
}

// strayCharacter explains a syntax error by a character of its line, or returns "".
func strayCharacter(fault *parse.Error, line []byte) string {
	at := -1
	switch fault.Message {
	case "Invalid token":
		at = min(fault.Pos.Column, len(line)) - 1
		if at >= 0 && line[at] > ' ' && line[at] < unicode.MaxASCII && line[at] != '`' {
			return "" // it can be seen for what it is
		}
	case "unterminated string":
		at = bytes.LastIndexAny(line, curlyQuotes)
	}
	if at < 0 {
		return ""
	}
	c, _ := utf8.DecodeRune(line[at:])
	return fmt.Sprintf("column %d holds %s", 1+utf8.RuneCount(line[:at]), describe(c))
}

// gluedName finds a name that touches a number, as in 2math.pi. gopher-lua would take the name to begin a new statement.
func gluedName(source []byte, name string) *Error {
	scanner, lines := parse.NewScanner(bytes.NewReader(source), name), bytes.Split(source, []byte("\n"))
	var last ast.Token
	for {
		token, err := scanner.Scan(&parse.Lexer{})
		if err != nil || token.Type == parse.EOF {
			return nil // the parser reports the error
		}
		if token.Type == parse.TIdent && last.Type == parse.TNumber && token.Pos.Line == last.Pos.Line {
			between := lines[last.Pos.Line-1][last.Pos.Column-1 : token.Pos.Column-1]
			if !bytes.ContainsAny(between, " \t]") {
				return Mistake(fmt.Sprintf("%s:%d", name, last.Pos.Line),
					"malformed number near %q (a product needs *, and a number takes no unit)", string(between)+token.Str)
			}
		}
		last = token
	}
}
