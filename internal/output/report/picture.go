package report

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html/template"
	"image/color"
	"image/png"
	"math"
	"slices"

	"example.com/fem/tensor"
)

var (
	// From cold to hot, with no green beside red.
	fieldColours = [bands]color.RGBA{
		{74, 112, 190, 255}, {92, 150, 212, 255}, {126, 188, 226, 255}, {172, 219, 234, 255}, {222, 240, 226, 255},
		{254, 236, 160, 255}, {253, 198, 112, 255}, {248, 148, 80, 255}, {228, 88, 56, 255}, {184, 28, 46, 255},
	}
	materialColours = [bands]color.RGBA{
		{226, 200, 146, 255}, {140, 176, 210, 255}, {160, 200, 156, 255}, {218, 150, 126, 255}, {186, 166, 208, 255},
		{190, 194, 200, 255}, {240, 224, 120, 255}, {128, 200, 200, 255}, {232, 176, 204, 255}, {170, 140, 110, 255},
	}
)

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// picture is a drawing of a body, ready for the page.
type picture struct {
	Title, Caption string
	Source         template.HTMLAttr
	Axes           []axisArrow
	Bar            []swatch // the colour bar, if the colours are numbers
	Labels         []mark
}

type axisArrow struct {
	Name                 string
	X, Y, LabelX, LabelY float64
}

type swatch struct {
	At     int
	Colour string
}

// source returns the src attribute of an image. Base64 needs no escaping, which would be slow.
func source(mediaType string, data []byte) template.HTMLAttr {
	return template.HTMLAttr(`src="data:` + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data) + `"`)
}

// renderer draws pictures, and keeps its buffers from one to the next.
type renderer struct {
	depths []float32
	buffer *png.EncoderBuffer
}

func (s *renderer) Get() *png.EncoderBuffer  { return s.buffer }
func (s *renderer) Put(b *png.EncoderBuffer) { s.buffer = b }

// scene is a surface as a camera sees it.
type scene struct {
	*renderer
	faces  [][]int32
	camera camera
	points []tensor.Vec
}

func (s *renderer) newScene(surface *Surface, c camera, magnified float64) scene {
	points := make([]tensor.Vec, len(surface.Points))
	for p, x := range surface.Points {
		points[p] = c.project(x.Add(surface.Displacement[p].Scale(magnified)))
	}
	return scene{s, surface.Faces, c, points}
}

func (s scene) draw(title, caption string, band []float64, colours *[bands]color.RGBA) picture {
	if s.depths == nil {
		s.depths = make([]float32, pictureWidth*pictureHeight)
	}
	var file bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed, BufferPool: s.renderer}
	_ = encoder.Encode(&file, rasterise(s.faces, s.points, band, colours, s.depths)) // a buffer takes every write
	p := picture{Title: title, Caption: caption, Source: source("image/png", file.Bytes())}
	for i, name := range []string{"x", "y", "z"} {
		x, y := s.camera.right[i], -s.camera.up[i]
		reach := 18 + 7/max(math.Hypot(x, y), 0.1)
		p.Axes = append(p.Axes, axisArrow{name, tenths(18 * x), tenths(18 * y), tenths(reach * x), tenths(reach * y)})
	}
	return p
}

// contour colours the scene by values that are not negative.
func (s scene) contour(title, caption string, values []float64) picture {
	low, high := slices.Min(values), slices.Max(values)
	if high-low <= 1e-3*high { // else the colours would show rounding, on a bar of equal labels
		low = 0
	}
	band := make([]float64, len(values))
	for p := 0; p < len(band) && high > 0; p++ {
		band[p] = bands * (values[p] - low) / (high - low)
	}
	p := s.draw(title, caption, band, &fieldColours)
	if high == 0 {
		p.Caption = "Zero all over the surface."
		return p
	}
	const barStart, bandWidth = 30, 32
	for i, c := range fieldColours {
		p.Bar = append(p.Bar, swatch{barStart + bandWidth*i, hex(c)})
	}
	digits, every := 3, 2
	if low > 0.9*high {
		digits, every = 5, bands/2
	}
	for i := 0; i <= bands; i += every {
		p.Labels = append(p.Labels, mark{float64(barStart + bandWidth*i), rounded(low+(high-low)*float64(i)/bands, digits)})
	}
	return p
}

// drawable reports whether there is a surface, and all its numbers are finite.
func drawable(s *Surface) bool {
	if s == nil || len(s.Faces) == 0 {
		return false
	}
	sum := 0.0
	for p, x := range s.Points {
		sum += x.Dot(x) + s.Displacement[p].Dot(s.Displacement[p]) + s.Values[p]
	}
	return sum < math.Inf(1)
}

func movements(s *Surface) (sizes []float64, largest float64) {
	sizes = make([]float64, len(s.Points))
	for p, u := range s.Displacement {
		sizes[p] = u.Norm()
	}
	return sizes, slices.Max(sizes)
}

var fieldTitles = map[string]string{"eqps": "Plastic strain, eqps", "q": "Von Mises stress, q"}

// state draws a surface's displacement and its field, and its materials if it shows several.
func (s *renderer) state(surface *Surface, finite bool) (results []picture, materials *picture) {
	if !drawable(surface) {
		return nil, nil
	}
	moved, largest := movements(surface)
	camera, magnified := chooseCamera(surface, moved, surface.Values), magnification(surface, largest)
	// Only a small-strain body with enormous displacements is drawn at less than true scale.
	if low, high := bounds(surface.Points); finite || largest < 0.25*high.Sub(low).Norm() {
		magnified = max(magnified, 1)
	}
	scale := "Deformed to true scale."
	if magnified != 1 {
		scale = "Displacements are drawn " + number(magnified) + " times their size."
	}
	if largest == 0 {
		scale = "Undeformed."
	}
	deformed := s.newScene(surface, camera, magnified)
	results = []picture{deformed.contour("Displacement", scale, moved), deformed.contour(fieldTitles[surface.Field], scale, surface.Values)}
	if slices.Min(surface.Material) == slices.Max(surface.Material) {
		return results, nil
	}
	band := make([]float64, len(surface.Points))
	for p, material := range surface.Material {
		band[p] = float64(material%bands) + 0.5
	}
	drawn := s.newScene(surface, camera, 0).draw("Mesh and materials", "Undeformed, with the elements of the last state.", band, &materialColours)
	return results, &drawn
}

func (s *renderer) mechanism(surface *Surface) []picture {
	if !drawable(surface) {
		return nil
	}
	moved, largest := movements(surface)
	for p := 0; p < len(moved) && largest > 0; p++ {
		moved[p] /= largest
	}
	deformed := s.newScene(surface, chooseCamera(surface, moved), magnification(surface, largest))
	return []picture{
		deformed.contour("Mechanism", "Movement at failure, relative to the largest. The scale of the deformation is arbitrary.", moved),
		deformed.contour(fieldTitles[surface.Field]+", at failure", "Under reduced strength: it shows where the body fails, and is no prediction of size.", surface.Values),
	}
}
