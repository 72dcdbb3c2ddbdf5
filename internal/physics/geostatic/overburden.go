package geostatic

import (
	"math"

	"example.com/fem/internal/discrete/model"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// overburden finds the weight above any point. Density changes only across
// faces, so that is a sum over the faces that a ray straight up passes through.
type overburden struct {
	frame     tensor.Mat // two level directions, then up
	water     model.Water
	triangles []triangle
	lo, cell  [2]float64
	cells     int // along each side of the grid
	inCell    [][]int32
}

// triangle is a part of a face, in the frame, anticlockwise from above.
type triangle struct {
	corners [3]tensor.Vec
	weight  float64 // the unit weight below it, less that above
	wet     float64 // 1 with free water above it, -1 with free water below
}

func newOverburden(m *model.Model, w model.Water, wetFaces []mesh.Face) *overburden {
	up := m.Up()
	level := tensor.Vec{1, 0, 0}
	if math.Abs(up[0]) > 0.5 {
		level = tensor.Vec{0, 1, 0}
	}
	level = level.Sub(up.Scale(level.Dot(up)))
	level = level.Scale(1 / level.Norm())
	o := &overburden{frame: tensor.Mat{level, up.Cross(level), up}, water: w}
	wet := map[mesh.Face]float64{}
	for _, f := range wetFaces {
		wet[f] = 1
	}
	unitWeight := func(e int32) float64 {
		if e < 0 || m.WholeLayout.Of[e] == model.Absent {
			return 0
		}
		return m.WholeLayout.Materials[m.WholeLayout.Of[e]].Density * m.Definition.Gravity.Norm()
	}
	m.WholeLayout.EachFace(m.Whole, func(f mesh.Face, across int32) {
		if jump := unitWeight(f.Element) - unitWeight(across); jump > 0 || wet[f] != 0 {
			o.addFace(m.Whole, f, jump, wet[f])
		}
	})
	o.sort()
	return o
}

// pieces divides a face by its number of nodes.
var pieces = map[int][][3]int{
	3: {{0, 1, 2}},
	4: {{0, 1, 2}, {0, 2, 3}},
	6: {{0, 3, 5}, {1, 4, 3}, {2, 5, 4}, {3, 4, 5}},
	8: {{0, 4, 7}, {1, 5, 4}, {2, 6, 5}, {3, 7, 6}, {4, 5, 6}, {4, 6, 7}},
	9: {{0, 4, 7}, {1, 5, 4}, {2, 6, 5}, {3, 7, 6}, {4, 5, 8}, {5, 6, 8}, {6, 7, 8}, {7, 4, 8}},
}

func (o *overburden) addFace(m *mesh.Mesh, f mesh.Face, weight, wet float64) {
	kind, nodes := m.Element(f.Element)
	side := kind.Shape().Sides[f.Side].Nodes
	for _, piece := range pieces[len(side)] {
		t := triangle{weight: weight, wet: wet}
		for i, a := range piece {
			t.corners[i] = o.frame.MulVec(m.Nodes()[nodes[side[a]]])
		}
		facing := leftOf(t.corners[0], t.corners[1], t.corners[2])
		if facing < 0 {
			t.corners[1], t.corners[2], t.weight, t.wet = t.corners[2], t.corners[1], -weight, -wet
		}
		if facing != 0 {
			o.triangles = append(o.triangles, t)
		}
	}
}

// leftOf returns twice the area of a, b and p in plan. Exchanging a and b turns
// its sign exactly, so that a ray never slips between two triangles.
func leftOf(a, b, p tensor.Vec) float64 {
	return float64((a[0]-p[0])*(b[1]-p[1])) - float64((a[1]-p[1])*(b[0]-p[0]))
}

// sort lists the triangles over each cell of a grid in plan.
func (o *overburden) sort() {
	o.cells = 1 + int(math.Sqrt(float64(len(o.triangles))/4))
	o.inCell = make([][]int32, o.cells*o.cells)
	for axis := range 2 {
		lo, hi := math.Inf(1), math.Inf(-1)
		for i := range o.triangles {
			least, greatest := o.triangles[i].span(axis)
			lo, hi = min(lo, least), max(hi, greatest)
		}
		o.lo[axis], o.cell[axis] = lo, (hi-lo)/float64(o.cells)
	}
	for i := range o.triangles {
		left, right := o.triangles[i].span(0)
		front, back := o.triangles[i].span(1)
		for x := o.index(0, left); x <= o.index(0, right); x++ {
			for y := o.index(1, front); y <= o.index(1, back); y++ {
				o.inCell[x*o.cells+y] = append(o.inCell[x*o.cells+y], int32(i))
			}
		}
	}
}

func (t *triangle) span(axis int) (least, greatest float64) {
	a, b, c := t.corners[0][axis], t.corners[1][axis], t.corners[2][axis]
	return min(a, b, c), max(a, b, c)
}

func (o *overburden) index(axis int, x float64) int {
	return min(max(int((x-o.lo[axis])/o.cell[axis]), 0), o.cells-1)
}

// at returns the total vertical stress, positive in compression.
func (o *overburden) at(x tensor.Vec) (weight float64) {
	p := o.frame.MulVec(x)
	for _, i := range o.inCell[o.index(0, p[0])*o.cells+o.index(1, p[1])] {
		t := &o.triangles[i]
		if height, over := t.heightOver(p); over && height > p[2] {
			weight += t.weight*(height-p[2]) + t.wet*o.water.Pressure(height)
		}
	}
	return weight
}

// heightOver reports whether p lies within the triangle in plan. A point on an
// edge belongs to just one of the two triangles that share it.
func (t *triangle) heightOver(p tensor.Vec) (height float64, over bool) {
	total := 0.0
	for i, opposite := range t.corners {
		a, b := t.corners[(i+1)%3], t.corners[(i+2)%3]
		share := leftOf(a, b, p)
		if share < 0 || share == 0 && (b[1] > a[1] || b[1] == a[1] && b[0] < a[0]) {
			return 0, false
		}
		height, total = height+share*opposite[2], total+share
	}
	return height / total, total > 0
}
