// Package memory allocates the large arrays, and keeps a run within the memory that it has.
package memory

import (
	"context"
	"unsafe"
)

const hugePage = 2 << 20

// Make is make([]T, n), on huge pages where the array is large and the system
// offers them: first touching a gigabyte in 4 kB pages takes longer than
// assembling it. It makes a Claim first.
func Make[T any](n int) []T {
	var item T
	size := n * int(unsafe.Sizeof(item))
	if size < 2*hugePage {
		return make([]T, n)
	}
	Claim(int64(size))
	return makeHuge[T](n, size)
}

func makeHuge[T any](n, size int) []T {
	s := make([]T, n)
	adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	return s
}

// slowToClear is the size of an array that is worth a goroutine.
const slowToClear = 32 << 20

// MakeContext is Make, but gives up with the context's error. Where Go reuses any part
// of an array's addresses it clears them all, which for gigabytes takes seconds.
func MakeContext[T any](ctx context.Context, n int) ([]T, error) {
	var item T
	size := n * int(unsafe.Sizeof(item))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if size < slowToClear || ctx.Done() == nil {
		return Make[T](n), nil
	}
	Claim(int64(size))
	made := make(chan []T, 1)
	go func() { made <- makeHuge[T](n, size) }()
	select {
	case s := <-made:
		return s, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
