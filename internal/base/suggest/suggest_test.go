package suggest

import "testing"

func TestHint(t *testing.T) {
	valid := []string{"cohesion", "friction", "dilation", "E", "nu"}
	for typed, want := range map[string]string{
		"frcition":       ` (did you mean "friction"?)`,
		"e":              ` (did you mean "E"?)`,
		"dilation_angle": ` (did you mean "dilation"?)`,
		"cohxxxxn":       ` (the nearest is "cohesion"; choose from cohesion, friction, dilation, E, nu)`,
	} {
		if got := Hint(typed, valid); got != want {
			t.Errorf("Hint(%q) = %s, want %s", typed, got, want)
		}
	}
	if got := Hint("x", nil); got != "" {
		t.Errorf("a hint with no choices: %s", got)
	}
}
