//go:build petsc

#include "bridge.h"

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "fem needs a PETSc with real scalars in double precision"
#endif

/* A wholly held node's blocks are zero, and would only mislead the aggregation. */
static int joins(const unsigned char *fixed, int row, int column) {
  return !fixed || row == column || !(fixed[row] || fixed[column]);
}

static PetscErrorCode create_matrix(FemSystem *s, int owned, const int *start, const int *columns, const unsigned char *fixed,
                                    int symmetric, const char *prefix) {
  PetscInt *own, *others;
  PetscCall(PetscCalloc2(owned, &own, owned, &others));
  for (int row = 0; row < owned; row++)
    for (int k = start[row]; k < start[row + 1]; k++) (columns[k] < owned ? own : others)[row] += joins(fixed, row, columns[k]);
  PetscCall(MatCreate(PETSC_COMM_WORLD, &s->a));
  PetscCall(MatSetOptionsPrefix(s->a, prefix));
  PetscCall(MatSetSizes(s->a, s->rows, s->rows, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetBlockSize(s->a, s->width));
  PetscCall(MatSetType(s->a, MATAIJ));
  PetscCall(MatSetFromOptions(s->a));
  PetscCall(MatXAIJSetPreallocation(s->a, s->width, own, others, NULL, NULL));
  PetscCall(PetscFree2(own, others));
  PetscCall(MatSetOption(s->a, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  PetscCall(MatSetOption(s->a, MAT_STRUCTURALLY_SYMMETRIC, PETSC_TRUE));
  PetscCall(MatSetOption(s->a, MAT_STRUCTURAL_SYMMETRY_ETERNAL, PETSC_TRUE));
  if (symmetric) {
    PetscCall(MatSetOption(s->a, MAT_SYMMETRIC, PETSC_TRUE));
    PetscCall(MatSetOption(s->a, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  }
  return 0;
}

PetscErrorCode fem_create(FemSystem *s, int width, int owned, const int *start, const int *columns, const unsigned char *fixed,
                          int border, int symmetric, const char *prefix) {
  int rank;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  s->width = width, s->rows = width * (PetscInt)owned, s->border = border, s->leads = rank == 0;
  PetscCall(create_matrix(s, owned, start, columns, fixed, symmetric, prefix));
  PetscCall(MatCreateVecs(s->a, &s->in, &s->out));
  PetscCall(PCCreate(PETSC_COMM_WORLD, &s->pc));
  PetscCall(PCSetOptionsPrefix(s->pc, prefix));
  PetscCall(PCSetOperators(s->pc, s->a, s->a));
  return border ? fem_border_create(s) : 0;
}

PetscErrorCode fem_set_vector(Vec v, const double *values) {
  double *to;
  PetscInt length;
  PetscCall(VecGetLocalSize(v, &length));
  PetscCall(VecGetArrayWrite(v, &to));
  PetscCall(PetscArraycpy(to, values, length));
  return VecRestoreArrayWrite(v, &to);
}

/* The positions are centred first: far from the origin, a rotation is all but a translation. */
PetscErrorCode fem_set_rigid_modes(FemSystem *s, const double *positions) {
  MatNullSpace modes;
  PetscReal lo[3], hi[3];
  double *x;
  PetscCall(fem_set_vector(s->in, positions));
  PetscCall(VecStrideMinAll(s->in, NULL, lo));
  PetscCall(VecStrideMaxAll(s->in, NULL, hi));
  PetscCall(VecGetArray(s->in, &x));
  for (PetscInt i = 0; i < s->rows; i++) x[i] -= (lo[i % 3] + hi[i % 3]) / 2;
  PetscCall(VecRestoreArray(s->in, &x));
  PetscCall(MatNullSpaceCreateRigidBody(s->in, &modes));
  PetscCall(MatSetNearNullSpace(s->a, modes));
  return MatNullSpaceDestroy(&modes);
}

PetscErrorCode fem_set_near_null(FemSystem *s, const double *values) {
  MatNullSpace space;
  Vec v; /* which the space keeps, and locks */
  PetscCall(VecDuplicate(s->in, &v));
  PetscCall(fem_set_vector(v, values));
  PetscCall(VecNormalize(v, NULL));
  PetscCall(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, 1, &v, &space));
  PetscCall(MatSetNearNullSpace(s->a, space));
  PetscCall(VecDestroy(&v));
  return MatNullSpaceDestroy(&space);
}

static PetscErrorCode destroy_whole(FemSystem *s) {
  Vec *vectors[] = {&s->b, &s->x, &s->r, &s->step, &s->next, &s->rest};
  for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) PetscCall(VecDestroy(vectors[i]));
  PetscCall(KSPDestroy(&s->ksp));
  return MatDestroy(&s->whole);
}

/* Makes the whole system and its Krylov method anew. This rank has so many unknowns of the coupled field, if there is one. */
PetscErrorCode fem_compose(FemSystem *s, uintptr_t coupling, int coupled, const char *prefix) {
  PetscCall(destroy_whole(s));
  s->coupling = coupling;
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &s->ksp));
  PetscCall(KSPSetOptionsPrefix(s->ksp, prefix));
  if (s->border || coupling) {
    PetscCall(fem_shell_create(s, coupled));
  } else {
    s->whole = s->a;
    PetscCall(PetscObjectReference((PetscObject)s->whole));
    PetscCall(KSPSetPC(s->ksp, s->pc));
  }
  PetscCall(KSPSetOperators(s->ksp, s->whole, s->whole));
  PetscCall(MatCreateVecs(s->whole, &s->x, &s->b));
  PetscCall(VecDuplicate(s->x, &s->r));
  PetscCall(VecDuplicate(s->x, &s->step));
  PetscCall(VecDuplicate(s->x, &s->next));
  return fem_allow_interrupt(s);
}

PetscErrorCode fem_destroy(FemSystem *s) {
  PetscCall(destroy_whole(s));
  PetscCall(VecDestroy(&s->in));
  PetscCall(VecDestroy(&s->out));
  if (s->border) {
    PetscCall(VecDestroyVecs(s->border, &s->columns));
    PetscCall(VecDestroyVecs(s->border, &s->row_vectors));
    PetscCall(VecDestroyVecs(s->border, &s->responses));
    PetscCall(PetscFree4(s->corner, s->inverse, s->tail, s->sums));
  }
  PetscCall(PCDestroy(&s->pc));
  return MatDestroy(&s->a);
}

PetscErrorCode fem_fill(FemSystem *s, int owned, const int *start, const int *columns, const int *numbers,
                        const unsigned char *fixed, const double *values) {
  const PetscInt w = s->width;
  int widest = 0;
  PetscInt *to;
  double *band;
  for (int row = 0; row < owned; row++) widest = PetscMax(widest, start[row + 1] - start[row]);
  PetscCall(PetscMalloc2(widest, &to, w * w * widest, &band));
  for (int row = 0; row < owned; row++) {
    PetscInt count = 0, number = numbers[row];
    for (int k = start[row]; k < start[row + 1]; k++)
      if (joins(fixed, row, columns[k])) to[count++] = k;
    /* PETSc takes a block row as whole scalar rows. */
    for (PetscInt c = 0; c < count; c++) {
      const double *block = values + w * w * (size_t)to[c];
      for (int i = 0; i < w * w; i++) band[w * (i / w * count + c) + i % w] = block[i];
      to[c] = numbers[columns[to[c]]];
    }
    PetscCall(MatSetValuesBlocked(s->a, 1, &number, count, to, band, INSERT_VALUES));
  }
  PetscCall(PetscFree2(to, band));
  PetscCall(MatAssemblyBegin(s->a, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(s->a, MAT_FINAL_ASSEMBLY);
}
