//go:build unix

package main

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	goLine  = regexp.MustCompile(`(?m)^BenchmarkHold/(\w+/\d+)\S*\s+\d+\s+([\d.]+) ns/op.*\s(\d+) allocs/op`)
	ns3Line = regexp.MustCompile(`(?m)^(\d+)\s+([\d.]+)$`)
)

// hold compares the engine with other event queues on the hold model, in which each event schedules one more.
func hold() {
	ns, allocations := map[string]float64{}, 0.0
	keep := func(name, figure string) {
		v := must(strconv.ParseFloat(figure, 64))
		ns[name] = min(v, cmp.Or(ns[name], v))
	}
	for range min(*repeats, 3) {
		text := output("go", "test", "./engine", "-run", "^$", "-bench", "^BenchmarkHold$", "-benchmem",
			"-benchtime", "3000000x")
		for _, m := range goLine.FindAllStringSubmatch(text, -1) {
			keep(m[1], m[2])
			if !strings.HasPrefix(m[1], "heap") && !strings.HasPrefix(m[1], "allocating") {
				allocations = max(allocations, must(strconv.ParseFloat(m[3], 64)))
			}
		}
		if *ns3 != "" {
			for _, m := range ns3Line.FindAllStringSubmatch(output("sh", *ns3), -1) {
				keep("ns-3/"+m[1], m[2])
			}
		}
	}
	for _, pending := range []string{"100", "10000", "1000000"} {
		figure := func(name string) float64 {
			v := ns[name+"/"+pending]
			if v == 0 {
				check(fmt.Errorf("the benchmark gave no figure for %s at %s pending events", name, pending))
			}
			return v
		}
		engine, work := figure("engine"), "Hold, "+pending+" pending: "
		atLeast(work+"`container/heap` over the engine", ratio(nanoseconds, figure("heap"), engine), 3)
		if *ns3 != "" {
			atLeast(work+"ns-3 over the engine", ratio(nanoseconds, figure("ns-3"), engine), 2)
		}
		ties, mixed := figure("ties"), figure("mixed")
		atMost(work+"ties or mixed scales over plain",
			result{max(ties, mixed) / engine, fmt.Sprintf(nanoseconds, ties, mixed)}, 2)
	}
	atMost("Hold: allocations per event", result{value: allocations}, 0)
}
