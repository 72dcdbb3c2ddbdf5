package amg

import "math"

// Bytes estimates the memory of a compact body's hierarchy, to about a quarter.
// Stretched quadratic elements may take twice as much.
func Bytes(rows, blocks int, s Settings) int64 {
	corners := 0
	for _, list := range s.Parents {
		if len(list) == 0 {
			corners++
		}
	}
	bytes := int64(hierarchyBytes(float64(rows), float64(blocks), float64(corners), s.Symmetric))
	if s.Polynomial {
		bytes += 3 * 3 * 4 * int64(rows) // its vectors
	}
	return bytes
}

func hierarchyBytes(rows, blocks, corners float64, symmetric bool) float64 {
	const (
		blockBytes = 9*4 + 4 // in single precision, with its column
		nodeBytes  = 104     // its scale, vectors and places
	)
	finest := blockBytes*blocks + nodeBytes*rows
	if corners == 0 || corners == rows {
		return finest + 640*rows + 14*blocks // the prolongator, and coarse levels of about a third of the fine one
	}
	finest -= 9 * 2 * blocks // for it is held in 16 bits
	// The corners' matrix has rows half as long.
	below := blocks * corners / rows / 2
	finest += 84*rows + 190*corners + 76*below
	// Nested dissection of a solid.
	entries, work := 46*math.Pow(corners, 4.0/3), 36*corners*corners
	if values := 9 * blocks; work > linearBudget.work*values || entries > linearBudget.entries*values {
		return finest + hierarchyBytes(corners, below, 0, symmetric)
	}
	if !symmetric {
		entries *= 2
	}
	return finest + 4*entries + 400*corners
}
