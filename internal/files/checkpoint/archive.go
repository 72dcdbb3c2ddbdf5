// Package checkpoint is the file format of checkpoints, and the fingerprints by which a
// resumed run recognises its deck. docs/reference/checkpoints.md describes both.
package checkpoint

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/mpi/ranks"
)

// Archive is a checkpoint on its way to a file or from one. Each method stores
// its argument or loads it, so that one function serves both ways.
type Archive struct {
	header header
	arrays []array     // when storing: not copied, so they must stay as they are until Write
	source io.ReaderAt // when loading
	starts []int64     // of its arrays
	err    error
}

type array struct {
	values []float64
	spread *ranks.Spread // if the values are one rank's share
}

type header struct {
	Values map[string]json.RawMessage `json:"values"`
	Arrays []entry                    `json:"arrays"`
}

type entry struct {
	Name   string `json:"name"`
	Length int    `json:"length"`
}

// New returns an empty archive to store into.
func New() *Archive { return &Archive{header: header{Values: map[string]json.RawMessage{}}} }

// Loading reports whether the archive loads, and does not store.
func (a *Archive) Loading() bool { return a.source != nil }

// Err returns the first failure of any method.
func (a *Archive) Err() error { return a.err }

// Fail records the error of an item, unless it is nil or another came first.
func (a *Archive) Fail(name string, err error) {
	if a.err == nil && err != nil {
		a.err = fmt.Errorf("%s: %w", name, err)
	}
}

// Value serialises what a pointer points to, as JSON.
func (a *Archive) Value(name string, pointer any) {
	var err error
	if a.Loading() {
		err = json.Unmarshal(a.header.Values[name], pointer)
	} else {
		a.header.Values[name], err = json.Marshal(pointer)
	}
	a.Fail(name, err)
}

// Numbers serialises a few numbers as one array.
func (a *Archive) Numbers(name string, numbers ...*float64) {
	values := make([]float64, len(numbers))
	for i, x := range numbers {
		values[i] = *x
	}
	a.Fixed(name, values)
	for i, x := range numbers {
		*x = values[i]
	}
}

// Array serialises an array of any length. An empty one loads as nil.
func (a *Archive) Array(name string, values *[]float64) { a.SpreadArray(name, values, nil) }

// Fixed serialises an array whose length is known, in place.
func (a *Archive) Fixed(name string, values []float64) { a.Spread(name, values, nil) }

// SpreadArray is Spread, for an array that may be nil on every rank.
func (a *Archive) SpreadArray(name string, values *[]float64, s *ranks.Spread) {
	if a.Loading() {
		_, length := a.find(name)
		if s != nil && length > 0 {
			_, length = s.Len()
		}
		if length == 0 {
			*values = nil
		} else if length != len(*values) {
			*values = memory.Make[float64](length)
		}
	}
	if *values != nil {
		a.Spread(name, *values, s)
	}
}

// Spread is Fixed, for one rank's share of an array unless s is nil. The file
// holds the whole of it, and so does not depend on the ranks.
func (a *Archive) Spread(name string, values []float64, s *ranks.Spread) {
	wanted := len(values)
	if s != nil {
		wanted, _ = s.Len()
	}
	switch _, length := a.find(name); {
	case !a.Loading():
		if wanted > 0 {
			a.header.Arrays, a.arrays = append(a.header.Arrays, entry{name, wanted}), append(a.arrays, array{values, s})
		}
	case length != wanted:
		a.Fail(name, fmt.Errorf("it has %d numbers, not %d", length, wanted))
	case s == nil:
		a.Fail(name, readArray(a.reader(name, 0), values))
	default:
		a.Fail(name, s.Fill(values, func(offset int, part []float64) error { return readArray(a.reader(name, offset), part) }))
	}
}

// Scan returns a function that loads an array in order, a few numbers at a time,
// and reports whether there were so many left.
func (a *Archive) Scan(name string) (next func(dst []float64) bool) {
	_, left := a.find(name)
	r := bufio.NewReader(a.reader(name, 0))
	return func(dst []float64) bool {
		left -= len(dst)
		if left >= 0 {
			a.Fail(name, readArray(r, dst))
		}
		return left >= 0 && a.err == nil
	}
}

func (a *Archive) reader(name string, offset int) io.Reader {
	start, length := a.find(name)
	return io.NewSectionReader(a.source, start+8*int64(offset), 8*int64(length-offset))
}

func (a *Archive) find(name string) (start int64, length int) {
	i := slices.IndexFunc(a.header.Arrays, func(e entry) bool { return e.Name == name })
	if i < 0 || !a.Loading() {
		return 0, 0
	}
	return a.starts[i], a.header.Arrays[i].Length
}

// Bytes returns the size of the arrays.
func (a *Archive) Bytes() (bytes int) {
	for _, e := range a.header.Arrays {
		bytes += 8 * e.Length
	}
	return bytes
}
