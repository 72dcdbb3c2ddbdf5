package kernel

import (
	"slices"
	"unsafe"
)

//go:generate go run -C gen ./dense -out ../dense_amd64.s -stubs ../dense_stubs_amd64.go -pkg kernel

// Real is a precision of the dense kernels.
type Real interface{ float32 | float64 }

// denseTile is up to three vectors of columns of a Packed. The assembly knows its layout.
type denseTile struct {
	vectors   int
	depth     int
	last      int    // lanes of the last vector that reach C
	firstNode int    // earlier nodes of A may skip the tile
	at        int    // where its values begin
	column    [3]int // where each vector begins in a row of C
}

// Packed is the right factor B of products A B whose rows and columns come in
// nodes of three and are scattered in C. All matrices are row-major. Columns
// that lie close in C share a vector, with zeros in the gaps, so that a product
// goes straight to its place.
type Packed[T Real] struct {
	lanes         int
	tiles         []denseTile
	val           []T
	depth, stride int
	from          []int // for each lane, the offset of its source row, or -1
	buffer        []T
	zeros, ones   []T
}

// NewPacked returns room for a B whose depth and span in C are at most limit.
func NewPacked[T Real](limit int) *Packed[T] {
	lanes := 32 / sizeOf[T]()
	if level == avx512 {
		lanes *= 2
	}
	tiles := limit/(3*lanes) + 1
	buffer := make([]T, tiles*3*lanes*(limit+8)+Slack)
	skip := int(-uintptr(unsafe.Pointer(&buffer[0]))%64) / sizeOf[T]()
	return &Packed[T]{
		lanes: lanes, tiles: make([]denseTile, 0, tiles), from: make([]int, tiles*3*lanes),
		buffer: buffer[skip:], zeros: make([]T, limit+Slack), ones: slices.Repeat([]T{1}, limit+Slack),
	}
}

// PackLower sets B to the transpose of the first 3*len(nodes) rows of src, each
// of len(scale) values and multiplied by them. Node i goes to node nodes[i]-first
// of C's columns; nodes ascend. Products are right only from node i of A on:
// those above may be left out.
func (b *Packed[T]) PackLower(src, scale []T, nodes []int32, first int32) {
	b.cover(nodes, first, len(scale))
	b.fill(src, scale)
}

// PackTriangle sets B to the transpose of a square that is zero above its diagonal
// blocks. Every product is formed, and C may be A.
func (b *Packed[T]) PackTriangle(src []T, width int) {
	b.span(width, width, 3*b.lanes*padded(width))
	b.stride = 3 * b.lanes
	for j := range b.from[:len(b.tiles)*b.stride] {
		b.from[j] = -1
		if j < width {
			b.from[j] = j * width
		}
	}
	for i := range b.tiles {
		b.tiles[i].depth = min(width, (i+1)*b.stride)
	}
	b.fill(src, b.ones[:width])
	// From right to left, no tile reads a column that another has overwritten.
	slices.Reverse(b.tiles)
}

// View makes B the three rows of rows, in place. Node i of A is multiplied at
// least by the columns up to node diagonal+i.
func (b *Packed[T]) View(rows []T, diagonal int) {
	width := len(rows) / 3
	b.span(width, 3, 3*b.lanes)
	b.val, b.stride = rows[:len(rows)+Slack], width
	for i := range b.tiles {
		b.tiles[i].firstNode = i*b.lanes - diagonal
	}
}

// span lays tiles, step values apart, over adjacent columns.
func (b *Packed[T]) span(width, depth, step int) {
	b.tiles, b.depth = b.tiles[:0], depth
	for j := 0; j < width; j += 3 * b.lanes {
		t := b.addTile(len(b.tiles)*step, 0)
		for column := j; column < width && t.vectors < 3; column += b.lanes {
			t.column[t.vectors], t.last = column, min(b.lanes, width-column)
			t.vectors++
		}
	}
}

func (b *Packed[T]) addTile(at, firstNode int) *denseTile {
	b.tiles = b.tiles[:len(b.tiles)+1]
	t := &b.tiles[len(b.tiles)-1]
	t.vectors, t.depth, t.firstNode, t.at = 0, b.depth, firstNode, at
	return t
}

// cover begins a vector at each column that the one before does not reach.
func (b *Packed[T]) cover(nodes []int32, first int32, depth int) {
	b.tiles, b.depth, b.stride = b.tiles[:0], depth, 3*b.lanes
	var t *denseTile
	var lanes []int
	begin, used, offset := -b.lanes, 0, 0
	for i, node := range nodes {
		for column := 3 * int(node-first); column < 3*int(node-first)+3; column++ {
			if column >= begin+b.lanes {
				if t == nil || t.vectors == 3 {
					t = b.addTile(len(b.tiles)*b.stride*padded(depth), i)
				}
				begin, lanes = column, b.from[used:used+b.lanes]
				used += b.lanes
				t.column[t.vectors] = column
				t.vectors++
				for l := range lanes {
					lanes[l] = -1
				}
			}
			lanes[column-begin], t.last = offset, column-begin+1
			offset += depth
		}
	}
}

// padded is the room for depth rows, which are packed up to eight at a time.
func padded(depth int) int { return (depth + 7) &^ 7 }

func (b *Packed[T]) fill(src, scale []T) {
	b.val = b.buffer
	_ = scale[:len(scale)+Slack]
	for i := range b.tiles {
		t := &b.tiles[i]
		from, dst := b.from[i*b.stride:][:t.vectors*b.lanes], b.val[t.at:][:b.stride*padded(t.depth)]
		_ = src[:from[len(from)-b.lanes+t.last-1]+t.depth+Slack]
		if !hasAssembly || level == plainGo {
			densePackGo(dst, b.stride, from, src, scale[:t.depth])
			continue
		}
		variant := byPrecision[T](densePackSingle, densePackDouble)
		variant(address(dst), b.stride*sizeOf[T](), len(from), &from[0], address(src), address(b.zeros), address(scale), t.depth)
	}
}

// Multiply adds A B to C, or with add false puts it there. A has len(rows) nodes
// of rows, and node i goes to node place[rows[i]] of C, whose rows are ldc long.
// Indices are trusted. In float32, denormal results become zero.
func (b *Packed[T]) Multiply(c []T, ldc int, rows, place []int32, a []T, add bool) {
	if len(rows) == 0 {
		return
	}
	_, _ = a[3*len(rows)*b.depth-1], c[3*int(place[rows[len(rows)-1]]+1)*ldc-1]
	if !hasAssembly || level == plainGo {
		b.multiplyGo(c, ldc, rows, place, a, add)
		return
	}
	variant := byPrecision[T](choose(denseProductSingleAVX2, denseProductSingleAVX512), choose(denseProductDoubleAVX2, denseProductDoubleAVX512))
	size := sizeOf[T]()
	variant(len(rows), address(a), b.depth*size, address(b.val), b.stride*size,
		address(b.tiles), address(b.tiles[len(b.tiles)-1:]), address(c), ldc*size, &rows[0], &place[0], add)
}

// SubtractRows subtracts A x from the nodes rows of y, in float64. A has len(x)
// columns. The slack after A must be finite and that after x zero. Indices are trusted.
func SubtractRows[T Real](y []float64, rows []int32, a []T, x []float64) {
	if !hasAssembly || level == plainGo || len(rows) == 0 {
		subtractRowsGo(y, rows, a, x)
		return
	}
	_, _ = a[:3*len(rows)*len(x)+Slack], x[:len(x)+Slack]
	variant := byPrecision[T](choose(denseRowsSingleAVX2, denseRowsSingleAVX512), choose(denseRowsDoubleAVX2, denseRowsDoubleAVX512))
	variant(len(rows), &rows[0], address(a), len(x), &x[0], &y[0])
}

// SubtractColumns subtracts from x the transpose of A times the nodes rows of y,
// in float64. The slack after x becomes arbitrary. Indices are trusted.
func SubtractColumns[T Real](x []float64, rows []int32, a []T, y []float64) {
	if !hasAssembly || level == plainGo || len(rows) == 0 {
		subtractColumnsGo(x, rows, a, y)
		return
	}
	_, _ = a[:3*len(rows)*len(x)+Slack], x[:len(x)+Slack]
	variant := byPrecision[T](choose(denseColumnsSingleAVX2, denseColumnsSingleAVX512), choose(denseColumnsDoubleAVX2, denseColumnsDoubleAVX512))
	variant(len(rows), &rows[0], address(a), len(x), &x[0], &y[0])
}

func sizeOf[T Real]() int { return int(unsafe.Sizeof(T(0))) }

func address[T any](s []T) *byte { return (*byte)(unsafe.Pointer(&s[0])) }

func byPrecision[T Real, F any](single, double F) F {
	if sizeOf[T]() == 4 {
		return single
	}
	return double
}
