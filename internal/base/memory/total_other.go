//go:build !linux && !darwin && !windows

package memory

func findBounds() []bound { return nil }
