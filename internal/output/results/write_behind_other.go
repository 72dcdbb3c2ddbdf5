//go:build !linux

package results

import "os"

func startStoring(*os.File, int64, int64) {}
