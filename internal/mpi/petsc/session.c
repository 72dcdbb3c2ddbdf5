//go:build petsc

#include "bridge.h"

#include <dlfcn.h>
#include <signal.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

static MPI_Comm comm; /* our own, so that no message is mistaken for one of PETSc's */
static char message[1024];

/* Keeps the first words of an error, in place of a traceback from every rank. */
static PetscErrorCode keep_message(MPI_Comm where, int line, const char *function, const char *file, PetscErrorCode code,
                                   PetscErrorType type, const char *text, void *context) {
  (void)where, (void)line, (void)file, (void)context;
  if (type == PETSC_ERROR_INITIAL) {
    const char *general = NULL;
    (void)PetscErrorMessage(code, &general, NULL);
    snprintf(message, sizeof message, "%s (in %s)", text && *text > ' ' ? text : general ? general : "an error", function);
  }
  return code;
}

const char *fem_message(void) { return message; }

/* Ranks already fill the cores, and OpenBLAS would start a thread on each for every rank. */
static void hold_blas_to_one_thread(void) {
  void *program = dlopen(NULL, RTLD_LAZY);
  void (*set)(int) = program ? (void (*)(int))dlsym(program, "openblas_set_num_threads") : NULL;
  if (set && !getenv("OPENBLAS_NUM_THREADS") && !getenv("OMP_NUM_THREADS")) set(1);
}

/* Once MPI has started, malloc keeps all that is freed. Go cannot use that, so have large blocks go back. */
static void return_freed_memory(void) {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 65536);
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 1 << 24);
#endif
}

PetscErrorCode fem_start(int argc, char **argv, int *rank, int *size, int *on_host) {
  /* Go's own handlers must stay: it turns faults into panics, and runs on small stacks. */
  static struct sigaction before[32];
  MPI_Comm host;
  for (int i = 1; i < 32; i++) sigaction(i, NULL, &before[i]);
  PetscErrorCode code = PetscInitialize(&argc, &argv, NULL, NULL);
  if (!code) code = PetscPopSignalHandler();
  for (int i = 1; i < 32; i++) sigaction(i, &before[i], NULL);
  if (code) return code;
  PetscCall(PetscPushErrorHandler(keep_message, NULL));
  hold_blas_to_one_thread();
  return_freed_memory();
  PetscCallMPI(MPI_Comm_dup(PETSC_COMM_WORLD, &comm));
  PetscCallMPI(MPI_Comm_set_errhandler(comm, MPI_ERRORS_ARE_FATAL));
  PetscCallMPI(MPI_Comm_rank(comm, rank));
  PetscCallMPI(MPI_Comm_size(comm, size));
  PetscCallMPI(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host));
  PetscCallMPI(MPI_Comm_size(host, on_host));
  PetscCallMPI(MPI_Comm_free(&host));
  return 0;
}

PetscErrorCode fem_finish(void) {
  /* A launcher kills the others when one rank exits with an error, so none may leave early. */
  PetscCallMPI(MPI_Barrier(comm));
  PetscCallMPI(MPI_Comm_free(&comm));
  return PetscFinalize();
}

const char *fem_unused_option(int i) {
  PetscInt count;
  char **names, **values;
  if (PetscOptionsLeftGet(NULL, &count, &names, &values)) return NULL;
  const char *name = i < count ? names[i] : NULL; /* which stays PETSc's */
  return PetscOptionsLeftRestore(NULL, &count, &names, &values) ? NULL : name;
}

/* An error on our communicator ends every rank, so none comes back from these. */

void fem_reduce(double *values, int count, int larger) {
  (void)MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, larger ? MPI_MAX : MPI_SUM, comm);
}

void fem_broadcast(int from, void *data, int bytes) { (void)MPI_Bcast(data, bytes, MPI_BYTE, from, comm); }

void fem_send(int to, void *data, int bytes) { (void)MPI_Ssend(data, bytes, MPI_BYTE, to, 0, comm); }

void fem_receive(int from, void *data, int bytes) { (void)MPI_Recv(data, bytes, MPI_BYTE, from, 0, comm, MPI_STATUS_IGNORE); }

void fem_exchange(int sends, const int *to, const int *send_lengths, const double *sent, int receives, const int *from,
                  const int *receive_lengths, double *received) {
  MPI_Request requests[sends + receives + 1];
  for (int i = 0; i < receives; received += receive_lengths[i++])
    (void)MPI_Irecv(received, receive_lengths[i], MPI_DOUBLE, from[i], 1, comm, &requests[i]);
  for (int i = 0; i < sends; sent += send_lengths[i++])
    (void)MPI_Isend(sent, send_lengths[i], MPI_DOUBLE, to[i], 1, comm, &requests[receives + i]);
  for (int i = 0; i < sends + receives; i++) (void)MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
}
