// Package humanize formats values for messages to the user, so that every package prints them alike.
package humanize

import "fmt"

// Point formats a position to six significant digits, as "(1, 0.5, 0)".
func Point(x [3]float64) string { return fmt.Sprintf("(%.6g, %.6g, %.6g)", x[0], x[1], x[2]) }

// Bytes formats a size in decimal units, as "120 MB" or "1.5 GB". It is never less than 1 MB.
func Bytes(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", max(1, float64(bytes)/1e6))
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}
