// Package petsc is the distributed engine: MPI as a transport for package ranks,
// and PETSc's matrices, preconditioners and Krylov solvers. All of it needs the build
// tag petsc, and one goroutine must make every call.
package petsc
