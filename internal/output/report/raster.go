package report

import (
	"image"
	"image/color"
	"math"

	"example.com/fem/tensor"
)

// A picture has one byte a pixel, which is quick to compress: a band of colour, in one of its shades.
const (
	bands, shades = 10, 25
	background    = bands * shades

	// The most pixels; a page shows them at about half size, which smooths the outline.
	pictureWidth, pictureHeight = 1000, 760
	pictureMargin               = 4
)

// canvas is an image with the depth of each pixel.
type canvas struct {
	*image.Paletted
	depth []float32 // above 0, and greater when nearer
}

// vertex is a point in pixels, with its depth and its place among the bands.
type vertex struct{ x, y, z, band float64 }

func palette(colours *[bands]color.RGBA) color.Palette {
	var all color.Palette
	for _, c := range colours {
		for shade := range shades {
			dim := func(v uint8) uint8 { return uint8(int(v) * (shade + 6) / (shades + 5)) }
			all = append(all, color.RGBA{dim(c.R), dim(c.G), dim(c.B), 255})
		}
	}
	return append(all, color.White)
}

// rasterise draws faces whose points the camera has projected. band gives each point's colour, from 0 to bands.
// The depths are kept in scratch, which holds the largest picture.
func rasterise(faces [][]int32, points []tensor.Vec, band []float64, colours *[bands]color.RGBA, scratch []float32) *image.Paletted {
	low, high := bounds(points)
	size := high.Sub(low)
	zoom := min((pictureWidth-2*pictureMargin)/size[0], (pictureHeight-2*pictureMargin)/size[1])
	width, height := int(zoom*size[0])+2*pictureMargin, int(zoom*size[1])+2*pictureMargin
	c := canvas{image.NewPaletted(image.Rect(0, 0, width, height), palette(colours)), scratch[:width*height]}
	clear(c.depth)
	for i := range c.Pix {
		c.Pix[i] = background
	}
	light := tensor.Vec{-0.3, 0.55, 0.78}
	var ring []vertex
	for _, face := range faces {
		area := areaOf(face, points)
		if area[2] <= 0 && len(face) == 3 || !(area.Norm() > 0) {
			continue
		}
		ring = ring[:0]
		for _, p := range face {
			x := points[p]
			ring = append(ring, vertex{pictureMargin + zoom*(x[0]-low[0]), pictureMargin + zoom*(high[1]-x[1]), 1 + zoom*(x[2]-low[2]), band[p]})
		}
		shade := (shades - 1) * min(0.66+0.4*max(area.Dot(light), 0)/area.Norm(), 1)
		// The edges of very small faces are faint, or they would hide the colours.
		ink := min(max(zoom*math.Sqrt(area.Norm())/30, 0.08), 0.6)
		c.face(ring, shade, ink)
	}
	return c.Paletted
}

// face cuts a face into triangles.
func (c canvas) face(ring []vertex, shade, ink float64) {
	n := len(ring)
	if n <= 4 {
		for k := 2; k < n; k++ {
			c.triangle([3]vertex{ring[0], ring[k-1], ring[k]}, [3]bool{k == 2, true, k == n-1}, shade, ink)
		}
		return
	}
	for k := 0; k < n; k += 2 {
		c.triangle([3]vertex{ring[(k+n-1)%n], ring[k], ring[k+1]}, [3]bool{true, true, false}, shade, ink)
	}
	for k := 5; k < n; k += 2 {
		c.triangle([3]vertex{ring[1], ring[k-2], ring[k]}, [3]bool{}, shade, ink)
	}
}

// linear is a function of a pixel's position.
type linear struct{ at, dx, dy float64 }

func (l linear) plus(m linear, times float64) linear {
	return linear{l.at + times*m.at, l.dx + times*m.dx, l.dy + times*m.dy}
}

// triangle fills the pixels whose centres it covers, if it faces the viewer, and
// darkens them near side k, from v[k] to the next, if that is an element's edge.
func (c canvas) triangle(v [3]vertex, isEdge [3]bool, shade, ink float64) {
	const lineWidth = 1.2
	twiceArea := (v[2].x-v[0].x)*(v[1].y-v[0].y) - (v[1].x-v[0].x)*(v[2].y-v[0].y)
	if !(twiceArea > 1e-9) {
		return
	}
	var inside, near [3]linear // the distance from each side, and from each edge in line widths
	var depth, band linear
	for k, a := range v {
		b, opposite := v[(k+1)%3], v[(k+2)%3]
		dx, dy := b.y-a.y, a.x-b.x
		inside[k], near[k] = linear{dx*(0.5-a.x) + dy*(0.5-a.y), dx, dy}, linear{at: 1}
		depth, band = depth.plus(inside[k], opposite.z/twiceArea), band.plus(inside[k], opposite.band/twiceArea)
		if isEdge[k] {
			near[k] = linear{}.plus(inside[k], 1/(lineWidth*math.Sqrt(dx*dx+dy*dy)))
		}
	}
	top, bottom := math.Ceil(min(v[0].y, v[1].y, v[2].y)-0.5), max(v[0].y, v[1].y, v[2].y)-0.5
	for y := top; y <= bottom; y++ {
		left, right := 0.0, float64(c.Stride-1)
		for _, side := range inside {
			// The allowance leaves no crack between neighbours.
			if x := -(side.at + side.dy*y + 1e-7) / side.dx; side.dx > 0 && x > left {
				left = x
			} else if side.dx < 0 && x < right {
				right = x
			}
		}
		if left > right {
			continue
		}
		z, b := depth.at+depth.dy*y, band.at+band.dy*y
		n0, n1, n2 := near[0].at+near[0].dy*y, near[1].at+near[1].dy*y, near[2].at+near[2].dy*y
		row := int(y) * c.Stride
		for column, last := int(math.Ceil(left)), int(right); column <= last; column++ {
			x := float64(column)
			here := float32(z + depth.dx*x)
			if here <= c.depth[row+column] {
				continue
			}
			level := shade
			if d0, d1, d2 := n0+near[0].dx*x, n1+near[1].dx*x, n2+near[2].dx*x; d0 < 1 || d1 < 1 || d2 < 1 {
				level *= 1 - ink*(1-max(min(d0, d1, d2), 0))
			}
			c.depth[row+column] = here
			c.Pix[row+column] = uint8(min(max(int(b+band.dx*x), 0), bands-1)*shades + int(level+0.5))
		}
	}
}
