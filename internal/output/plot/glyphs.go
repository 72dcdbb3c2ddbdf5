package plot

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
)

// Undrawable says which characters of the chart's text the file will not show, or returns "".
// An SVG file holds text, for which its viewer finds the fonts.
func (c Chart) Undrawable(file string) string {
	const mostNamed = 10
	texts := []string{c.Title, c.XLabel, c.YLabel}
	for _, s := range c.Series {
		texts = append(texts, s.Label)
	}
	isPNG := strings.EqualFold(path.Ext(file), ".png")
	face := font.DefaultCache.Lookup(sans(10), 10).Face
	var lost []string
	cure := ""
	for _, r := range strings.Join(texts, "") {
		name := fmt.Sprintf("%#U", r)
		if unicode.IsSpace(r) && r < unicode.MaxASCII || slices.Contains(lost, name) || len(lost) > mostNamed {
			continue
		}
		if printable(string(r)) != string(r) {
			lost = append(lost, name)
		} else if glyph, err := face.GlyphIndex(nil, r); isPNG && (glyph == 0 || err != nil) {
			lost, cure = append(lost, name), "; an .svg file leaves the font to its viewer"
		}
	}
	if len(lost) == 0 {
		return ""
	}
	if len(lost) > mostNamed {
		lost[mostNamed] = "and more"
	}
	return fmt.Sprintf("%s cannot show %s%s", file, strings.Join(lost, ", "), cure)
}
