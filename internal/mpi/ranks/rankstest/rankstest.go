// Package rankstest runs ranks as goroutines, for tests that need no MPI.
package rankstest

import (
	"fmt"
	"runtime"
	"sync"
	"testing"

	"example.com/fem/internal/mpi/ranks"
)

// Run calls task on each of so many ranks, and waits for them all. The test
// fails if a rank waits for one that has returned. A task may call Fatal.
func Run(tb testing.TB, size int, task func(w *ranks.World)) {
	tb.Helper()
	links := make([][]chan any, size)
	for from := range links {
		for range size {
			links[from] = append(links[from], make(chan any))
		}
	}
	gone := make([]chan struct{}, size)
	for rank := range gone {
		gone[rank] = make(chan struct{})
	}
	var all sync.WaitGroup
	for rank := range size {
		all.Go(func() {
			defer close(gone[rank])
			task(ranks.New(&transport{tb, rank, links, gone}))
		})
	}
	all.Wait()
}

// transport buffers nothing, as MPI need not.
type transport struct {
	tb    testing.TB
	rank  int
	links [][]chan any // by sender, then receiver
	gone  []chan struct{}
}

func (t *transport) Rank() int   { return t.rank }
func (t *transport) Size() int   { return len(t.links) }
func (t *transport) OnHost() int { return len(t.links) }

func (t *transport) Reduce(values []float64, op ranks.Op) {
	if t.rank != 0 {
		send(t, 0, values)
	}
	for from := 1; t.rank == 0 && from < t.Size(); from++ {
		theirs := make([]float64, len(values))
		receive(t, from, theirs)
		for i, x := range theirs {
			if op == ranks.Add {
				values[i] += x
			} else {
				values[i] = max(values[i], x)
			}
		}
	}
	broadcast(t, 0, values)
}

func (t *transport) Broadcast(from int, data []byte) { broadcast(t, from, data) }
func (t *transport) Send(to int, data []byte)        { send(t, to, data) }
func (t *transport) Receive(from int, data []byte)   { receive(t, from, data) }

func (t *transport) Exchange(out, in ranks.Messages) {
	var sending sync.WaitGroup
	defer sending.Wait()
	each(out, func(to int, values []float64) { sending.Go(func() { send(t, to, values) }) })
	each(in, func(from int, values []float64) { receive(t, from, values) })
}

func each(m ranks.Messages, visit func(rank int, values []float64)) {
	for i, rank := range m.Ranks {
		visit(int(rank), m.Values[:m.Lengths[i]])
		m.Values = m.Values[m.Lengths[i]:]
	}
}

func broadcast[T any](t *transport, from int, data []T) {
	if from != t.rank {
		receive(t, from, data)
		return
	}
	for to := range t.Size() {
		if to != from {
			send(t, to, data)
		}
	}
}

func send[T any](t *transport, to int, data []T) {
	select {
	case t.links[t.rank][to] <- append([]T{}, data...):
	case <-t.gone[to]:
		t.quit(fmt.Sprintf("sends to rank %d, which has returned", to))
	}
}

func receive[T any](t *transport, from int, data []T) {
	select {
	case message := <-t.links[from][t.rank]:
		sent, ok := message.([]T)
		if !ok || len(sent) != len(data) {
			t.quit(fmt.Sprintf("is in another call than rank %d", from))
		}
		copy(data, sent)
	case <-t.gone[from]:
		t.quit(fmt.Sprintf("waits for rank %d, which has returned", from))
	}
}

// quit does not panic, since the code under test recovers.
func (t *transport) quit(why string) {
	t.tb.Errorf("rank %d %s", t.rank, why)
	runtime.Goexit()
}
