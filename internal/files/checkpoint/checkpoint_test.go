package checkpoint

import (
	"bytes"
	"errors"
	"hash/crc32"
	"math"
	"slices"
	"testing"
)

func written(t *testing.T, values []float64) []byte {
	t.Helper()
	a, name := New(), "é"
	a.Value("name", &name)
	a.Array("values", &values)
	var file bytes.Buffer
	if err := a.Write(&file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func open(data []byte) (*Archive, error) { return Open(bytes.NewReader(data), int64(len(data))) }

func TestEveryBitComesBack(t *testing.T) {
	want := slices.Repeat([]float64{math.Copysign(0, -1), math.NaN(), math.Inf(1), 5e-324, math.Pi}, chunk/2)
	a, err := open(written(t, want))
	if err != nil {
		t.Fatal(err)
	}
	var name string
	got, absent := []float64{1}, []float64{1}
	a.Value("name", &name)
	a.Array("values", &got)
	a.Array("absent", &absent)
	same := slices.EqualFunc(got, want, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
	if a.Err() != nil || name != "é" || !same || absent != nil {
		t.Errorf("%v: %q, the same %v, absent %v", a.Err(), name, same, absent)
	}
	a.Fixed("values", make([]float64, 3))
	if a.Err() == nil {
		t.Error("an array of another length was taken")
	}
}

func TestAnyDamageIsFound(t *testing.T) {
	data := written(t, []float64{1, 2})
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 1 << (i % 8)
		for _, damaged := range [][]byte{flipped, data[:i]} {
			if _, err := open(damaged); err == nil || errors.Is(err, ErrNewer) {
				t.Errorf("at byte %d: %v", i, err)
			}
		}
	}
}

func TestALaterFormatIsToldFromDamage(t *testing.T) {
	data := written(t, nil)
	data = data[:len(data)-checksumBytes]
	data[len(magic)]++
	if _, err := open(order.AppendUint32(data, crc32.Checksum(data, castagnoli))); !errors.Is(err, ErrNewer) {
		t.Error(err)
	}
}

func TestSamplesForgiveOnlyRounding(t *testing.T) {
	fingerprint := func(values ...float64) []Fingerprint {
		f := NewFingerprinter("load")
		f.Sample(values...)
		return []Fingerprint{f.Fingerprint()}
	}
	for _, c := range []struct {
		now  []Fingerprint
		want string
	}{{fingerprint(1, math.Nextafter(2, 3)), ""}, {fingerprint(1, 2+1e-10), "load"}, {fingerprint(2, 1), "load"}, {nil, "load"}} {
		if got := Changed(fingerprint(1, 2), c.now); got != c.want {
			t.Errorf("%v: got %q", c.now, got)
		}
	}
}
