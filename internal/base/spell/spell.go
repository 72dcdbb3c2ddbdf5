// Package spell writes values for messages, alike in every package.
package spell

import "fmt"

// Point writes a position.
func Point(x [3]float64) string { return fmt.Sprintf("(%.6g, %.6g, %.6g)", x[0], x[1], x[2]) }
