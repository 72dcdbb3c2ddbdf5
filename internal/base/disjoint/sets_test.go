package disjoint

import (
	"math/rand/v2"
	"testing"
)

func TestAgreesWithRelabelling(t *testing.T) {
	const n = 60
	random, sets, labels := rand.New(rand.NewPCG(1, 2)), New(n), []int32(New(n))
	for range n {
		i, j := random.Int32N(n), random.Int32N(n)
		sets.Join(i, j)
		least, other := min(labels[i], labels[j]), max(labels[i], labels[j])
		for k := range int32(n) {
			if labels[k] == other {
				labels[k] = least
			}
			if got := sets.Find(k); got != labels[k] {
				t.Fatalf("item %d is in group %d, want %d", k, got, labels[k])
			}
		}
	}
}
