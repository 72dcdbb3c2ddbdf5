package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime/pprof"

	"example.com/fem/internal/output/results"
)

// profiled calls run, and writes its CPU profile to path unless that is empty.
func profiled(path string, run func() error) error {
	if path == "" {
		return run()
	}
	file, err := os.Create(path)
	if err != nil {
		return badInput{fmt.Errorf("--cpuprofile: %w", err)}
	}
	err = pprof.StartCPUProfile(file)
	if err == nil {
		err = run()
		pprof.StopCPUProfile()
	}
	if closeErr := file.Close(); closeErr != nil {
		return cmp.Or[error](err, &results.WriteError{Path: path, Err: closeErr})
	}
	return err
}
