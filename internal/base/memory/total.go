package memory

import (
	"fmt"
	"sync"
)

// bound is one limit on the process's memory.
type bound struct {
	bytes  int64  // that the heap could ever have; 0 if not known
	source string // completes "fem may use 2 GB", as "on this machine" does
	shared bool   // by the processes of one host
}

// byAddresses reports whether freed memory counts too, as the process keeps its addresses.
func (b bound) byAddresses() bool { return !b.shared }

var bounds = sync.OnceValue(findBounds)

// tightest returns the least bound on one of so many processes of a host.
func tightest(processes int) (least bound) {
	for _, b := range bounds() {
		if b.shared && processes > 1 {
			b.bytes, b.source = b.bytes/int64(processes), fmt.Sprintf("for each of the %d ranks %s", processes, b.source)
		}
		if b.bytes > 0 && (least.bytes == 0 || b.bytes < least.bytes) {
			least = b
		}
	}
	return least
}

// Total returns the bytes that this process could ever have, or 0 if that is
// not known. It does not depend on what other programs are using, so that
// choices made from it are reproducible.
func Total() int64 { return Share(1) }

// Share is Total for one of so many processes of a host.
func Share(processes int) int64 { return tightest(processes).bytes }

// Limit returns Total for refusing input that cannot fit, or a terabyte where that is not known.
func Limit() int64 {
	if total := Total(); total > 0 {
		return total
	}
	return 1e12
}

const onMachine = "on this machine"
