//go:build petsc

/* A platen's dense row would ruin GAMG's aggregates, so the Krylov method sees the border
 * through two shells, and the preconditioner sees A alone. */
#include "bridge.h"

/* Applies an operator on A's rows to those of the whole vectors. It finds the border's part
 * of x in s->tail on every rank, and leaves that of y there. */
static PetscErrorCode apply(FemSystem *s, Vec x, Vec y, PetscErrorCode (*on_rows)(FemSystem *)) {
  const double *from;
  double *to;
  PetscCall(VecGetArrayRead(x, &from));
  PetscCall(VecGetArray(y, &to));
  if (s->leads) PetscCall(PetscArraycpy(s->tail, from + s->rows, s->border));
  PetscCallMPI(MPI_Bcast(s->tail, (int)s->border, MPI_DOUBLE, 0, PETSC_COMM_WORLD));
  PetscCall(VecPlaceArray(s->in, from));
  PetscCall(VecPlaceArray(s->out, to));
  PetscCall(on_rows(s));
  PetscCall(VecResetArray(s->in));
  PetscCall(VecResetArray(s->out));
  if (s->leads) PetscCall(PetscArraycpy(to + s->rows, s->tail, s->border));
  PetscCall(VecRestoreArrayRead(x, &from));
  return VecRestoreArray(y, &to);
}

/* (u, t) gives (A u + C t, R' u + D t). */
static PetscErrorCode multiply_rows(FemSystem *s) {
  const PetscInt k = s->border;
  PetscCall(MatMult(s->a, s->in, s->out));
  PetscCall(VecMAXPY(s->out, k, s->tail, s->columns));
  PetscCall(VecMDot(s->in, k, s->row_vectors, s->sums));
  for (PetscInt i = 0; i < k * k; i++) s->sums[i / k] += s->corner[i] * s->tail[i % k];
  return PetscArraycpy(s->tail, s->sums, k);
}

/* (f, g) gives (y - Z t, t), with y = inv(M) f, Z = inv(M) C and t = inv(S) (g - R' y). */
static PetscErrorCode precondition_rows(FemSystem *s) {
  const PetscInt k = s->border;
  PetscCall(PCApply(s->pc, s->in, s->out));
  PetscCall(VecMDot(s->out, k, s->row_vectors, s->sums));
  for (PetscInt i = 0; i < k; i++) s->sums[i] = s->tail[i] - s->sums[i], s->tail[i] = 0;
  for (PetscInt i = 0; i < k * k; i++) s->tail[i / k] += s->inverse[i] * s->sums[i % k];
  for (PetscInt i = 0; i < k; i++) s->sums[i] = -s->tail[i];
  return VecMAXPY(s->out, k, s->sums, s->responses);
}

static PetscErrorCode multiply(Mat shell, Vec x, Vec y) {
  FemSystem *s;
  PetscCall(MatShellGetContext(shell, &s));
  return apply(s, x, y, multiply_rows);
}

static PetscErrorCode precondition(PC shell, Vec x, Vec y) {
  FemSystem *s;
  PetscCall(PCShellGetContext(shell, &s));
  return apply(s, x, y, precondition_rows);
}

PetscErrorCode fem_border_create(FemSystem *s) {
  const PetscInt k = s->border, size = s->rows + (s->leads ? k : 0);
  PC shell;
  PetscCall(MatCreateVecs(s->a, &s->in, &s->out));
  PetscCall(VecDuplicateVecs(s->in, k, &s->columns));
  PetscCall(VecDuplicateVecs(s->in, k, &s->row_vectors));
  PetscCall(VecDuplicateVecs(s->in, k, &s->responses));
  PetscCall(PetscCalloc4(k * k, &s->corner, k * k, &s->inverse, k, &s->tail, k, &s->sums));
  PetscCall(MatCreateShell(PETSC_COMM_WORLD, size, size, PETSC_DETERMINE, PETSC_DETERMINE, s, &s->whole));
  PetscCall(MatShellSetOperation(s->whole, MATOP_MULT, (void (*)(void))multiply));
  PetscCall(KSPGetPC(s->ksp, &shell));
  PetscCall(PCSetOptionsPrefix(shell, "border_")); /* -pc_type is for A's */
  PetscCall(PCSetType(shell, PCSHELL));
  PetscCall(PCShellSetName(shell, "block elimination of the platens"));
  PetscCall(PCShellSetContext(shell, s));
  return PCShellSetApply(shell, precondition);
}

static PetscErrorCode set_vector(Vec v, const double *values, PetscInt count) {
  double *to;
  PetscCall(VecGetArrayWrite(v, &to));
  PetscCall(PetscArraycpy(to, values, count));
  return VecRestoreArrayWrite(v, &to);
}

PetscErrorCode fem_border_set(FemSystem *s, int j, const double *column, const double *row, const double *corner) {
  PetscCall(set_vector(s->columns[j], column, s->rows));
  PetscCall(set_vector(s->row_vectors[j], row, s->rows));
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
