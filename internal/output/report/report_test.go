package report

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/fem/tensor"
)

// box is the surface of a block at rest.
func box(size, gravity tensor.Vec) *Surface {
	s := &Surface{
		Faces:        [][]int32{{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}},
		Displacement: make([]tensor.Vec, 8), Material: make([]int32, 8), Values: make([]float64, 8), Field: "q", Gravity: gravity,
	}
	for p := range 8 {
		s.Points = append(s.Points, tensor.Vec{size[0] * float64(p&1), size[1] * float64(p>>1&1), size[2] * float64(p>>2)})
	}
	return s
}

func countBands(faces [][]int32, points []tensor.Vec, band []float64) (pixels [bands + 1]float64) {
	for _, index := range rasterise(faces, points, band, &fieldColours, make([]float32, pictureWidth*pictureHeight)).Pix {
		pixels[index/shades]++
	}
	return pixels
}

// A block's shadow has the area of each of three faces times its cosine.
func TestBlockCoversItsShadow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		size := tensor.Vec{0.2 + random.Float64(), 0.2 + random.Float64(), 0.2 + random.Float64()}
		s := box(size, tensor.Vec{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()})
		c := chooseCamera(s)
		points := new(renderer).newScene(s, c, 0).points
		low, high := bounds(points)
		zoom := min((pictureWidth-2*pictureMargin)/(high[0]-low[0]), (pictureHeight-2*pictureMargin)/(high[1]-low[1]))
		want := zoom * zoom * (math.Abs(c.out[0])*size[1]*size[2] + math.Abs(c.out[1])*size[0]*size[2] + math.Abs(c.out[2])*size[0]*size[1])
		if got := countBands(s.Faces, points, s.Values)[0]; math.Abs(got/want-1) > 2e-3 {
			t.Errorf("a block of %v covers %g pixels, want %g", size, got, want)
		}
		if c.up.Dot(s.Gravity) >= 0 || c.right.Cross(c.up).Sub(c.out).Norm() > 1e-12 {
			t.Errorf("the camera %v is upside down or mirrored", c)
		}
	}
}

func TestNearerFaceHidesAndLinearFieldHasEqualBands(t *testing.T) {
	points := []tensor.Vec{
		{0, 0, 1}, {1, 0, 1}, {2, 0, 1}, {2, 1, 1}, {2, 2, 1}, {1, 2, 1}, {0, 2, 1}, {0, 1, 1},
		{0, 0, 0}, {2, 0, 0}, {0, 2, 0},
	}
	band := []float64{0, 5, 10, 10, 10, 5, 0, 0, 3, 3, 3}
	front, behind := []int32{0, 1, 2, 3, 4, 5, 6, 7}, []int32{8, 9, 10}
	const side = pictureHeight - 2*pictureMargin
	for _, faces := range [][][]int32{{front, behind}, {behind, front}} {
		pixels := countBands(faces, points, band)
		for b, got := range pixels[:bands] {
			if math.Abs(got-side*side/float64(bands)) > side {
				t.Errorf("band %d has %g pixels of a square of side %d", b, got, side)
			}
		}
	}
}

func TestCameraSuitsTheShape(t *testing.T) {
	for thin := range 3 {
		slab, column := tensor.Vec{10, 10, 10}, tensor.Vec{1, 1, 1}
		slab[thin], column[thin] = 1, 20
		if c := chooseCamera(box(slab, tensor.Vec{})); math.Abs(c.out[thin]) < 0.9 {
			t.Errorf("a slab of %v is seen from %v", slab, c.out)
		}
		if c := chooseCamera(box(column, tensor.Vec{})); math.Abs(c.right[thin]) < 0.9 {
			t.Errorf("a column of %v does not lie across the picture: %v", column, c)
		}
	}
	cube := box(tensor.Vec{1, 1, 1}, tensor.Vec{0, 0, -1})
	for p := 4; p < 8; p++ {
		field := make([]float64, 8)
		field[p] = 1
		if out := chooseCamera(cube, field).out; (out[0] > 0) != (p&1 > 0) || (out[1] > 0) != (p&2 > 0) {
			t.Errorf("corner %v is seen from %v", cube.Points[p], out)
		}
	}
}

func TestCaptionGivesTheScale(t *testing.T) {
	// The block's diagonal is 3, of which 6% is 0.18.
	for _, c := range []struct {
		moved  float64
		finite bool
		want   string
	}{{0.001, false, " 100 times"}, {0.5, false, "true scale"}, {30, false, " 0.005 times"}, {30, true, "true scale"}, {0, false, "Undeformed"}} {
		s := box(tensor.Vec{1, 2, 2}, tensor.Vec{})
		s.Displacement[7][2], s.Values[7] = c.moved, 1
		if pictures, _ := new(renderer).state(s, c.finite); !strings.Contains(pictures[1].Caption, c.want) {
			t.Errorf("%+v: %s", c, pictures[1].Caption)
		}
	}
}

func TestThinningKeepsEndsAndPeaks(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, n := range []int{1, 2, mostPoints, mostPoints + 1, 1797, 50001} {
		y := make([]float64, n)
		for i := range y {
			y[i] = random.NormFloat64()
		}
		kept := thin(y)
		for _, i := range []int{0, n - 1, slices.Index(y, slices.Min(y)), slices.Index(y, slices.Max(y))} {
			if !slices.Contains(kept, i) {
				t.Errorf("point %d of %d is lost", i, n)
			}
		}
		if len(kept) > mostPoints || n <= mostPoints && len(kept) != n || !slices.IsSorted(kept) {
			t.Errorf("%d points of %d", len(kept), n)
		}
	}
}

func TestLongRunMakesASmallPage(t *testing.T) {
	const steps = 50000
	d := &Detail{Residuals: []float64{0, math.NaN(), math.Inf(1), 1}, Last: box(tensor.Vec{1, 1, 1}, tensor.Vec{})}
	d.Last.Displacement[0][0] = math.NaN()
	for i := range 40 {
		d.History = append(d.History, Column{"column" + strconv.Itoa(i), counting(0, steps)})
	}
	d.History[1].Values[7], d.History[1].Values[9] = math.MaxFloat64, -math.MaxFloat64
	clear(d.History[2].Values)
	run := &Run{Status: "interrupted", Models: make([]Model, 5000), Warnings: slices.Repeat([]string{"beware"}, 5000)}
	run.Models[0] = Model{Detail: d, Stages: slices.Repeat([]Stage{{Factors: []float64{1}, Movements: []float64{0}}}, 5000)}
	run.Models[4999].Name = "the last"
	for row := range steps {
		d.Steps = append(d.Steps, Step{Row: row + 1, Iterations: row % 7})
	}
	var page strings.Builder
	if err := Write(&page, run); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"Interrupted", "the last", "4,800 more", "4,940 more are in summary.json", "4,940 more are in run.log", "27 more records"} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	for _, fault := range []string{"NaN", "Inf", "ZgotmplZ"} {
		if strings.Contains(page.String(), fault) {
			t.Errorf("the page holds %q", fault)
		}
	}
	if page.Len() > 400e3 {
		t.Errorf("the page has %d bytes", page.Len())
	}
}

func TestNumbers(t *testing.T) {
	if got := constructor("{ 2.038735983690112e-05, 0.30000000000000004, 200000 }"); got != "{ 2.038736e-05, 0.3, 200000 }" {
		t.Errorf("the constructor is written %s", got)
	}
	for v, want := range map[float64]string{0: "0", 1.23456: "1.235", -0.00123456: "−0.001235", 123456: "123500", 999999: "1e6", 2.5e-7: "2.5e−7"} {
		if got := number(v); got != want {
			t.Errorf("%v is written %s, want %s", v, got, want)
		}
	}
}
