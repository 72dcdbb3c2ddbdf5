package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBlendBlocksMatchesItsDefinition(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(11, 12))
		for n := 1; n <= 27; n++ {
			blocks, weights, got := integers(rng, 81), integers(rng, 3*n), integers(rng, 27*n+4)
			want := slices.Clone(got) // the padding must survive
			for at := range 27 * n {
				j, b, i := at/9/n, at/9%n, at%9
				want[at] = 0
				for l := range 3 {
					want[at] += weights[l*n+b] * blocks[27*j+9*l+i]
				}
			}
			BlendBlocks(got, (*[81]float64)(blocks), weights, n)
			if !slices.Equal(got, want) {
				t.Fatalf("n = %d: got %v, want %v", n, got, want)
			}
		}
	})
}

func TestBlocksAreAddedAtTheirColumns(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(13, 14))
		for trial := range 200 {
			n, columns := 1+trial%27, []int32{rng.Int32N(3)}
			for range rng.IntN(60) {
				columns = append(columns, columns[len(columns)-1]+1+rng.Int32N(1<<20))
			}
			blocks, got := integers(rng, 9*n), integers(rng, 9*len(columns)+4)
			want := slices.Clone(got)
			var nodes Nodes
			for b := range n {
				at := rng.IntN(len(columns)) // a collapsed element repeats a node
				nodes[b] = columns[at]
				for i := range 9 {
					want[9*at+i] += blocks[9*b+i]
				}
			}
			var found Blocks
			found.Find(got, columns, &nodes, n)
			found.Add(blocks)
			if !slices.Equal(got, want) {
				t.Fatalf("nodes %v in columns %v: got %v, want %v", nodes[:n], columns, got, want)
			}
		}
	})
}
