package dof_test

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
)

type state struct{ fixed, optional, absent, scalar []float64 }

func (s *state) Serialise(a dof.Archive) {
	a.Vector("fixed", s.fixed)
	a.OptionalVector("optional", &s.optional)
	a.OptionalVector("absent", &s.absent)
	a.OptionalScalar("scalar", &s.scalar)
}

func nodeNumbers(p *partition.Part) (v []float64) {
	for n := range p.Mesh.Nodes() {
		v = append(v, float64(p.WholeNode(int32(n))))
	}
	return v
}

func TestVectorsStoredOnSomeRanksLoadOnAnyOthers(t *testing.T) {
	var file bytes.Buffer
	on(t, 2, meshtest.Cube(mesh.Hex8, 4), func(p *partition.Part, s *dof.Space) {
		v, a, to := force(p, counting(entries)), checkpoint.New(), io.Discard
		(&state{fixed: v, optional: v, scalar: nodeNumbers(p)}).Serialise(s.Archive(a))
		if p.World.Rank() == 0 {
			to = &file
		}
		if err := a.Write(to); err != nil {
			t.Error(err)
		}
	})
	onAnyRanks(t, func(p *partition.Part, s *dof.Space) {
		a, err := checkpoint.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
		if err != nil {
			t.Fatal(err)
		}
		got, want := state{fixed: s.NewVector(), absent: s.NewVector()}, meshtest.Within(p, counting(entries))
		got.Serialise(s.Archive(a))
		if a.Err() != nil || !slices.Equal(got.fixed, want) || !slices.Equal(got.optional, want) || got.absent != nil || !slices.Equal(got.scalar, nodeNumbers(p)) {
			t.Errorf("%v: %v", a.Err(), got)
		}
	})
}
