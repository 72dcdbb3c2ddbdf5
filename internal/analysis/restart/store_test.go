package restart_test

import (
	"bytes"
	"cmp"
	"maps"
	"slices"

	"example.com/fem/internal/analysis/restart"
	"example.com/fem/internal/files/checkpoint"
)

// files holds checkpoints as a folder would.
type files map[restart.Span][]byte

// store is a restart.Store in memory.
type store struct {
	work           float64
	earlier, saved files
	moments        []files // what it held after each save
	adopted        []restart.Span
	refusal        error // of Save
}

// everyStep returns a store that takes a checkpoint after every step, and has those of an earlier run.
func everyStep(earlier files) *store {
	return &store{work: 1, earlier: maps.Clone(earlier), saved: files{}}
}

func (s *store) Work() float64 { return s.work }

func (s *store) Earlier(from int) []restart.Span {
	spans := slices.DeleteFunc(slices.Collect(maps.Keys(s.earlier)), func(span restart.Span) bool { return span.From != from })
	slices.SortFunc(spans, func(a, b restart.Span) int { return cmp.Compare(b.To, a.To) })
	return spans
}

func (s *store) WentOn(from int) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(s.earlier)), func(span restart.Span) bool { return span.From >= from })
}

func (s *store) Open(span restart.Span) (*checkpoint.Archive, error) {
	data := s.earlier[span]
	if data == nil { // which stands for a damaged file
		return nil, nil
	}
	return checkpoint.Open(bytes.NewReader(data), int64(len(data)))
}

func (s *store) Adopt(span restart.Span, _ *checkpoint.Archive) error {
	s.adopted, s.saved[span] = append(s.adopted, span), s.earlier[span]
	return nil
}

func (s *store) Proceed() error {
	s.earlier = nil
	return nil
}

func (s *store) Save(span restart.Span, a *checkpoint.Archive) error {
	var data bytes.Buffer
	if err := cmp.Or(s.refusal, a.Write(&data)); err != nil {
		return err
	}
	maps.DeleteFunc(s.saved, func(other restart.Span, _ []byte) bool { return other.From >= span.From })
	s.saved[span] = data.Bytes()
	s.moments = append(s.moments, maps.Clone(s.saved))
	return nil
}
