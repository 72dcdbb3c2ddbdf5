package testtool

import (
	"flag"
	"testing"
)

// RunSeeded runs a package's tests with the same cases in every property test. Give -rapid.seed=0 for others.
func RunSeeded(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}
