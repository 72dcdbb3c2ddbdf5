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

// Witness notes input that this rank has read for itself, as write spells it.
// It is not collective: the next meeting fails unless all have noted the same.
func (w *World) Witness(write func(io.Writer)) {
	if w == nil {
		return
	}
	hash := sha256.New()
	fmt.Fprintln(hash, w.input)
	write(hash)
	w.input = float64(binary.LittleEndian.Uint64(hash.Sum(nil)) >> 11) // as many bits as stay exact
}
