package plot

import (
	"strings"
	"testing"
)

func TestCharactersThatCannotBeDrawnAreNamed(t *testing.T) {
	for _, c := range []struct {
		chart      Chart
		file, want string
	}{
		{Chart{Title: "σ′ − ε, 20 °C\nµm² Ж", XLabel: "a\tb"}, "a.png", ""},
		{Chart{XLabel: "应力", YLabel: "力"}, "a.PNG", "a.PNG cannot show U+5E94 '应', U+529B '力'; an .svg file"},
		{Chart{Series: []Series{{Label: "σ応"}}}, "a.png", "a.png cannot show U+5FDC '応';"},
		{Chart{Title: "一二三四五六七八九十百千"}, "a.png", "'十', and more;"},
		{Chart{XLabel: "应力"}, "a.svg", ""},
		{Chart{YLabel: "\alpha"}, "a.svg", "a.svg cannot show U+0007"},
	} {
		if got := c.chart.Undrawable(c.file); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%+v: got %q, want %q", c.chart, got, c.want)
		}
	}
}
