package dof_test

import (
	"math"
	"slices"
	"testing"

	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/mpi/partition"
)

func TestFieldsFollowTheDisplacementInOrder(t *testing.T) {
	onAnyRanks(t, func(_ *partition.Part, s *dof.Space) {
		n := dof.NewNumbering(s)
		platens, empty, pressure := n.AddReplicated(2), n.AddReplicated(0), n.Add(3, 1)
		v, last := counting(n.Size()), float64(s.Size())
		if len(n.NewVector()) != s.Size()+5 || len(empty.Of(v)) != 0 || len(platens.Through(v)) != s.Size()+2 ||
			!slices.Equal(platens.Of(v), []float64{last + 1, last + 2}) || !slices.Equal(pressure.Of(v), []float64{last + 3, last + 4, last + 5}) {
			t.Errorf("after %g come %v, %v and %v", last, platens.Of(v), empty.Of(v), pressure.Of(v))
		}
	})
}

func TestAProductCountsEachUnknownOnceAndEndsWithItsFirstVector(t *testing.T) {
	onAnyRanks(t, func(p *partition.Part, s *dof.Space) {
		n := dof.NewNumbering(s)
		platens, pressure := n.AddReplicated(2), n.Add(s.Size()/3, p.Owned)
		v := n.NewVector()
		copy(v, force(p, counting(entries)))
		copy(platens.Of(v), []float64{3, 4})
		for i := range pressure.Of(v) {
			pressure.Of(v)[i] = float64(p.WholeNode(int32(i)) + 1)
		}
		nodal := sumOfSquares(entries)
		got := []float64{n.Dot(v[:s.Size()], v), n.Dot(platens.Through(v), v), n.Norm(v)}
		if want := []float64{nodal, nodal + 25, math.Sqrt(nodal + 25 + sumOfSquares(entries/3))}; !slices.Equal(got, want) {
			t.Errorf("%v, want %v", got, want)
		}
	})
}
