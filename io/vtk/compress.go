package vtk

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/klauspost/compress/zlib"

	"example.com/fem/internal/base/parallel"
)

// blockBytes is the size of the pieces that are compressed one by one, and so in parallel.
const blockBytes = 1 << 17

var littleEndian = binary.LittleEndian

// A compressor encodes arrays as VTK's zlib blocks, and keeps its buffers between them.
type compressor struct {
	workers []deflater
	blocks  []bytes.Buffer
}

// A deflater is the scratch of one worker.
type deflater struct {
	raw    []byte
	stream *zlib.Writer
}

func (c *compressor) floats(dst []byte, values []float64) []byte {
	return c.encode(dst, 8*len(values), func(raw []byte, offset int) {
		for i, v := range values[offset/8:][:len(raw)/8] {
			littleEndian.PutUint64(raw[8*i:], math.Float64bits(v))
		}
	})
}

func (c *compressor) integers(dst []byte, values []int32) []byte {
	return c.encode(dst, 4*len(values), func(raw []byte, offset int) {
		for i, v := range values[offset/4:][:len(raw)/4] {
			littleEndian.PutUint32(raw[4*i:], uint32(v))
		}
	})
}

func (c *compressor) bytes(dst, values []byte) []byte {
	return c.encode(dst, len(values), func(raw []byte, offset int) { copy(raw, values[offset:]) })
}

// encode appends an array of size bytes to dst: the number of blocks, the size of a full
// one, that of a last partial one, each compressed size, and then the blocks.
// fill gives the array's bytes from an offset on.
func (c *compressor) encode(dst []byte, size int, fill func(raw []byte, offset int)) []byte {
	count := (size + blockBytes - 1) / blockBytes
	c.blocks = lengthen(c.blocks, count)
	c.workers = lengthen(c.workers, parallel.Workers())
	parallel.Each(count, func(worker, block int) {
		d, offset := &c.workers[worker], block*blockBytes
		d.raw = lengthen(d.raw, blockBytes)
		raw := d.raw[:min(blockBytes, size-offset)]
		fill(raw, offset)
		d.deflate(&c.blocks[block], raw)
	})
	for _, n := range [...]int{count, blockBytes, size % blockBytes} {
		dst = littleEndian.AppendUint64(dst, uint64(n))
	}
	for i := range count {
		dst = littleEndian.AppendUint64(dst, uint64(c.blocks[i].Len()))
	}
	for i := range count {
		dst = append(dst, c.blocks[i].Bytes()...)
	}
	return dst
}

// deflate cannot fail: the level is valid, and a bytes.Buffer takes every write.
func (d *deflater) deflate(dst *bytes.Buffer, raw []byte) {
	if d.stream == nil {
		d.stream, _ = zlib.NewWriterLevel(dst, zlib.BestSpeed)
	}
	dst.Reset()
	d.stream.Reset(dst)
	_, _ = d.stream.Write(raw)
	_ = d.stream.Close()
}

// lengthen returns s with at least n elements.
func lengthen[T any](s []T, n int) []T { return append(s, make([]T, max(0, n-len(s)))...) }
