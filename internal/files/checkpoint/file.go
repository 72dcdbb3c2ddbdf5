package checkpoint

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
)

const (
	magic  = "femckpt\n"
	format = 1

	prefixBytes   = len(magic) + 8 // with the format and the header's length
	checksumBytes = 4
	chunk         = 1 << 15 // numbers that are converted at a time
)

var (
	order      = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	// ErrNewer is the error of a sound file in a format that came after this release.
	ErrNewer = errors.New("a later release of fem wrote it")
)

// Write streams what was stored. With a spread array it is collective, and so
// goes on to the end after a failure to write.
func (a *Archive) Write(w io.Writer) error {
	text, err := json.Marshal(a.header)
	err = errors.Join(a.err, err)
	if err != nil {
		return err
	}
	sum := crc32.New(castagnoli)
	both := io.MultiWriter(w, sum)
	buffer := order.AppendUint32(order.AppendUint32([]byte(magic), format), uint32(len(text)))
	buffer = append(buffer, text...)
	_, err = both.Write(buffer)
	write := func(values []float64) {
		for part := range slices.Chunk(values, chunk) {
			if err != nil {
				return
			}
			buffer = slices.Grow(buffer[:0], 8*len(part))[:8*len(part)]
			for i, x := range part {
				order.PutUint64(buffer[8*i:], math.Float64bits(x))
			}
			_, err = both.Write(buffer)
		}
	}
	for _, array := range a.arrays {
		if array.spread == nil {
			write(array.values)
		} else {
			array.spread.Walk(array.values, write)
		}
	}
	if err == nil {
		_, err = w.Write(order.AppendUint32(nil, sum.Sum32()))
	}
	return err
}

// Open checks a whole file, and returns the archive that loads from it.
func Open(source io.ReaderAt, size int64) (*Archive, error) { return readHeader(source, size, true) }

// OpenUnchecked is Open, for a file whose checksum another rank checks.
func OpenUnchecked(source io.ReaderAt, size int64) (*Archive, error) {
	return readHeader(source, size, false)
}

func verifyChecksum(source io.ReaderAt, end int64) error {
	sum, stored := crc32.New(castagnoli), make([]byte, checksumBytes)
	if _, err := io.Copy(sum, io.NewSectionReader(source, 0, end)); err != nil {
		return err
	}
	if _, err := source.ReadAt(stored, end); err != nil || order.Uint32(stored) != sum.Sum32() {
		return errors.New("its checksum is wrong")
	}
	return nil
}

func readHeader(source io.ReaderAt, size int64, check bool) (*Archive, error) {
	end, prefix := size-checksumBytes, make([]byte, prefixBytes)
	if _, err := source.ReadAt(prefix, 0); err != nil || end < int64(prefixBytes) || string(prefix[:len(magic)]) != magic {
		return nil, errors.New("it does not begin as a checkpoint does")
	}
	if check {
		if err := verifyChecksum(source, end); err != nil {
			return nil, err
		}
	}
	if version := order.Uint32(prefix[len(magic):]); version != format {
		return nil, fmt.Errorf("%w, in format %d", ErrNewer, version)
	}
	a, length := &Archive{source: source}, int64(order.Uint32(prefix[len(magic)+4:]))
	if err := json.NewDecoder(io.NewSectionReader(source, int64(prefixBytes), length)).Decode(&a.header); err != nil {
		return nil, fmt.Errorf("its header: %w", err)
	}
	at := int64(prefixBytes) + length
	for _, e := range a.header.Arrays {
		if e.Length < 0 || int64(e.Length) > (end-at)/8 {
			return nil, fmt.Errorf("its array %q runs past the end", e.Name)
		}
		a.starts, at = append(a.starts, at), at+8*int64(e.Length)
	}
	return a, nil
}

func readArray(r io.Reader, values []float64) error {
	buffer := make([]byte, 8*min(len(values), chunk))
	for part := range slices.Chunk(values, chunk) {
		if _, err := io.ReadFull(r, buffer[:8*len(part)]); err != nil {
			return err
		}
		for i := range part {
			part[i] = math.Float64frombits(order.Uint64(buffer[8*i:]))
		}
	}
	return nil
}
