package checkpoint

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"math"
	"slices"
)

// Fingerprint stands for one part of the input.
type Fingerprint struct {
	What string `json:"what"` // as a message names it
	Hash string `json:"hash"` // of what the user gave
	// Computed values may round differently in a later release, so they are summed, not hashed.
	Sum  float64 `json:"sum,omitzero"`
	Size float64 `json:"size,omitzero"`
}

// rounding is the part of its size by which a sum may differ.
const rounding = 1e-13

// Changed names the first part in which two lists of fingerprints differ, or returns "".
func Changed(before, now []Fingerprint) string {
	for i, fingerprint := range now[:min(len(now), len(before))] {
		if old := before[i]; old.What != fingerprint.What || old.Hash != fingerprint.Hash || !(math.Abs(old.Sum-fingerprint.Sum) <= rounding*old.Size) {
			return fingerprint.What
		}
	}
	if len(before) != len(now) {
		return slices.Concat(before[min(len(now), len(before)):], now[min(len(now), len(before)):])[0].What
	}
	return ""
}

// Fingerprinter makes one fingerprint.
type Fingerprinter struct {
	fingerprint Fingerprint
	hash        hash.Hash
	buffer      []byte
	samples     uint32
}

// NewFingerprinter begins the fingerprint of a part.
func NewFingerprinter(what string) *Fingerprinter {
	return &Fingerprinter{fingerprint: Fingerprint{What: what}, hash: sha256.New()}
}

// Numbers adds numbers that the user gave.
func (f *Fingerprinter) Numbers(numbers ...float64) {
	for _, x := range numbers {
		f.buffer = order.AppendUint64(f.buffer, math.Float64bits(x))
	}
	f.flush()
}

// Indices adds a list of nodes or elements.
func (f *Fingerprinter) Indices(list []int32) {
	f.buffer = order.AppendUint32(f.buffer, uint32(len(list)))
	for _, i := range list {
		f.buffer = order.AppendUint32(f.buffer, uint32(i))
	}
	f.flush()
}

// Text adds words.
func (f *Fingerprinter) Text(text string) {
	f.buffer = append(order.AppendUint32(f.buffer, uint32(len(text))), text...)
	f.flush()
}

// Setting adds a named number unless it is zero, so that a new setting leaves old fingerprints as they are.
func (f *Fingerprinter) Setting(name string, x float64) {
	if x != 0 {
		f.Text(name)
		f.Numbers(x)
	}
}

// Flag adds a name if it is on.
func (f *Fingerprinter) Flag(name string, on bool) {
	if on {
		f.Text(name)
	}
}

// Sample adds computed values, each with a weight of its own between 1 and 2.
func (f *Fingerprinter) Sample(values ...float64) {
	for _, x := range values {
		f.samples++
		scattered := f.samples * f.samples * 2654435761
		term := x * (1 + float64(scattered)/(1<<32)) * 0x1p-40 // which keeps the sum finite
		f.fingerprint.Sum, f.fingerprint.Size = f.fingerprint.Sum+term, f.fingerprint.Size+math.Abs(term)
	}
}

func (f *Fingerprinter) flush() {
	if len(f.buffer) > 4096 {
		f.hash.Write(f.buffer)
		f.buffer = f.buffer[:0]
	}
}

// Fingerprint returns the fingerprint of all that was added.
func (f *Fingerprinter) Fingerprint() Fingerprint {
	f.hash.Write(f.buffer)
	f.fingerprint.Hash = hex.EncodeToString(f.hash.Sum(nil)[:12])
	return f.fingerprint
}
