package model

import (
	"fmt"

	"example.com/fem/internal/base/humanize"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Listener hears what a model has to tell the user.
type Listener interface {
	Note(message string)
	Warn(message string)
}

// Remark is a note or a warning. Checkpoints store it.
type Remark struct {
	Warning bool   `json:"warning"`
	Text    string `json:"text"`
}

// Log passes a model's remarks to its listener, and remembers them.
type Log struct {
	listener Listener
	remarks  []Remark
	known    map[Remark]bool
}

// NewLog returns an empty log.
func NewLog(listener Listener) *Log { return &Log{listener: listener, known: map[Remark]bool{}} }

// Remarks returns all that has been said, in order.
func (l *Log) Remarks() []Remark { return l.remarks }

// Note tells of something that needs no action.
func (l *Log) Note(message string) { l.say(Remark{false, message}) }

// Warn tells of something that may spoil the result.
func (l *Log) Warn(message string) { l.say(Remark{true, message}) }

// WarnOnce gives a warning that begins with its origin, if any, unless it has been given before.
func (l *Log) WarnOnce(origin, message string) {
	if origin != "" {
		message = origin + ": " + message
	}
	l.Repeat(Remark{true, message})
}

// Repeat makes a remark unless it has been made before.
func (l *Log) Repeat(r Remark) {
	if !l.known[r] {
		l.say(r)
	}
}

func (l *Log) say(r Remark) {
	l.remarks, l.known[r] = append(l.remarks, r), true
	if r.Warning {
		l.listener.Warn(r.Text)
	} else {
		l.listener.Note(r.Text)
	}
}

// ErrorAt returns an error that begins with its origin, if there is one.
func ErrorAt(origin, format string, args ...any) error {
	if origin == "" {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s: "+format, append([]any{origin}, args...)...)
}

// DescribeElement names an element and its place, for a message.
func DescribeElement(m *mesh.Mesh, e int32) string {
	_, nodes := m.Element(e)
	var centre tensor.Vec
	for _, n := range nodes {
		centre = centre.Add(m.Nodes()[n].Scale(1 / float64(len(nodes))))
	}
	return fmt.Sprintf("element %d at %s", m.ElementID(e), humanize.Point(centre))
}
