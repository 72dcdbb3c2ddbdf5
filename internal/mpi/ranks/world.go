// Package ranks keeps the processes of a distributed run in step.
//
// Every rank runs the same deck, and so makes the same collective calls in the
// same order. Each call begins with a meeting that checks this, and that carries
// any rank's error or wish to stop. A rank that fails therefore leaves none waiting.
package ranks

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"math"
	"sync/atomic"
)

// Op is a way of combining the ranks' numbers.
type Op int

// The ways of combining.
const (
	Add Op = iota
	Larger
)

// Transport is what a World needs of MPI.
type Transport interface {
	Rank() int
	Size() int
	// OnHost counts the ranks that share this one's memory, itself among them.
	OnHost() int
	// Reduce combines the values of all ranks, in place and alike on each. Larger may drop a NaN.
	Reduce(values []float64, op Op)
	Broadcast(from int, data []byte)
	Send(to int, data []byte)
	Receive(from int, data []byte)
}

// World is the ranks of a run. A nil World is a process on its own, which has no use for
// Meet, Fail or Conclude. Methods are for one goroutine, and collective unless they only report.
type World struct {
	transport Transport
	broken    error   // why the ranks fell out of step
	explained bool    // Conclude has told of that
	input     float64 // a hash of all that Witness has noted

	wantsStop, together atomic.Bool
	stop                func()
}

// New returns the world of a transport.
func New(t Transport) *World { return &World{transport: t} }

// Rank returns this process's number, from 0.
func (w *World) Rank() int {
	if w == nil {
		return 0
	}
	return w.transport.Rank()
}

// Size returns the number of ranks.
func (w *World) Size() int {
	if w == nil {
		return 1
	}
	return w.transport.Size()
}

// OnHost returns how many ranks share this one's memory, itself among them.
func (w *World) OnHost() int {
	if w == nil {
		return 1
	}
	return w.transport.OnHost()
}

// Leads reports whether this is the rank that prints and writes.
func (w *World) Leads() bool { return w.Rank() == 0 }

// Sum returns the sum of the ranks' numbers.
func (w *World) Sum(x float64) float64 { return w.combine(x, Add) }

// Max returns the greatest of the ranks' numbers.
func (w *World) Max(x float64) float64 { return w.combine(x, Larger) }

func (w *World) combine(x float64, op Op) float64 {
	if w == nil {
		return x
	}
	values := []float64{x}
	w.Reduce(values, op)
	return values[0]
}

// Reduce combines the ranks' lists, entry by entry and in place.
func (w *World) Reduce(values []float64, op Op) {
	if w != nil {
		w.enter(reducing + call(op) + calls*call(len(values)))
		w.transport.Reduce(values, op)
	}
}

// Best returns the value of the first rank with the greatest merit. It travels as a gob.
func Best[T any](w *World, merit float64, value T) T {
	if w == nil {
		return value
	}
	w.enter(choosing)
	return best(w, merit, value)
}

// FromLeader returns the leader's value.
func FromLeader[T any](w *World, value T) T { return Best(w, 0, value) }

func best[T any](w *World, merit float64, value T) T {
	greatest, rank := []float64{merit}, []float64{math.Inf(-1)}
	if w.transport.Reduce(greatest, Larger); !(merit < greatest[0]) {
		rank[0] = -float64(w.Rank())
	}
	w.transport.Reduce(rank, Larger)
	return announce(w, int(-rank[0]), value)
}

// announce returns one rank's value on all.
func announce[T any](w *World, from int, value T) T {
	var data []byte
	if from == w.Rank() {
		data = encode(value)
	}
	length := binary.LittleEndian.AppendUint64(nil, uint64(len(data)))
	if w.transport.Broadcast(from, length); from == w.Rank() {
		w.transport.Broadcast(from, data)
		return value
	}
	data = make([]byte, binary.LittleEndian.Uint64(length))
	w.transport.Broadcast(from, data)
	return decode[T](data)
}

// Collect hands the leader each rank's value in turn, so that it need hold only one.
func Collect[T any](w *World, value T, take func(T)) {
	if w == nil {
		take(value)
		return
	}
	if w.enter(collecting); !w.Leads() {
		data := encode(value)
		w.transport.Send(0, binary.LittleEndian.AppendUint64(nil, uint64(len(data))))
		w.transport.Send(0, data)
		return
	}
	heard := 1
	next := func() []byte {
		length := make([]byte, 8)
		w.transport.Receive(heard, length)
		data := make([]byte, binary.LittleEndian.Uint64(length))
		w.transport.Receive(heard, data)
		heard++
		return data
	}
	defer func() { // if take panics, the others must not be left sending
		for heard < w.Size() {
			next()
		}
	}()
	take(value)
	for heard < w.Size() {
		take(decode[T](next()))
	}
}

// Both ends are this program, so only a type that gob cannot carry fails.

func encode[T any](value T) []byte {
	var b bytes.Buffer
	if err := gob.NewEncoder(&b).Encode(&value); err != nil {
		panic(err)
	}
	return b.Bytes()
}

func decode[T any](data []byte) (value T) {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&value); err != nil {
		panic(err)
	}
	return value
}
