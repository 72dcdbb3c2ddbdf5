//go:build petsc

package petsc

// #include "bridge.h"
import "C"

import (
	"slices"
	"strings"
)

// plainAggregation is for the nodes' matrix. Smoothed aggregates take 40% more memory, in PETSc's parallel
// products, and save no time. The W-cycle keeps the iterations of plain ones from growing with the mesh.
var plainAggregation = [][2]string{{"pc_gamg_agg_nsmooths", "0"}, {"pc_mg_cycle_type", "w"}, {"mg_levels_ksp_max_it", "1"}}

// smoothedAggregation is for a scalar matrix, whose memory is small beside the nodes'.
// No entry is dropped from its graph, which rounding could otherwise leave unsymmetric.
var smoothedAggregation = [][2]string{{"pc_gamg_agg_nsmooths", "1"}, {"pc_gamg_threshold", "-1"}}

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

func (s *Session) setDefaults(prefix string, multigrid [][2]string) {
	for _, d := range slices.Concat(multigrid, defaults) {
		if _, given := s.option(prefix, d[0]); !given {
			s.check(C.PetscOptionsSetValue(nil, text("-"+prefix+d[0]), text(d[1])))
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
