package report

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// rounded writes v to some significant digits, with an exponent only if it is very large or small.
func rounded(v float64, digits int) string {
	if v == 0 {
		return "0"
	}
	text := strconv.FormatFloat(v, 'e', digits-1, 64)
	v, _ = strconv.ParseFloat(text, 64)
	if size := math.Abs(v); size >= 1e-3 && size < 1e6 {
		text = strconv.FormatFloat(v, 'f', -1, 64)
	} else if mantissa, exponent, found := strings.Cut(text, "e"); found {
		power, _ := strconv.Atoi(exponent)
		text = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(power)
	}
	return strings.ReplaceAll(text, "-", "−")
}

func number(v float64) string { return rounded(v, 4) }

// count groups a number's digits in threes.
func count(n int) string {
	text := strconv.Itoa(n)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

func duration(seconds float64) string {
	if seconds < 100 {
		return fmt.Sprintf("%.2f s", seconds)
	}
	return strings.NewReplacer("h", " h ", "m", " min ", "s", " s").Replace((time.Duration(math.Round(seconds)) * time.Second).String())
}

// text makes a user's words fit for a page: valid, and of bounded length.
func text(s string) string {
	const longest = 4000
	if len(s) > longest {
		s = s[:longest] + "…"
	}
	return strings.ToValidUTF8(s, "\ufffd")
}

var longNumber = regexp.MustCompile(`\d+\.\d{8,}(e[-+]\d+)?`)

// constructor shortens the numbers that a deck computed, and keeps each key on a line with its value.
func constructor(description string) string {
	return text(strings.ReplaceAll(longNumber.ReplaceAllStringFunc(description, func(digits string) string {
		v, _ := strconv.ParseFloat(digits, 64)
		return strconv.FormatFloat(v, 'g', 7, 64)
	}), " = ", "\u00a0=\u00a0"))
}

// excerpt is the two ends of a list, with the number left out between them.
type excerpt[T any] struct {
	Items   []T
	Omitted int
	Gap     int // the index of the first item after those; -1 if there are none
}

func excerptOf[T any](all []T, most int) excerpt[T] {
	if len(all) <= most {
		return excerpt[T]{Items: all, Gap: -1}
	}
	head := most / 2
	return excerpt[T]{append(all[:head:head], all[len(all)-(most-head):]...), len(all) - most, head}
}
