/* What Go needs of MPI and PETSc, with their macros out of the way. */
#include <petscksp.h>
#include <stdint.h>

/* PetscBool is an enum before PETSc 3.24, and then a bool, which Go cannot compare alike. */
static inline int fem_true(PetscBool b) { return b ? 1 : 0; }

/* session.c */
PetscErrorCode fem_start(int argc, char **argv, int *rank, int *size, int *on_host);
PetscErrorCode fem_finish(void);
const char *fem_message(void);
const char *fem_unused_option(int i); /* NULL after the last */
void fem_reduce(double *values, int count, int larger);
void fem_broadcast(int from, void *data, int bytes);
void fem_send(int to, void *data, int bytes);
void fem_receive(int from, void *data, int bytes);
void fem_exchange(int sends, const int *to, const int *send_lengths, const double *sent, int receives, const int *from,
                  const int *receive_lengths, double *received);

/* system.c: | A  C |, with the border's unknowns after the first rank's rows.
 *           | R' D |  A coupled field's unknowns come last on each rank. */
typedef struct {
  PetscInt width;        /* of a block of A */
  PetscInt rows, border; /* this rank's scalar rows of A, and the border's unknowns */
  int leads;
  uintptr_t coupling; /* Go's handle of the coupled field, or 0 */
  Mat a, whole;
  KSP ksp;
  PC pc;                   /* of A */
  Vec b, x, r, step, next; /* of the whole system */
  Vec rest;                /* a residual, less the forces of the coupled field */
  Vec in, out;             /* of A */
  Vec *columns, *row_vectors, *responses;
  double *corner, *inverse; /* D, and the inverse of the Schur complement */
  double *tail, *sums;
} FemSystem;

/* The pattern is this rank's block rows, with columns by its own nodes; numbers gives their rows in A. fixed may be NULL. */
PetscErrorCode fem_create(FemSystem *s, int width, int owned, const int *start, const int *columns, const unsigned char *fixed,
                          int border, int symmetric, const char *prefix);
PetscErrorCode fem_set_rigid_modes(FemSystem *s, const double *positions);
PetscErrorCode fem_set_near_null(FemSystem *s, const double *values);
PetscErrorCode fem_compose(FemSystem *s, uintptr_t coupling, int coupled, const char *prefix);
PetscErrorCode fem_destroy(FemSystem *s);
PetscErrorCode fem_fill(FemSystem *s, int owned, const int *start, const int *columns, const int *numbers,
                        const unsigned char *fixed, const double *values);
PetscErrorCode fem_set_vector(Vec v, const double *values);

/* border.c */
PetscErrorCode fem_border_create(FemSystem *s);
PetscErrorCode fem_border_set(FemSystem *s, int j, const double *column, const double *row, const double *corner);
PetscErrorCode fem_border_schur(FemSystem *s, double *schur);
PetscErrorCode fem_border_multiply(FemSystem *s);
PetscErrorCode fem_border_precondition(FemSystem *s);

/* shell.c */
PetscErrorCode fem_shell_create(FemSystem *s, int coupled);

/* coupling.go: each takes this rank's entries of whole vectors, and returns 0 unless it has failed. */
extern int femMultiplyCoupling(uintptr_t coupling, double *x, double *y);
extern int femPreconditionCoupling(uintptr_t coupling, double *r, double *y);

/* krylov.c */
PetscErrorCode fem_choose_method(FemSystem *s, const char *type, int from_options);
PetscErrorCode fem_choose_preconditioner(FemSystem *s, const char *type);
void fem_interrupt(void); /* from any thread */
PetscErrorCode fem_allow_interrupt(FemSystem *s);
PetscErrorCode fem_renew(FemSystem *s);
PetscErrorCode fem_load(FemSystem *s, const double *b, const double *tail, const double *coupled, double *size);
PetscErrorCode fem_iterate(FemSystem *s, double tolerance, int limit, double *residual, int *iterations, int *reason);
PetscErrorCode fem_unload(FemSystem *s, double *x, double *tail, double *coupled);
