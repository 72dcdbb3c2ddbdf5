package plot

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestTheLegendLiesBesideTheData(t *testing.T) {
	diagonal := Series{X: []float64{0, 1}, Y: []float64{0, 1}}
	// The only blue is the data's, and the only orange, but for one marker, the legend's.
	data, err := Chart{Series: []Series{diagonal, {X: []float64{0}, Y: []float64{1}, Label: "a long label"}}}.Render("a.PNG")
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	rightmost := map[color.Color]int{}
	for x := range picture.Bounds().Dx() {
		for y := range picture.Bounds().Dy() {
			rightmost[color.RGBAModel.Convert(picture.At(x, y))] = x
		}
	}
	if line, legend := rightmost[colours[0]], rightmost[colours[1]]; line < picture.Bounds().Dx()/2 || legend <= line {
		t.Errorf("the line ends at pixel %d, and the legend's marker at %d", line, legend)
	}
}

func TestSVGHoldsAnyText(t *testing.T) {
	const label = `<σ> & "ε" $x$`
	for _, y := range [][]float64{{0, 0}, {5, 5 + 1e-15}, {-1e300, 1e300}, {0, 1e-320}} {
		data, err := Chart{Title: "a\x00b\xff", Series: []Series{{X: []float64{1, 2}, Y: y, Label: label}}}.Render("a.svg")
		if err != nil {
			t.Fatal(err)
		}
		var svg struct {
			Text []string `xml:"g>text"`
		}
		if err := xml.Unmarshal(data, &svg); err != nil || !slices.Contains(svg.Text, label) || bytes.Contains(data, []byte("NaN")) {
			t.Errorf("y = %v: %q, %v", y, svg.Text, err)
		}
	}
}

func TestTicksSayWhereTheyAre(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		low := random.NormFloat64() * math.Pow10(random.IntN(30)-15)
		span := math.Abs(low) * math.Pow(10, 11*random.Float64()-9)
		marks := Ticks(low, low+span)
		if len(marks) < 2 || len(marks) > 9 {
			t.Fatalf("%g over %g: %v", low, span, marks)
		}
		for _, mark := range marks {
			if x, err := strconv.ParseFloat(strings.ReplaceAll(mark.Label, "−", "-"), 64); err != nil || math.Abs(x-mark.Value) > 1e-4*span {
				t.Fatalf("%g over %g: %v", low, span, marks)
			}
		}
	}
}
