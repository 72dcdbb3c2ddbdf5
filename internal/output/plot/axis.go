package plot

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

func setAxis(axis *plot.Axis, label string, values []float64) error {
	low, high := slices.Min(values), slices.Max(values)
	if max(-low, high) > 1e300 {
		return errors.New("a value is too large to plot")
	}
	axis.Min, axis.Max = Range(low, high)
	axis.Tick.Marker = plot.ConstantTicks(Ticks(axis.Min, axis.Max))
	axis.Label.Text, axis.Label.Padding, axis.Padding = printable(label), 6, 0
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(11), sans(10)
	axis.Label.TextStyle.Color, axis.Tick.Label.Color, axis.Color, axis.Tick.Color = ink, ink, ink, ink
	axis.Tick.Length = 4
	return nil
}

// Range returns the ends of an axis for values from low to high.
func Range(low, high float64) (from, to float64) {
	size, room := max(-low, high), 0.03*(high-low)
	switch {
	case size < 1e-290:
		room = 1
	case high-low <= 1e-10*size: // constant, but for rounding
		room = 0.1 * size
	}
	return low - room, high + room
}

// Ticks are multiples of 1, 2 or 5 times a power of ten, with just the digits that tell them apart.
func Ticks(low, high float64) (marks []plot.Tick) {
	size, most := max(-low, high), 8.0
	if high-low < 1e-4*size {
		most = 5 // their labels are long
	}
	least := (high - low) / most
	power := int(math.Floor(math.Log10(least)))
	step := math.Pow10(power)
	switch ratio := least / step; {
	case ratio > 5:
		step, power = 10*step, power+1
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step *= 2
	}
	for k := math.Ceil(low / step); k*step <= high; k++ {
		label := "0"
		switch {
		case k == 0:
		case size < 1e6 && size >= 1e-3:
			label = strconv.FormatFloat(k*step, 'f', max(0, -power), 64)
		default:
			digits, exponent, _ := strings.Cut(strconv.FormatFloat(k*step, 'e', 12, 64), "e")
			label = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".") + "e" + strings.TrimPrefix(exponent[:1], "+") + strings.TrimPrefix(exponent[1:], "0")
		}
		marks = append(marks, plot.Tick{Value: k * step, Label: strings.ReplaceAll(label, "-", "−")})
	}
	return marks
}
