package element

import (
	"fmt"
	"math"
	"testing"
)

// monomialIntegral is that of ξ0^p0 ξ1^p1 .. over a unit simplex in the leading
// coordinates (Dirichlet's formula), times [-1, 1] in the others.
func monomialIntegral(powers []int, simplex int) float64 {
	integral, total := 1.0, simplex
	for _, p := range powers[:simplex] {
		integral *= math.Gamma(float64(p + 1))
		total += p
	}
	for _, p := range powers[simplex:] {
		integral *= float64(2*(1-p%2)) / float64(p+1)
	}
	return integral / math.Gamma(float64(total+1))
}

// checkDegree takes the degree within the simplex, and along each other direction.
func checkDegree(t *testing.T, r *Table, dims, simplex int, degree [2]int) {
	t.Helper()
	for code := range int(math.Pow(6, float64(dims))) {
		powers := []int{code % 6, code / 6 % 6, code / 36}[:dims]
		inSimplex, inLine := 0, 0
		for j, p := range powers {
			if j < simplex {
				inSimplex += p
			} else {
				inLine = max(inLine, p)
			}
		}
		if inSimplex > degree[0] || inLine > degree[1] {
			continue
		}
		sum := 0.0
		for q, term := range r.Weight {
			for j, p := range powers {
				term *= math.Pow(r.At[q][j], float64(p))
			}
			sum += term
		}
		near(t, fmt.Sprintf("the %d-point integral of the powers %v", r.Points, powers), sum, monomialIntegral(powers, simplex), 1e-14)
	}
}

func TestSolidRulesAreExactToTheirDegree(t *testing.T) {
	rules := map[string]struct {
		points          int
		stiffness, full [2]int
	}{
		"tet4":     {1, [2]int{1, 0}, [2]int{2, 0}},
		"tet10":    {4, [2]int{2, 0}, [2]int{5, 0}},
		"hex8":     {8, [2]int{0, 3}, [2]int{0, 3}},
		"hex20":    {8, [2]int{0, 3}, [2]int{0, 5}},
		"hex27":    {27, [2]int{0, 5}, [2]int{0, 5}},
		"wedge6":   {6, [2]int{2, 3}, [2]int{2, 3}},
		"wedge15":  {9, [2]int{2, 5}, [2]int{5, 5}},
		"pyramid5": {8, [2]int{0, 3}, [2]int{0, 5}},
	}
	eachShape(t, func(t *testing.T, s *Shape) {
		want := rules[s.Name]
		if s.Stiffness.Points != want.points {
			t.Errorf("%d material points, want %d", s.Stiffness.Points, want.points)
		}
		checkDegree(t, &s.Stiffness, 3, s.simplex, want.stiffness)
		checkDegree(t, &s.Full, 3, s.simplex, want.full)
	})
}

func TestFaceRulesAreExactToTheirDegree(t *testing.T) {
	checkDegree(t, &facets[3].Rule, 2, 2, [2]int{2, 0})
	checkDegree(t, &facets[6].Rule, 2, 2, [2]int{5, 0})
	checkDegree(t, &facets[4].Rule, 2, 0, [2]int{0, 3})
	checkDegree(t, &facets[8].Rule, 2, 0, [2]int{0, 5})
	checkDegree(t, &facets[9].Rule, 2, 0, [2]int{0, 5})
}
