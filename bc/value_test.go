package bc_test

import (
	"testing"

	"example.com/fem/bc"
	"example.com/fem/tensor"
)

func TestANilFunctionIsNoZero(t *testing.T) {
	for _, v := range []bc.Value{bc.Function(nil), bc.OfTime(nil)} {
		if value, err := v.At(tensor.Vec{}, 1); err == nil {
			t.Errorf("got %v, want an error", value)
		}
	}
}
