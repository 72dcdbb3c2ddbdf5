// Package ranks keeps the processes of a distributed run in step.
//
// Every rank runs the same deck, and so makes the same collective calls in the
// same order. Each call begins with a handshake, a small reduction that checks this and
// carries any rank's error or cancellation. A rank that fails therefore leaves none waiting.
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
	// Exchange sends and receives all the messages at once, so that no order of them can deadlock.
	Exchange(send, receive Messages)
}

// Messages is lists of numbers, end to end, for or from some of the other ranks.
type Messages struct {
	Ranks, Lengths []int32
	Values         []float64
}

// World is the ranks of a run. A nil World is a process on its own, which has no use for
// Synchronise, Fail or Conclude. Methods are for one goroutine, and collective unless they only report.
type World struct {
	transport Transport
	broken    error   // why the ranks fell out of step
	explained bool    // Conclude has told of that
	checksum  float64 // of the input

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

// Any reports whether a condition holds on any rank.
func (w *World) Any(holds bool) bool {
	if holds {
		return w.Max(1) > 0
	}
	return w.Max(0) > 0
}

// Offsets numbers the ranks' items consecutively, given how many this rank has.
// It returns the number of each rank's first item, and then the total.
func (w *World) Offsets(count int) []int {
	counts, offsets := make([]float64, w.Size()), make([]int, w.Size()+1)
	counts[w.Rank()] = float64(count)
	w.Reduce(counts, Add)
	for rank, count := range counts {
		offsets[rank+1] = offsets[rank] + int(count)
	}
	return offsets
}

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
	w.transport.Reduce(greatest, Larger)
	if !(merit < greatest[0]) {
		rank[0] = -float64(w.Rank())
	}
	w.transport.Reduce(rank, Larger)
	return broadcast(w, int(-rank[0]), value)
}

// broadcast returns one rank's value on all.
func broadcast[T any](w *World, from int, value T) T {
	var data []byte
	if from == w.Rank() {
		data = encode(value)
	}
	length := binary.LittleEndian.AppendUint64(nil, uint64(len(data)))
	w.transport.Broadcast(from, length)
	if from == w.Rank() {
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
	w.enter(collecting)
	if !w.Leads() {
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
