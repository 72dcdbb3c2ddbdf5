//go:build petsc

#include "bridge.h"

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "fem needs a PETSc with real scalars in double precision"
#endif

/* A wholly held node's blocks are zero, and would only mislead the aggregation. */
static int joins(const unsigned char *fixed, int row, int column) { return row == column || !(fixed[row] || fixed[column]); }

static PetscErrorCode create_matrix(FemSystem *s, int owned, const int *start, const int *columns, const unsigned char *fixed,
                                    int symmetric, const char *prefix) {
  PetscInt *own, *others;
  PetscCall(PetscCalloc2(owned, &own, owned, &others));
  for (int row = 0; row < owned; row++)
    for (int k = start[row]; k < start[row + 1]; k++) (columns[k] < owned ? own : others)[row] += joins(fixed, row, columns[k]);
  PetscCall(MatCreate(PETSC_COMM_WORLD, &s->a));
  PetscCall(MatSetOptionsPrefix(s->a, prefix));
  PetscCall(MatSetSizes(s->a, s->rows, s->rows, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetBlockSize(s->a, 3));
  PetscCall(MatSetType(s->a, MATAIJ));
  PetscCall(MatSetFromOptions(s->a));
  PetscCall(MatXAIJSetPreallocation(s->a, 3, own, others, NULL, NULL));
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

/* The positions are centred first: far from the origin, a rotation is all but a translation. */
static PetscErrorCode set_rigid_modes(FemSystem *s, const double *positions) {
  MatNullSpace modes;
  PetscReal lo[3], hi[3];
  double *x;
  PetscCall(VecGetArray(s->ghosted, &x));
  PetscCall(PetscArraycpy(x, positions, s->rows));
  PetscCall(VecRestoreArray(s->ghosted, &x));
  PetscCall(VecStrideMinAll(s->ghosted, NULL, lo));
  PetscCall(VecStrideMaxAll(s->ghosted, NULL, hi));
  PetscCall(VecGetArray(s->ghosted, &x));
  for (PetscInt i = 0; i < s->rows; i++) x[i] -= (lo[i % 3] + hi[i % 3]) / 2;
  PetscCall(VecRestoreArray(s->ghosted, &x));
  PetscCall(MatNullSpaceCreateRigidBody(s->ghosted, &modes));
  PetscCall(MatSetNearNullSpace(s->a, modes));
  return MatNullSpaceDestroy(&modes);
}

PetscErrorCode fem_create(FemSystem *s, int owned, int nodes, const int *start, const int *columns, const int *numbers,
                          const unsigned char *fixed, const double *positions, int border, int symmetric, const char *prefix) {
  PetscInt *halo;
  int rank;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  s->rows = 3 * (PetscInt)owned, s->halo = 3 * (PetscInt)(nodes - owned), s->border = border, s->leads = rank == 0;
  PetscCall(PetscMalloc1(nodes - owned, &halo));
  for (int n = owned; n < nodes; n++) halo[n - owned] = numbers[n];
  PetscCall(VecCreateGhostBlock(PETSC_COMM_WORLD, 3, s->rows, PETSC_DETERMINE, nodes - owned, halo, &s->ghosted));
  PetscCall(PetscFree(halo));
  PetscCall(create_matrix(s, owned, start, columns, fixed, symmetric, prefix));
  PetscCall(set_rigid_modes(s, positions));

  PetscCall(KSPCreate(PETSC_COMM_WORLD, &s->ksp));
  PetscCall(KSPSetOptionsPrefix(s->ksp, prefix));
  if (border) {
    PetscCall(PCCreate(PETSC_COMM_WORLD, &s->pc));
    PetscCall(PCSetOptionsPrefix(s->pc, prefix));
    PetscCall(PCSetOperators(s->pc, s->a, s->a));
    PetscCall(fem_border_create(s));
  } else {
    s->whole = s->a;
    PetscCall(KSPGetPC(s->ksp, &s->pc));
    PetscCall(PetscObjectReference((PetscObject)s->whole));
    PetscCall(PetscObjectReference((PetscObject)s->pc));
  }
  PetscCall(KSPSetOperators(s->ksp, s->whole, s->whole));
  PetscCall(MatCreateVecs(s->whole, &s->x, &s->b));
  PetscCall(VecDuplicate(s->x, &s->r));
  PetscCall(VecDuplicate(s->x, &s->step));
  return VecDuplicate(s->x, &s->next);
}

PetscErrorCode fem_destroy(FemSystem *s) {
  Vec *vectors[] = {&s->b, &s->x, &s->r, &s->step, &s->next, &s->in, &s->out, &s->ghosted};
  for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) PetscCall(VecDestroy(vectors[i]));
  if (s->border) {
    PetscCall(VecDestroyVecs(s->border, &s->columns));
    PetscCall(VecDestroyVecs(s->border, &s->row_vectors));
    PetscCall(VecDestroyVecs(s->border, &s->responses));
    PetscCall(PetscFree4(s->corner, s->inverse, s->tail, s->sums));
  }
  PetscCall(KSPDestroy(&s->ksp));
  PetscCall(PCDestroy(&s->pc));
  PetscCall(MatDestroy(&s->whole));
  return MatDestroy(&s->a);
}

PetscErrorCode fem_fill(FemSystem *s, int owned, const int *start, const int *columns, const int *numbers,
                        const unsigned char *fixed, const double *values) {
  int widest = 0;
  PetscInt *to;
  double *band;
  for (int row = 0; row < owned; row++) widest = PetscMax(widest, start[row + 1] - start[row]);
  PetscCall(PetscMalloc2(widest, &to, 9 * widest, &band));
  for (int row = 0; row < owned; row++) {
    PetscInt count = 0, number = numbers[row];
    for (int k = start[row]; k < start[row + 1]; k++)
      if (joins(fixed, row, columns[k])) to[count++] = k;
    /* PETSc takes a block row as three whole scalar rows. */
    for (PetscInt c = 0; c < count; c++) {
      const double *block = values + 9 * (size_t)to[c];
      for (int i = 0; i < 9; i++) band[3 * (i / 3 * count + c) + i % 3] = block[i];
      to[c] = numbers[columns[to[c]]];
    }
    PetscCall(MatSetValuesBlocked(s->a, 1, &number, count, to, band, INSERT_VALUES));
  }
  PetscCall(PetscFree2(to, band));
  PetscCall(MatAssemblyBegin(s->a, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(s->a, MAT_FINAL_ASSEMBLY);
}

PetscErrorCode fem_share(FemSystem *s, double *v) {
  Vec local;
  double *x;
  PetscCall(VecGetArrayWrite(s->ghosted, &x));
  PetscCall(PetscArraycpy(x, v, s->rows));
  PetscCall(VecRestoreArrayWrite(s->ghosted, &x));
  PetscCall(VecGhostUpdateBegin(s->ghosted, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecGhostUpdateEnd(s->ghosted, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecGhostGetLocalForm(s->ghosted, &local));
  PetscCall(VecGetArray(local, &x));
  PetscCall(PetscArraycpy(v + s->rows, x + s->rows, s->halo));
  PetscCall(VecRestoreArray(local, &x));
  return VecGhostRestoreLocalForm(s->ghosted, &local);
}
