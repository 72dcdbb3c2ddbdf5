package ranks

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// ErrInputDiffers ends a run whose ranks would solve parts of different models.
var ErrInputDiffers = errors.New("the ranks' input differs: all must run the same build with the same options, " +
	"and see the same deck and the same files that it reads")

// Checksum adds what write writes to the checksum of the input that this rank has read.
// It is not collective: the next handshake fails unless all ranks have the same checksum.
func (w *World) Checksum(write func(io.Writer)) {
	if w == nil {
		return
	}
	hash := sha256.New()
	fmt.Fprintln(hash, w.checksum)
	write(hash)
	w.checksum = float64(binary.LittleEndian.Uint64(hash.Sum(nil)) >> 11) // as many bits as stay exact
}
