package checkpoint

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"math"
	"slices"
)

// Mark stands for one part of the input.
type Mark struct {
	What string `json:"what"` // as a message names it
	Hash string `json:"hash"` // of what the user gave
	// Computed values may round differently in a later release, so they are summed, not hashed.
	Sum  float64 `json:"sum,omitzero"`
	Size float64 `json:"size,omitzero"`
}

// rounding is the part of its size by which a sum may differ.
const rounding = 1e-13

// Changed names the first part in which two lists of marks differ, or returns "".
func Changed(before, now []Mark) string {
	for i, mark := range now[:min(len(now), len(before))] {
		if old := before[i]; old.What != mark.What || old.Hash != mark.Hash || !(math.Abs(old.Sum-mark.Sum) <= rounding*old.Size) {
			return mark.What
		}
	}
	if len(before) != len(now) {
		return slices.Concat(before[min(len(now), len(before)):], now[min(len(now), len(before)):])[0].What
	}
	return ""
}

// Marker makes one mark.
type Marker struct {
	mark    Mark
	hash    hash.Hash
	buffer  []byte
	samples uint32
}

// NewMarker begins the mark of a part.
func NewMarker(what string) *Marker { return &Marker{mark: Mark{What: what}, hash: sha256.New()} }

// Numbers adds numbers that the user gave.
func (m *Marker) Numbers(numbers ...float64) {
	for _, x := range numbers {
		m.buffer = order.AppendUint64(m.buffer, math.Float64bits(x))
	}
	m.flush()
}

// Indices adds a list of nodes or elements.
func (m *Marker) Indices(list []int32) {
	m.buffer = order.AppendUint32(m.buffer, uint32(len(list)))
	for _, i := range list {
		m.buffer = order.AppendUint32(m.buffer, uint32(i))
	}
	m.flush()
}

// Text adds words.
func (m *Marker) Text(text string) {
	m.buffer = append(order.AppendUint32(m.buffer, uint32(len(text))), text...)
	m.flush()
}

// Setting adds a named number unless it is zero, so that a new setting leaves old marks as they are.
func (m *Marker) Setting(name string, x float64) {
	if x != 0 {
		m.Text(name)
		m.Numbers(x)
	}
}

// Flag adds a name if it is on.
func (m *Marker) Flag(name string, on bool) {
	if on {
		m.Text(name)
	}
}

// Sample adds computed values, each with a weight of its own between 1 and 2.
func (m *Marker) Sample(values ...float64) {
	for _, x := range values {
		m.samples++
		scattered := m.samples * m.samples * 2654435761
		term := x * (1 + float64(scattered)/(1<<32)) * 0x1p-40 // which keeps the sum finite
		m.mark.Sum, m.mark.Size = m.mark.Sum+term, m.mark.Size+math.Abs(term)
	}
}

func (m *Marker) flush() {
	if len(m.buffer) > 4096 {
		m.hash.Write(m.buffer)
		m.buffer = m.buffer[:0]
	}
}

// Mark ends the marker.
func (m *Marker) Mark() Mark {
	m.hash.Write(m.buffer)
	m.mark.Hash = hex.EncodeToString(m.hash.Sum(nil)[:12])
	return m.mark
}
