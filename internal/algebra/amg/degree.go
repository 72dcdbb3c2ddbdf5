package amg

// The finest level's polynomial goes up in degree as the matrix gets stiffer in volume than in shear. Such a matrix has
// many local motions of low energy, which no coarse level holds. The limits are empirical, and bear on speed alone.
const (
	highestDegree = 4
	// Spectral radii at which linear elements start with degree 2, and any with the highest.
	// That of hex8 is 3.3 at a Poisson's ratio of 0.3, 5.3 at 0.45 and 7.5 at 0.499.
	wideRadius, widestRadius = 5, 7
	// The degree is doubled above slowRate iterations a digit, and halved below fastRate.
	slowRate, fastRate = 5, 2
)

// firstDegree suits a level whose radius is known. The corners of quadratic elements leave much to the smoother.
func (l *level) firstDegree() int {
	_, quadratic := l.down.(*linear)
	switch {
	case l.radius > widestRadius:
		return highestDegree
	case l.radius > wideRadius || quadratic:
		return 2
	}
	return 1
}

// Passes returns how many times Apply reads the finest level.
func (h *Hierarchy) Passes() int {
	if h.finest == nil || h.finest.polynomial == nil {
		return 2
	}
	return 2*h.finest.polynomial.degree + 1
}

// Adapt suits the smoother to the iterations that each digit is taking, and reports whether that has changed Apply.
// The plain sweeps of a symmetric matrix give way to the polynomial once they are slow.
func (h *Hierarchy) Adapt(rate float64) bool {
	l := h.finest
	if l == nil || !l.symmetric || l.polynomial == nil && rate <= slowRate {
		return false
	}
	if l.polynomial == nil {
		l.polynomial = newChebyshev(l, max(l.firstDegree(), 2))
		return true
	}
	p := l.polynomial
	before := p.degree
	switch {
	case rate > slowRate:
		p.degree = min(2*p.degree, highestDegree)
	case rate < fastRate:
		p.degree = max(p.degree/2, l.firstDegree())
	}
	return p.degree != before
}
