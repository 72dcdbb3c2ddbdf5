//go:build petsc

package petsc

// #cgo pkg-config: PETSc
// #cgo !mpicc pkg-config: mpi
// #cgo linux LDFLAGS: -ldl
// #include "bridge.h"
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"
	"unsafe"

	"example.com/fem/internal/mpi/ranks"
)

// Error is a call that PETSc refused, or that failed inside it.
type Error struct {
	Message string
	Refusal bool // of what an option asks for, or of a model too large
}

func (e *Error) Error() string { return "PETSc: " + e.Message }

var refusals = []C.PetscErrorCode{
	C.PETSC_ERR_ARG_UNKNOWN_TYPE, C.PETSC_ERR_ARG_OUTOFRANGE, C.PETSC_ERR_ARG_WRONG, C.PETSC_ERR_SUP, C.PETSC_ERR_USER, C.PETSC_ERR_USER_INPUT,
	C.PETSC_ERR_MISSING_FACTOR, C.PETSC_ERR_MEM,
}

// Session is this process's time with MPI and PETSc. There can be only one.
type Session struct {
	World *ranks.World

	rank, size, onHost int
	abandon            func(error)
	defaulted          map[string]bool // the options whose values are ours, and not the user's
}

// abortTimeout is how long a rank that PETSc has failed on waits for the others, which may be stuck inside it.
const abortTimeout = 10 * time.Second

// Start joins the ranks, and gives PETSc options as on its command line. abandon must
// tell of an error and end the process; it is called if the ranks cannot end together.
func Start(options []string, abandon func(error)) (*Session, error) {
	runtime.LockOSThread() // MPI serves one thread
	// PETSc keeps the arguments.
	words := append([]string{"fem"}, options...)
	argv := unsafe.Slice((**C.char)(C.calloc(C.size_t(len(words)+1), C.size_t(unsafe.Sizeof(uintptr(0))))), len(words))
	for i, word := range words {
		argv[i] = C.CString(word)
	}
	var rank, size, onHost C.int
	if C.fem_start(C.int(len(words)), &argv[0], &rank, &size, &onHost) != 0 {
		return nil, &Error{Message: "it could not start, for the reason above"}
	}
	s := &Session{rank: int(rank), size: int(size), onHost: int(onHost), abandon: abandon, defaulted: map[string]bool{}}
	s.World = ranks.New(transport{s})
	return s, nil
}

// Finish waits for every rank, and ends the session.
func (s *Session) Finish() error {
	if C.fem_finish() != 0 {
		return errors.New("PETSc could not finish")
	}
	return nil
}

// Interrupt cuts short every rank's Krylov iterations from now on. Any goroutine may call it.
func (*Session) Interrupt() { C.fem_interrupt() }

// check ends the run on every rank unless a call went well.
func (s *Session) check(code C.PetscErrorCode) {
	if code == 0 {
		return
	}
	err := &Error{C.GoString(C.fem_message()), slices.Contains(refusals, code)}
	stuck := time.AfterFunc(abortTimeout, func() { s.abandon(err) })
	s.World.Fail(err, func() { stuck.Stop() })
}

// transport is MPI. An error there ends every rank by itself.
type transport struct{ *Session }

// longestMessage is in bytes, which MPI counts in 32 bits.
const longestMessage = 1 << 30

func (t transport) Rank() int   { return t.rank }
func (t transport) Size() int   { return t.size }
func (t transport) OnHost() int { return t.onHost }

func (transport) Reduce(values []float64, op ranks.Op) {
	C.fem_reduce(doubles(values), C.int(len(values)), flag(op == ranks.Larger))
}

func (transport) Broadcast(from int, data []byte) {
	for part := range slices.Chunk(data, longestMessage) {
		C.fem_broadcast(C.int(from), unsafe.Pointer(&part[0]), C.int(len(part)))
	}
}

func (transport) Send(to int, data []byte) {
	for part := range slices.Chunk(data, longestMessage) {
		C.fem_send(C.int(to), unsafe.Pointer(&part[0]), C.int(len(part)))
	}
}

func (transport) Receive(from int, data []byte) {
	for part := range slices.Chunk(data, longestMessage) {
		C.fem_receive(C.int(from), unsafe.Pointer(&part[0]), C.int(len(part)))
	}
}

func (transport) Exchange(send, receive ranks.Messages) {
	C.fem_exchange(C.int(len(send.Ranks)), ints(send.Ranks), ints(send.Lengths), doubles(send.Values),
		C.int(len(receive.Ranks)), ints(receive.Ranks), ints(receive.Lengths), doubles(receive.Values))
}

func doubles(v []float64) *C.double { return (*C.double)(unsafe.SliceData(v)) }

func ints(v []int32) *C.int { return (*C.int)(unsafe.SliceData(v)) }

func flag(on bool) C.int {
	if on {
		return 1
	}
	return 0
}

// text returns a C string that Go owns.
func text(s string) *C.char { return (*C.char)(unsafe.Pointer(&append([]byte(s), 0)[0])) }

// Version returns that of the PETSc that this build was compiled against.
func Version() string {
	return fmt.Sprintf("%d.%d.%d", C.PETSC_VERSION_MAJOR, C.PETSC_VERSION_MINOR, C.PETSC_VERSION_SUBMINOR)
}
