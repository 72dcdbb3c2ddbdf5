//go:build petsc

package petsc

// #include "bridge.h"
import "C"

import (
	"slices"
	"strings"
)

// multigrid is a choice of GAMG's aggregates and cycle.
type multigrid [][2]string

var (
	// Smoothed aggregates take 40% more memory, in PETSc's parallel products, and
	// save no time. The W-cycle keeps the iterations of plain ones from growing with the mesh.
	nodalMultigrid = multigrid{{"pc_gamg_agg_nsmooths", "0"}, {"pc_mg_cycle_type", "w"}, {"mg_levels_ksp_max_it", "1"}}
	// With a coupled field every iteration costs a solve for that field too, and smoothed aggregates halve the iterations.
	coupledMultigrid = multigrid{{"pc_gamg_agg_nsmooths", "1"}, {"pc_mg_cycle_type", "v"}, {"mg_levels_ksp_max_it", "2"}}
	// A scalar matrix takes little memory. No entry is dropped from its graph, which rounding could otherwise leave unsymmetric.
	scalarMultigrid = multigrid{{"pc_gamg_agg_nsmooths", "1"}, {"pc_gamg_threshold", "-1"}}
)

// defaults are where we differ from PETSc's own for every matrix.
var defaults = [][2]string{
	// The aggregates outlive the matrix that they were made for.
	{"pc_gamg_reuse_interpolation", "true"},
	// The spectrum does not: it widens as the body flows.
	{"pc_gamg_use_sa_esteig", "false"},
	{"pc_gamg_coarse_eq_limit", "1000"},
	// A tangent near collapse makes MUMPS pivot, which takes more room than it plans for.
	{"mat_mumps_icntl_14", "100"},
	// Later versions sum vectors that happen to lie side by side in another order, so no two runs would give the same bits.
	{"vec_mdot_use_gemv", "false"},
	{"vec_maxpy_use_gemv", "false"},
}

// option returns the value that the user has given an option, and whether there is one.
func (s *Session) option(prefix, name string) (string, bool) {
	var value [256]C.char
	var given C.PetscBool
	s.check(C.PetscOptionsGetString(nil, nil, text("-"+prefix+name), &value[0], C.size_t(len(value)), &given))
	return C.GoString(&value[0]), C.fem_true(given) != 0
}

// setDefaults sets the options that the user has not, in place of any earlier defaults.
func (s *Session) setDefaults(prefix string, m multigrid) {
	for _, d := range slices.Concat(m, defaults) {
		name := "-" + prefix + d[0]
		if _, given := s.option(prefix, d[0]); !given || s.defaulted[name] {
			s.defaulted[name] = true
			s.check(C.PetscOptionsSetValue(nil, text(name), text(d[1])))
			s.option(prefix, d[0]) // marks it as read, so that it is never reported as left over
		}
	}
}

// Unused returns the options that nothing has read, which are mostly misspelt.
func (s *Session) Unused() (unused []string) {
	for i := C.int(0); C.fem_unused_option(i) != nil; i++ {
		unused = append(unused, "-"+C.GoString(C.fem_unused_option(i)))
	}
	// PETSc reads these as it finishes.
	return slices.DeleteFunc(unused, func(name string) bool {
		return strings.HasPrefix(name, "-options_") || strings.HasPrefix(name, "-log_") || name == "-memory_view"
	})
}
