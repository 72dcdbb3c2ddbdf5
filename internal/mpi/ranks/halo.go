package ranks

import (
	"slices"
	"sort"
)

// Halo is the plan by which ranks get copies of items that others own. The items are numbered
// as by Offsets. A rank's array holds those that it owns, and then its copies. A nil Halo has no copies.
type Halo struct {
	world         *World
	send, receive transfer
}

// transfer is one direction of a halo exchange.
type transfer struct {
	Messages
	items  [][]int32 // for each of the Ranks, their places in this rank's array
	length int       // of all those lists
}

// NewHalo returns the plan for a rank that owns so many items, and copies those of the given numbers. It is collective.
func (w *World) NewHalo(owned int, copies []int32) *Halo {
	if w == nil {
		return nil
	}
	offsets := w.Offsets(owned)
	byOwner := make([][]int32, w.Size())
	for i, number := range copies {
		owner := sort.SearchInts(offsets, int(number)+1) - 1
		byOwner[owner] = append(byOwner[owner], int32(owned+i))
	}
	h := &Halo{world: w}
	for rank, count := range w.transpose(byOwner) {
		h.send.add(rank, make([]int32, count))
		h.receive.add(rank, byOwner[rank])
	}
	// The messages first go the other way, to tell each owner which of its items are wanted.
	h.send.resize(1)
	h.receive.resize(1)
	h.receive.each(func(k int, item int32) { h.receive.Values[k] = float64(copies[int(item)-owned]) })
	w.exchange(h.receive.Messages, h.send.Messages)
	wanted := h.send.Values
	for _, items := range h.send.items {
		for i := range items {
			items[i] = int32(int(wanted[i]) - offsets[w.Rank()])
		}
		wanted = wanted[len(items):]
	}
	return h
}

// transpose takes a list for each rank, and returns the length of each rank's list for this one.
func (w *World) transpose(lists [][]int32) []int {
	var send Messages
	for rank, list := range lists {
		if rank != w.Rank() {
			send.Ranks, send.Lengths = append(send.Ranks, int32(rank)), append(send.Lengths, 1)
			send.Values = append(send.Values, float64(len(list)))
		}
	}
	receive := Messages{send.Ranks, send.Lengths, make([]float64, len(send.Values))}
	w.exchange(send, receive)
	lengths := make([]int, len(lists))
	for i, rank := range receive.Ranks {
		lengths[rank] = int(receive.Values[i])
	}
	return lengths
}

func (w *World) exchange(send, receive Messages) {
	w.enter(exchanging)
	w.transport.Exchange(send, receive)
}

// Share sets the copies to their owners' values, in an array of so many numbers an item. It is collective.
func (h *Halo) Share(v []float64, width int) {
	if h == nil {
		return
	}
	h.send.resize(width)
	h.receive.resize(width)
	h.send.each(func(k int, item int32) { copy(h.send.Values[width*k:][:width], v[width*int(item):]) })
	h.world.exchange(h.send.Messages, h.receive.Messages)
	h.receive.each(func(k int, item int32) { copy(v[width*int(item):][:width], h.receive.Values[width*k:]) })
}

func (t *transfer) add(rank int, items []int32) {
	if len(items) > 0 {
		t.Ranks, t.Lengths = append(t.Ranks, int32(rank)), append(t.Lengths, 0)
		t.items, t.length = append(t.items, items), t.length+len(items)
	}
}

// resize fits the messages to so many numbers an item.
func (t *transfer) resize(width int) {
	for i, items := range t.items {
		t.Lengths[i] = int32(width * len(items))
	}
	t.Values = slices.Grow(t.Values[:0], width*t.length)[:width*t.length]
}

// each visits the items with their places in the messages.
func (t *transfer) each(visit func(k int, item int32)) {
	k := 0
	for _, items := range t.items {
		for _, item := range items {
			visit(k, item)
			k++
		}
	}
}
