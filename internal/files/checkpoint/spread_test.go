package checkpoint

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
)

// counting returns 0, 1, 2 and so on.
func counting(length int) []float64 {
	values := make([]float64, length)
	for i := range values {
		values[i] = float64(i)
	}
	return values
}

// share deals runs of an array to the ranks in turn. Each also holds a copy of the next rank's.
func share(w *ranks.World, whole []float64) (local []float64, s *ranks.Spread) {
	s, owner := w.NewSpread(), 0
	for run := range slices.Chunk(whole, 1000) {
		if owner == w.Rank() || owner == (w.Rank()+1)%w.Size() {
			s.Append(len(run), len(local), owner == w.Rank())
			local = append(local, run...)
		} else {
			s.Append(len(run), -1, false)
		}
		owner = (owner + 1) % w.Size()
	}
	return local, s
}

// store writes an archive whose "values" are spread, as written does with a whole array.
func store(w *ranks.World, whole []float64, file io.Writer) error {
	local, s := share(w, whole)
	a, name := New(), "é"
	a.Value("name", &name)
	a.SpreadArray("absent", new([]float64), s)
	a.Spread("values", local, s)
	return a.Write(file)
}

func TestTheFileDoesNotDependOnTheRanks(t *testing.T) {
	// The short array leaves a rank with nothing, and the long one is more than a rank holds at a time.
	for _, whole := range [][]float64{counting(1500), counting(140_000)} {
		want := written(t, whole)
		for _, size := range []int{1, 4} {
			rankstest.Run(t, size, func(w *ranks.World) {
				var file bytes.Buffer
				if err := store(w, whole, &file); err != nil || !bytes.Equal(file.Bytes(), want) {
					t.Errorf("%d numbers: rank %d of %d writes another file, and %v", len(whole), w.Rank(), size, err)
				}
			})
		}
		rankstest.Run(t, 3, func(w *ranks.World) {
			a, err := OpenUnchecked(bytes.NewReader(want), int64(len(want)))
			if err != nil {
				t.Fatal(err)
			}
			local, s := share(w, whole)
			got, absent := []float64{1}, []float64{1}
			a.SpreadArray("values", &got, s)
			a.SpreadArray("absent", &absent, s)
			if a.Err() != nil || !slices.Equal(got, local) || absent != nil {
				t.Errorf("%d numbers: rank %d loads another share, and %v", len(whole), w.Rank(), a.Err())
			}
			local, s = share(w, whole[1:])
			a.Spread("values", local, s)
			if a.Err() == nil {
				t.Errorf("rank %d took an array of another length", w.Rank())
			}
		})
	}
}

func TestAFailureToWriteKeepsTheRanksInStep(t *testing.T) {
	reader, closed := io.Pipe()
	errFull := errors.New("the disk is full")
	reader.CloseWithError(errFull)
	rankstest.Run(t, 2, func(w *ranks.World) {
		err := store(w, counting(3000), []io.Writer{closed, io.Discard}[w.Rank()])
		if errors.Is(err, errFull) != w.Leads() || w.Sum(1) != 2 {
			t.Errorf("rank %d has %v", w.Rank(), err)
		}
	})
}

func TestScanStopsAtTheEndOfItsArray(t *testing.T) {
	a, err := open(written(t, counting(5)))
	if err != nil {
		t.Fatal(err)
	}
	var got []float64
	for next, pair := a.Scan("values"), make([]float64, 2); next(pair); {
		got = append(got, pair...)
	}
	if !slices.Equal(got, counting(4)) || a.Scan("absent")(make([]float64, 1)) || a.Err() != nil {
		t.Errorf("got %v, and %v", got, a.Err())
	}
}

func TestOpenUncheckedSkipsOnlyTheChecksum(t *testing.T) {
	data := written(t, counting(2))
	data[len(data)-1]++
	for size := range len(data) + 1 {
		if _, err := OpenUnchecked(bytes.NewReader(data[:size]), int64(size)); (err == nil) != (size == len(data)) {
			t.Errorf("with %d bytes of %d: %v", size, len(data), err)
		}
	}
}
