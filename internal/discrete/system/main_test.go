package system_test

import (
	"flag"
	"os"
	"testing"
)

// TestMain seeds the property tests. Give -rapid.seed=0 for other cases.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}
