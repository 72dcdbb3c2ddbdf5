package factor

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func BenchmarkFactor(b *testing.B) {
	for _, size := range [][3]int{{5, 5, 4}, {200, 3, 3}, {50, 50, 3}, {17, 17, 17}, {33, 33, 33}} {
		b.Run(fmt.Sprintf("%dx%dx%d", size[0], size[1], size[2]), func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			a, points := grid(size[0], size[1], size[2])
			fillLaplacian(rng, a, true, 0.01)
			p, r := Analyse(a, points), randomVector(rng, 3*a.Rows())
			b.Run("plan", func(b *testing.B) {
				for b.Loop() {
					mustPlan(b, a, p.order)
				}
			})
			for _, name := range []string{"ldl64", "ldl32", "lu64", "lu32"} {
				b.Run(name, func(b *testing.B) {
					f, cost, x := refreshed(b, p, a, kinds[name]), p.Cost(kinds[name]), make([]float64, len(r))
					b.Run("refresh", func(b *testing.B) {
						for b.Loop() {
							if err := f.Refresh(); err != nil {
								b.Fatal(err)
							}
						}
						b.ReportMetric(cost.Flops*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
					})
					b.Run("apply", func(b *testing.B) {
						for b.Loop() {
							f.Apply(x, r)
						}
						b.ReportMetric(float64(cost.Bytes)/1e6, "MB")
					})
				})
			}
		})
	}
}
