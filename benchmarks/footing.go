package main

import "fmt"

const (
	pressurePattern = `pressure (\S+) kPa`
	// sameLoad is for two releases of fem, which may take different paths through non-associated flow.
	sameLoad = 0.01
	// asterTolerance allows for steps that the two programs cut in different places.
	asterTolerance = 1e-3
)

func footingDeck(n, dilation int) deck {
	return deck{file: "footing3d.lua", answer: pressurePattern}.with(fmt.Sprint("n=", n), fmt.Sprint("psi=", dilation))
}

func footingName(n, dilation int) string { return fmt.Sprintf("psi%d-n%d", dilation, n) }

// footingCase has a coarse, a middling and a fine mesh. The baseline leaves out the fine one, which may take it hours.
func footingCase(meshes [3]int) benchmark {
	c := benchmark{
		name: "footing", title: "A square footing with dilation 10, 0 and 30, on three meshes.",
		tolerance: sameLoad, columns: append([]string{"answer"}, newtonColumns...),
	}
	for _, dilation := range []int{10, 0, 30} {
		var names [3]string
		for i, n := range meshes {
			d := footingDeck(n, dilation)
			names[i] = footingName(n, dilation)
			c.programs = append(c.programs, d.as(names[i]).solving(names[i]))
			if i < 2 {
				c.programs = append(c.programs, d.asBaseline("baseline-"+names[i]).solving(names[i]))
			}
		}
		coarse, middling, fine := names[0], names[1], names[2]
		c.targets = append(c.targets,
			atLeast(4, "Times faster than the baseline, "+middling, timeRatio("baseline-"+middling, middling)),
			atMost(25, "Time of "+middling+" over "+coarse, timeRatio(middling, coarse)),
			atMost(2, "Time of "+fine+" over the baseline's "+middling, timeRatio(fine, "baseline-"+middling)),
			atMost(4, "Peak memory, GB, "+fine, ratio(least(fine, "peak"), constant(gigabyte))),
		)
	}
	c.targets = append(c.targets, atMost(3, "Time with dilation 10 over that with associated flow",
		timeRatio(footingName(meshes[1], 10), footingName(meshes[1], 30))))
	return c
}

func asterFootingCase(meshes []int) benchmark {
	c := benchmark{
		name: "footing-aster", title: "Small footings against Code_Aster, on one thread each.",
		tolerance: asterTolerance, columns: []string{"answer", "unknowns", "iterations"},
	}
	for _, n := range meshes {
		for _, dilation := range []int{10, 30} {
			name := footingName(n, dilation)
			c.programs = append(c.programs,
				footingDeck(n, dilation).onOneThread().as(name).solving(name), asterFooting("aster-"+name, n, dilation).solving(name))
		}
	}
	return c
}
