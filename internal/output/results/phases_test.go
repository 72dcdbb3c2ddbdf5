package results

import (
	"reflect"
	"testing"
)

func TestTheKrylovPhaseKeepsItsNameAndItsTotal(t *testing.T) {
	got := joinParts([]phaseTime{
		{Phase: "tangent", Seconds: 1}, {Phase: "krylov products", Seconds: 0.1}, {Phase: "krylov other", Seconds: 0.2}, {Phase: "other", Seconds: 2},
	})
	want := []phaseTime{
		{Phase: "tangent", Seconds: 1},
		{Phase: "krylov", Seconds: 0.3, Parts: []phaseTime{{Phase: "products", Seconds: 0.1}, {Phase: "other", Seconds: 0.2}}},
		{Phase: "other", Seconds: 2},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
