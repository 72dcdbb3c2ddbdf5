package humanize

import "testing"

func TestPointHasSixDigits(t *testing.T) {
	for x, want := range map[[3]float64]string{
		{0, 1, -2.5}:                "(0, 1, -2.5)",
		{1.0 / 3, 0.1 + 0.2, 1e-17}: "(0.333333, 0.3, 1e-17)",
		{123456, 1234567, -0.00001}: "(123456, 1.23457e+06, -1e-05)",
	} {
		if got := Point(x); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestBytes(t *testing.T) {
	for bytes, want := range map[int64]string{0: "1 MB", 120_400_000: "120 MB", 1e9: "1.0 GB", 15_260_000_000: "15.3 GB"} {
		if got := Bytes(bytes); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
