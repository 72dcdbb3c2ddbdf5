package abaqus

import (
	"math"
	"slices"
	"strings"

	"example.com/fem/tensor"
)

type node struct {
	place
	id int
	x  tensor.Vec
}

// A nodeCard is a *NODE with its data.
type nodeCard struct {
	reader      *reader
	set         string
	cylindrical bool
	nodes       []node
}

func (r *reader) beginNodes(k *keyword) error {
	system := squeeze(k.parameters["SYSTEM"])
	if system != "" && system != "R" && system != "C" {
		return k.errorf("SYSTEM=%.20s is not supported; give rectangular or cylindrical coordinates", system)
	}
	c := &nodeCard{reader: r, set: k.parameters["NSET"], cylindrical: system == "C"}
	r.body.nodes = append(r.body.nodes, c)
	return r.beginData(c, c.set, k)
}

func (c *nodeCard) data(fields []string, _ bool, at place) error {
	id, ok := label(fields[0])
	if !ok {
		return at.errorf("expected the number of a node and then a comma, found %.40q", fields[0])
	}
	var buffer [6]float64
	values, err := numbers(buffer[:0], fields[1:], at)
	if err != nil {
		return err
	}
	if len(values) > 3 && !isNormal(values[3:]) {
		if slices.ContainsFunc(fields[1:4], mayPrecedeDecimalComma) {
			return at.errorf("node %d has %d coordinates; decimals are written with a point", id, len(values))
		}
		c.reader.warnOnce("long node", at, "node %d has %d coordinates; those after the third are ignored, here and in others like it", id, len(values))
	}
	var x tensor.Vec
	copy(x[:], values)
	if c.cylindrical {
		sin, cos := sinCos(x[1])
		x[0], x[1] = x[0]*cos, x[0]*sin
	}
	c.nodes = append(c.nodes, node{at, id, c.reader.frame.apply(x)})
	c.reader.greatest = max(c.reader.greatest, id)
	return nil
}

func (*nodeCard) end() error { return nil }

func mayPrecedeDecimalComma(field string) bool { return field != "" && !strings.Contains(field, ".") }

// isNormal reports whether values can be the direction cosines that may follow a position.
func isNormal(values []float64) bool {
	var normal tensor.Vec
	copy(normal[:], values)
	return len(values) == 3 && normal.Norm() == 0 || len(values) <= 3 && math.Abs(normal.Norm()-1) < 0.01
}

// sinCos is exact at right angles, so that turned faces stay on their planes.
func sinCos(degrees float64) (sin, cos float64) {
	sin, cos = math.Sincos(math.Mod(degrees, 360) * math.Pi / 180)
	if math.Mod(degrees, 90) == 0 {
		return math.Round(sin), math.Round(cos)
	}
	return sin, cos
}

// A frame is a set of local axes. Nil is the global one.
type frame struct {
	origin tensor.Vec
	axes   [3]tensor.Vec
}

var globalAxes = [3]tensor.Vec{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

func (f *frame) apply(x tensor.Vec) tensor.Vec {
	if f == nil {
		return x
	}
	return f.axes[0].Scale(x[0]).Add(f.axes[1].Scale(x[1])).Add(f.axes[2].Scale(x[2])).Add(f.origin)
}

// A systemCard gathers the numbers of *SYSTEM: up to six on its first line, and three on its second.
type systemCard struct {
	values []float64
	use    func([]float64) error
}

func (c *systemCard) data(fields []string, _ bool, at place) (err error) {
	for len(c.values)%6 != 0 {
		c.values = append(c.values, 0)
	}
	c.values, err = numbers(c.values, fields, at)
	return err
}

func (c *systemCard) end() error { return c.use(c.values) }

// setFrame takes the origin, a point on the x axis, and a point in the xy plane. Without the last, z stays as it is.
func (r *reader) setFrame(values []float64, k *keyword) error {
	var points [9]float64
	copy(points[:], values)
	origin := tensor.Vec(points[:3])
	r.frame = (&frame{origin, globalAxes})
	if len(values) <= 3 {
		return nil
	}
	x, z := tensor.Vec(points[3:6]).Sub(origin), globalAxes[2]
	if len(values) > 6 {
		z = x.Cross(tensor.Vec(points[6:]).Sub(origin))
	}
	y := z.Cross(x)
	if len(values) > len(points) || !(y.Norm() > 0) {
		return k.errorf("*SYSTEM needs up to three points that are not in line")
	}
	for i, axis := range []tensor.Vec{y.Cross(z), y, z} {
		r.frame.axes[i] = axis.Scale(1 / axis.Norm())
	}
	return nil
}

// An instance is a part in its position, and the card that gives that position.
type instance struct {
	place
	name, part string
	own        body
	frame      *frame
	turned     bool
}

// data reads a translation, and then a rotation about the line through two points.
func (i *instance) data(fields []string, _ bool, at place) error {
	values, err := numbers(nil, fields, at)
	switch {
	case err != nil:
		return err
	case len(values) <= 3 && i.frame == nil:
		i.frame = &frame{axes: globalAxes}
		copy(i.frame.origin[:], values)
		return nil
	case len(values) != 7 || i.turned:
		return at.errorf("an instance takes a line of 3 numbers for its translation, and then one of 7 for its rotation")
	}
	i.turned = true
	if values[6] == 0 {
		return nil
	}
	pivot := tensor.Vec(values[:3])
	axis := tensor.Vec(values[3:6]).Sub(pivot)
	if !(axis.Norm() > 0) {
		return at.errorf("the two points of the axis of rotation are the same")
	}
	axis = axis.Scale(1 / axis.Norm())
	sin, cos := sinCos(values[6])
	turn := func(v tensor.Vec) tensor.Vec { // Rodrigues's formula
		return v.Scale(cos).Add(axis.Cross(v).Scale(sin)).Add(axis.Scale(axis.Dot(v) * (1 - cos)))
	}
	i.frame = &frame{
		origin: turn(i.frame.apply(tensor.Vec{}).Sub(pivot)).Add(pivot),
		axes:   [3]tensor.Vec{turn(globalAxes[0]), turn(globalAxes[1]), turn(globalAxes[2])},
	}
	return nil
}

func (*instance) end() error { return nil }
