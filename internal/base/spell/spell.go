// Package spell formats values for messages to the user, so that every package prints them alike.
package spell

import "fmt"

// Point formats a position to six significant digits, as "(1, 0.5, 0)".
func Point(x [3]float64) string { return fmt.Sprintf("(%.6g, %.6g, %.6g)", x[0], x[1], x[2]) }
