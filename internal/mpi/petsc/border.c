//go:build petsc

/* A platen's dense row would ruin GAMG's aggregates, so the preconditioner sees A alone, and the border is
 * eliminated around it. The operators here go from s->in to s->out, with the border's unknowns in s->tail on every rank. */
#include "bridge.h"

/* (u, t) gives (A u + C t, R' u + D t). */
PetscErrorCode fem_border_multiply(FemSystem *s) {
  const PetscInt k = s->border;
  PetscCall(MatMult(s->a, s->in, s->out));
  if (!k) return 0;
  PetscCall(VecMAXPY(s->out, k, s->tail, s->columns));
  PetscCall(VecMDot(s->in, k, s->row_vectors, s->sums));
  for (PetscInt i = 0; i < k * k; i++) s->sums[i / k] += s->corner[i] * s->tail[i % k];
  return PetscArraycpy(s->tail, s->sums, k);
}

/* (f, g) gives (y - Z t, t), with y = inv(M) f, Z = inv(M) C and t = inv(S) (g - R' y). */
PetscErrorCode fem_border_precondition(FemSystem *s) {
  const PetscInt k = s->border;
  PetscCall(PCApply(s->pc, s->in, s->out));
  if (!k) return 0;
  PetscCall(VecMDot(s->out, k, s->row_vectors, s->sums));
  for (PetscInt i = 0; i < k; i++) s->sums[i] = s->tail[i] - s->sums[i], s->tail[i] = 0;
  for (PetscInt i = 0; i < k * k; i++) s->tail[i / k] += s->inverse[i] * s->sums[i % k];
  for (PetscInt i = 0; i < k; i++) s->sums[i] = -s->tail[i];
  return VecMAXPY(s->out, k, s->sums, s->responses);
}

PetscErrorCode fem_border_create(FemSystem *s) {
  const PetscInt k = s->border;
  PetscCall(VecDuplicateVecs(s->in, k, &s->columns));
  PetscCall(VecDuplicateVecs(s->in, k, &s->row_vectors));
  PetscCall(VecDuplicateVecs(s->in, k, &s->responses));
  return PetscCalloc4(k * k, &s->corner, k * k, &s->inverse, k, &s->tail, k, &s->sums);
}

PetscErrorCode fem_border_set(FemSystem *s, int j, const double *column, const double *row, const double *corner) {
  PetscCall(fem_set_vector(s->columns[j], column));
  PetscCall(fem_set_vector(s->row_vectors[j], row));
  return PetscArraycpy(s->corner + j * s->border, corner, s->border);
}

/* S = D - R' (Z + inv(M) (C - A Z)), whose error is of second order in that of Z. */
PetscErrorCode fem_border_schur(FemSystem *s, double *schur) {
  const PetscInt k = s->border;
  for (PetscInt j = 0; j < k; j++) {
    PetscCall(PCApply(s->pc, s->columns[j], s->responses[j]));
    PetscCall(MatResidual(s->a, s->columns[j], s->responses[j], s->in));
    PetscCall(PCApply(s->pc, s->in, s->out));
    PetscCall(VecAXPY(s->out, 1, s->responses[j]));
    PetscCall(VecMDot(s->out, k, s->row_vectors, s->sums));
    for (PetscInt i = 0; i < k; i++) schur[i * k + j] = s->corner[i * k + j] - s->sums[i];
  }
  return 0;
}
