package fem

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
)

// interval is the values that a setting may take. None holds NaN.
type interval struct {
	low, high float64
	text      string
}

var (
	finite      = interval{-math.MaxFloat64, math.MaxFloat64, "finite"}
	notNegative = interval{0, math.MaxFloat64, "finite and at least 0"}
	positive    = interval{math.SmallestNonzeroFloat64, math.MaxFloat64, "finite and above 0"}
	atLeastOne  = interval{1, math.MaxFloat64, "finite and at least 1"}
	fraction    = interval{0, 1, "from 0 to 1"}
	belowOne    = interval{0, math.Nextafter(1, 0), "at least 0 and below 1"}
	stepCount   = interval{0, 1e6, "from 0 to a million"}
)

func (i interval) check(name string, values ...float64) error {
	for _, x := range values {
		if !(x >= i.low && x <= i.high) {
			return fmt.Errorf("%s must be %s, not %v", name, i.text, x)
		}
	}
	return nil
}

func (i interval) checkOptional(name string, x *float64) error {
	if x == nil {
		return nil
	}
	return i.check(name, *x)
}

// clone copies an optional setting, so that the caller cannot change it once it is checked.
func clone[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}

// callerAt returns the file and line of the call so many frames above the function that calls it.
func callerAt(frames int) string {
	_, file, line, _ := runtime.Caller(frames + 1)
	return fmt.Sprintf("%s:%d", filepath.Base(file), line)
}

// errorAt puts an origin and a subject in front of err, if there is one.
func errorAt(origin, subject string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %s: %w", origin, subject, err)
}
