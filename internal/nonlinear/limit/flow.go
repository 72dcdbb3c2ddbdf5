package limit

// Flow describes how the body deforms over one step of the path. Its means are weighted by the plastic strain of the step.
type Flow struct {
	Plastic   float64 // the share of the step's strain that is plastic, in the energy norm; 1 in a mechanism
	Strain    float64 // the mean eqps
	Reserve   float64 // the share of their strength that the flowing points can still gain by hardening
	NonUnique float64 // the share of the flow that is non-associated or softens
}
