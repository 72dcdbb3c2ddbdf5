package table

import (
	"regexp"
)

// Two rows of words above the data are a title and the header, or the header and its units. Only the words tell which.

const (
	unitSymbol = `[kmgµμuc]?(?:pa|n|m|s|g|l|si|hz|j|w|v|ε)|psi|[pkt]sf|pcf|m?bar|atm|lb[fs]?|kips?|kgf|tonf|k?nm|nmm|in|ft|secs?|mins?|h|hrs?|yrs?|degs?|rad|pct|rpm|°[cf]?|deg ?[cf]|[%‰]`
	unitWord   = `(?:micro|mikro|milli|centi|zenti|kilo|mega|giga)?-?(?:se[ck](?:ond|und)(?:s|e|en|es|i|os?)?|newtons?|pascals?|m[eè]t(?:ers?|res?|ros?)|gram(?:s|mes?|m)?|lit(?:er|re)s?|joules?|watts?|volts?|hertz|strains?)|` +
		`minut(?:es?|en|i|os?)|hours?|days?|weeks?|months?|years?|stunden?|tage|heures?|jours?|degrees?|radians?|grad|celsius|kelvin|fahrenheit|` +
		`per ?cent(?:age)?|prozent|pourcent|inch(?:es)?|foot|feet|pounds?|tonnes?|tons?|cycles?|counts?|ratio|fraction|dimensionless|unitless|none`
	unitPower = `(?:(?:square|sq\.?|cubic) )?(?:` + unitSymbol + `|` + unitWord + `)(?:\^?\(?-?[1-4]\)?|[²³]|⁻[¹²³]|\*\*[23]| squared| cubed)?\.?`
)

var (
	unit = regexp.MustCompile(`(?i)^(?:\[.*\]|\(.*\)|[-–—]+|(?:in |1 ?/ ?)?` + unitPower + `(?:(?: ?[*·./-] ?| per | )` + unitPower + `)*(?:/\S+)?)$`)
	// Such a unit may as well name a column.
	plainWord = regexp.MustCompile(`(?i)^(?:[a-z][0-9]?|in|min|strains?|ratio|fraction|counts?|cycles?|days?|hours?|weeks?|months?|years?)$`)
	quantity  = regexp.MustCompile(`(?i)stress|strain|load|force|time|displ|settle|press|depth|deviator|extension|elong|deflect|volum|temp|sigma|eps|void|height|length`)
)

func isQuantity(cell string) bool { return quantity.MatchString(cell) && !unit.MatchString(cell) }

// givesUnitsOf reports whether a row of words holds the units of the names above it.
func (r row) givesUnitsOf(names row) bool {
	units := r.count(unit.MatchString)
	if 2*units < r.filled() || r.count(isQuantity) > 0 {
		return false
	}
	return units == r.filled() || 2*names.count(isQuantity) > names.filled() ||
		r.count(func(cell string) bool { return unit.MatchString(cell) && !plainWord.MatchString(cell) }) > 0
}

// holdsUnitsAndOnes reports whether a row gives units, with 1 for a ratio, to the numbers in the next.
func (r row) holdsUnitsAndOnes(next row) bool {
	for j, cell := range r.cells {
		if cell != "" && cell != "1" && (!unit.MatchString(cell) || !numeric(next.cell(j)) || missing.MatchString(cell)) {
			return false
		}
	}
	return r.count(numeric) < r.filled()
}
