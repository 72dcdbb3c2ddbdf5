package ordering

// gainQueue is a binary heap of vertices by gain. Among equals the latest
// touched comes first, so that a pass finishes one layer before starting another.
type gainQueue struct {
	heap  []queued
	place []int32 // of each queued vertex in heap
	clock int64
}

type queued struct {
	key    int64 // the gain, above 32 bits of clock
	vertex int32
}

func (q *gainQueue) reset() { q.heap, q.clock = q.heap[:0], 0 }

func (q *gainQueue) add(v, gain int32) {
	q.clock++
	q.heap = append(q.heap, queued{})
	q.lift(int32(len(q.heap)-1), queued{int64(gain)<<32 | q.clock, v})
}

func (q *gainQueue) raise(v, by int32) {
	q.clock++
	at := q.place[v]
	q.lift(at, queued{(q.heap[at].key>>32+int64(by))<<32 | q.clock, v})
}

// lift puts item at the given place or above it.
func (q *gainQueue) lift(at int32, item queued) {
	heap, place := q.heap, q.place
	for at > 0 {
		parent := (at - 1) >> 1
		above := heap[parent]
		if above.key >= item.key {
			break
		}
		heap[at], place[above.vertex] = above, at
		at = parent
	}
	heap[at], place[item.vertex] = item, at
}

func (q *gainQueue) pop() int32 {
	heap, n := q.heap, int32(len(q.heap)-1)
	top, last := heap[0].vertex, heap[n]
	q.heap = heap[:n]
	if n == 0 {
		return top
	}
	// The hole sinks to the bottom, where the last item most likely belongs.
	at := int32(0)
	for child := int32(1); child < n; child = 2*at + 1 {
		if child+1 < n && heap[child+1].key > heap[child].key {
			child++
		}
		heap[at], q.place[heap[child].vertex] = heap[child], at
		at = child
	}
	q.lift(at, last)
	return top
}
