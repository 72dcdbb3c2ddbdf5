package checkpoint

import (
	"bytes"
	"testing"
)

func reopened(t *testing.T, store func(*Archive)) *Archive {
	t.Helper()
	var file bytes.Buffer
	a := New()
	store(a)
	if err := a.Write(&file); err != nil {
		t.Fatal(err)
	}
	a, err := open(file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestOptionalItemsComeBack(t *testing.T) {
	x, y, yes, no := 1.5, 0.0, true, false
	a := reopened(t, func(a *Archive) {
		a.OptionalFlags("flags", &yes, &no)
		if !a.OptionalNumbers("numbers", &x, &y) || x != 1.5 || !yes || no {
			t.Errorf("storing left %g, %v and %v", x, yes, no)
		}
	})
	x, y, yes, no = 9, 9, false, true
	a.OptionalFlags("flags", &yes, &no)
	if !a.OptionalNumbers("numbers", &x, &y) || a.Err() != nil || x != 1.5 || y != 0 || !yes || no {
		t.Errorf("%v: %g, %g, %v, %v", a.Err(), x, y, yes, no)
	}
}

func TestOptionalItemsThatAFileLacksStayAsTheyAre(t *testing.T) {
	a := reopened(t, func(*Archive) {})
	x, yes, no := 1.5, true, false
	a.OptionalFlags("flags", &yes, &no)
	if a.OptionalNumbers("numbers", &x) || a.Err() != nil || x != 1.5 || !yes || no {
		t.Errorf("%v: %g, %v, %v", a.Err(), x, yes, no)
	}
}

func TestOptionalNumbersOfAnotherCountAreAnError(t *testing.T) {
	a := reopened(t, func(a *Archive) { a.Numbers("numbers", new(1.0)) })
	a.OptionalNumbers("numbers", new(0.0), new(0.0))
	if a.Err() == nil {
		t.Error("one number was taken for two")
	}
}
