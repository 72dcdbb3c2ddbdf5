package checkpoint

// OptionalNumbers is Numbers for those that the first release did not store. If an
// archive lacks them they stay as they are, and it returns false.
func (a *Archive) OptionalNumbers(name string, numbers ...*float64) bool {
	if _, length := a.find(name); a.Loading() && length == 0 {
		return false
	}
	a.Numbers(name, numbers...)
	return true
}

// OptionalFlags is OptionalNumbers for booleans.
func (a *Archive) OptionalFlags(name string, flags ...*bool) {
	numbers := make([]*float64, len(flags))
	for i, flag := range flags {
		numbers[i] = new(0.0)
		if *flag {
			*numbers[i] = 1
		}
	}
	a.OptionalNumbers(name, numbers...)
	for i, flag := range flags {
		*flag = *numbers[i] != 0
	}
}
