//go:build petsc

/* With a border or a coupled field, the Krylov method sees the system and its preconditioner through two shells. */
#include "bridge.h"

/* Applies one of border.c's operators to this rank's entries of whole vectors. */
static PetscErrorCode apply(FemSystem *s, const double *from, double *to, PetscErrorCode (*bordered)(FemSystem *)) {
  if (s->leads) PetscCall(PetscArraycpy(s->tail, from + s->rows, s->border));
  if (s->border) PetscCallMPI(MPI_Bcast(s->tail, (int)s->border, MPI_DOUBLE, 0, PETSC_COMM_WORLD));
  PetscCall(VecPlaceArray(s->in, from));
  PetscCall(VecPlaceArray(s->out, to));
  PetscCall(bordered(s));
  PetscCall(VecResetArray(s->in));
  PetscCall(VecResetArray(s->out));
  if (s->leads) PetscCall(PetscArraycpy(to + s->rows, s->tail, s->border));
  return 0;
}

static PetscErrorCode multiply(Mat shell, Vec x, Vec y) {
  FemSystem *s;
  const double *from;
  double *to;
  PetscCall(MatShellGetContext(shell, &s));
  PetscCall(VecGetArrayRead(x, &from));
  PetscCall(VecGetArray(y, &to));
  PetscCall(apply(s, from, to, fem_border_multiply));
  if (s->coupling && femMultiplyCoupling(s->coupling, (double *)from, to)) return PETSC_ERR_LIB;
  PetscCall(VecRestoreArrayRead(x, &from));
  return VecRestoreArray(y, &to);
}

/* It is block triangular: the coupled field comes first, and the nodes and the border take the residual that it leaves. */
static PetscErrorCode precondition(PC shell, Vec x, Vec y) {
  FemSystem *s;
  const double *from;
  double *to, *rest;
  PetscCall(PCShellGetContext(shell, &s));
  PetscCall(VecGetArrayRead(x, &from));
  PetscCall(VecGetArray(y, &to));
  if (s->coupling) {
    PetscCall(VecCopy(x, s->rest));
    PetscCall(VecGetArray(s->rest, &rest));
    if (femPreconditionCoupling(s->coupling, rest, to)) return PETSC_ERR_LIB;
    PetscCall(apply(s, rest, to, fem_border_precondition));
    PetscCall(VecRestoreArray(s->rest, &rest));
  } else {
    PetscCall(apply(s, from, to, fem_border_precondition));
  }
  PetscCall(VecRestoreArrayRead(x, &from));
  return VecRestoreArray(y, &to);
}

PetscErrorCode fem_shell_create(FemSystem *s, int coupled) {
  const PetscInt size = s->rows + (s->leads ? s->border : 0) + coupled;
  PC shell;
  PetscCall(MatCreateShell(PETSC_COMM_WORLD, size, size, PETSC_DETERMINE, PETSC_DETERMINE, s, &s->whole));
  PetscCall(MatShellSetOperation(s->whole, MATOP_MULT, (void (*)(void))multiply));
  if (s->coupling) PetscCall(MatCreateVecs(s->whole, &s->rest, NULL));
  PetscCall(KSPGetPC(s->ksp, &shell));
  PetscCall(PCSetOptionsPrefix(shell, "border_")); /* -pc_type is for A's */
  PetscCall(PCSetType(shell, PCSHELL));
  PetscCall(PCShellSetName(shell, s->coupling ? "block triangular, on the Schur complement of the coupled field" : "block elimination of the platens"));
  PetscCall(PCShellSetContext(shell, s));
  return PCShellSetApply(shell, precondition);
}
