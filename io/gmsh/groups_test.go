package gmsh

import "testing"

func TestAGroupsNameEndsAtItsQuote(t *testing.T) {
	for line, want := range map[string]string{
		`"top"`: "top", `"top face" and more`: "top face", `"top" // the "lid"`: "top", `"top"1`: "top", `"" none`: "",
		`bare name`: "bare name", `"open`: "open", `"2" pipe"`: `2" pipe`, `"top" 2" thick`: "top",
	} {
		if got := string(groupName([]byte(line))); got != want {
			t.Errorf("%s gives %q, want %q", line, got, want)
		}
	}
}
