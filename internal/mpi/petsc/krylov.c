//go:build petsc

#include "bridge.h"

#include <stdatomic.h>

enum { LONGEST_BASIS = 100 }; /* PETSc makes the vectors only as they are needed */

/* Each method works on the residual itself, and not on the preconditioned residual. */
PetscErrorCode fem_choose_method(FemSystem *s, const char *type, int from_options) {
  PetscCall(KSPSetType(s->ksp, type));
  PetscCall(KSPSetPCSide(s->ksp, PC_SIDE_DEFAULT));
  PetscCall(KSPSetNormType(s->ksp, strcmp(type, KSPPREONLY) ? KSP_NORM_UNPRECONDITIONED : KSP_NORM_NONE));
  PetscCall(KSPGMRESSetRestart(s->ksp, LONGEST_BASIS));
#if PETSC_VERSION_GE(3, 26, 0)
  PetscCall(KSPOrthogonalizationSetCGSRefinementType(s->ksp, KSP_ORTHOGONALIZATION_CGS_REFINE_IFNEEDED));
#else
  PetscCall(KSPGMRESSetCGSRefinementType(s->ksp, KSP_GMRES_CGS_REFINE_IFNEEDED));
#endif
  PetscCall(KSPSetTolerances(s->ksp, PETSC_DEFAULT, 0, 1e12, PETSC_DEFAULT));
  return from_options ? KSPSetFromOptions(s->ksp) : 0;
}

PetscErrorCode fem_choose_preconditioner(FemSystem *s, const char *type) {
  PetscCall(PCSetType(s->pc, type));
  return strcmp(type, PCLU) && strcmp(type, PCCHOLESKY) ? 0 : PCFactorSetMatSolverType(s->pc, MATSOLVERMUMPS);
}

static atomic_int interrupted;

void fem_interrupt(void) { interrupted = 1; }

/* The usual test, but once any rank is interrupted all give up. */
static PetscErrorCode test_convergence(KSP ksp, PetscInt iteration, PetscReal residual, KSPConvergedReason *reason, void *usual) {
  int any = interrupted;
  PetscCall(KSPConvergedDefault(ksp, iteration, residual, reason, usual));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, PETSC_COMM_WORLD));
  if (any && !*reason) *reason = KSP_DIVERGED_ITS;
  return 0;
}

PetscErrorCode fem_allow_interrupt(FemSystem *s) {
  void *usual;
  PetscCall(KSPConvergedDefaultCreate(&usual));
  return KSPSetConvergenceTest(s->ksp, test_convergence, usual, KSPConvergedDefaultDestroy);
}

/* Once MUMPS has met a singular matrix, PETSc skips its later factorisations, and the next solve is an error. */
static PetscErrorCode discard_failed_factor(FemSystem *s) {
  PetscBool is_factor;
  PCFailedReason why;
  PetscCall(PetscObjectTypeCompareAny((PetscObject)s->pc, &is_factor, PCLU, PCCHOLESKY, ""));
  if (!is_factor) return 0;
  PetscCall(PCGetFailedReason(s->pc, &why));
  int failed = why != PC_NOERROR;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, PETSC_COMM_WORLD));
  if (!failed) return 0;
  PetscCall(PCReset(s->pc));
  return PCSetOperators(s->pc, s->a, s->a);
}

/* The preconditioner then stays as it is, however the matrix changes, until the next call. */
PetscErrorCode fem_renew(FemSystem *s) {
  PetscCall(discard_failed_factor(s));
  PetscCall(PCSetReusePreconditioner(s->pc, PETSC_FALSE));
  PetscCall(PCSetFailedReason(s->pc, PC_NOERROR));
  PetscCall(PCSetUp(s->pc));
  PetscCall(PCSetUpOnBlocks(s->pc));
  return PCSetReusePreconditioner(s->pc, PETSC_TRUE);
}

/* Where the coupled field's unknowns begin, among this rank's entries of a whole vector. */
static PetscInt first_coupled(const FemSystem *s) { return s->rows + (s->leads ? s->border : 0); }

PetscErrorCode fem_load(FemSystem *s, const double *b, const double *tail, const double *coupled, double *size) {
  double *to;
  PetscInt length;
  PetscCall(VecGetLocalSize(s->b, &length));
  PetscCall(VecGetArrayWrite(s->b, &to));
  PetscCall(PetscArraycpy(to, b, s->rows));
  if (s->leads) PetscCall(PetscArraycpy(to + s->rows, tail, s->border));
  PetscCall(PetscArraycpy(to + first_coupled(s), coupled, length - first_coupled(s)));
  PetscCall(VecRestoreArrayWrite(s->b, &to));
  PetscCall(VecCopy(s->b, s->r));
  PetscCall(VecSet(s->x, 0));
  return VecNorm(s->b, NORM_2, size);
}

/* Solves for a step from x, and takes it only if the true residual falls. */
PetscErrorCode fem_iterate(FemSystem *s, double tolerance, int limit, double *residual, int *iterations, int *reason) {
  KSPConvergedReason why;
  PetscInt count;
  double size;
  PetscCall(KSPSetTolerances(s->ksp, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, limit));
  PetscCall(KSPSolve(s->ksp, s->r, s->step));
  PetscCall(KSPGetConvergedReason(s->ksp, &why));
  PetscCall(KSPGetIterationNumber(s->ksp, &count));
  *reason = why, *iterations = (int)count;
  PetscCall(VecAXPY(s->step, 1, s->x));
  PetscCall(MatMult(s->whole, s->step, s->next));
  PetscCall(VecAYPX(s->next, -1, s->b));
  PetscCall(VecNorm(s->next, NORM_2, &size));
  if (size < *residual) {
    *residual = size;
    PetscCall(VecCopy(s->step, s->x));
    PetscCall(VecCopy(s->next, s->r));
  }
  return 0;
}

PetscErrorCode fem_unload(FemSystem *s, double *x, double *tail, double *coupled) {
  const double *from;
  PetscInt length;
  PetscCall(VecGetLocalSize(s->x, &length));
  PetscCall(VecGetArrayRead(s->x, &from));
  PetscCall(PetscArraycpy(x, from, s->rows));
  if (s->leads) PetscCall(PetscArraycpy(tail, from + s->rows, s->border));
  PetscCall(PetscArraycpy(coupled, from + first_coupled(s), length - first_coupled(s)));
  PetscCall(VecRestoreArrayRead(s->x, &from));
  if (s->border) PetscCallMPI(MPI_Bcast(tail, (int)s->border, MPI_DOUBLE, 0, PETSC_COMM_WORLD));
  return 0;
}
