//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
)

var (
	goLine  = regexp.MustCompile(`(?m)^BenchmarkHold/(\w+/\d+)\S*\s+\d+\s+([\d.]+) ns/op.*\s(\d+) allocs/op`)
	ns3Line = regexp.MustCompile(`(?m)^(\d+)\s+([\d.]+)$`)
)

// hold compares the engine with other event queues on the hold model, in which each event schedules one more.
func (b *bench) hold() error {
	ns, allocations := map[string]float64{}, 0.0
	keep := func(name, figure string) {
		if v, err := strconv.ParseFloat(figure, 64); err == nil && (ns[name] == 0 || v < ns[name]) {
			ns[name] = v
		}
	}
	for range min(b.repeats, 3) {
		text, err := output("go", "test", "./engine", "-run", "^$", "-bench", "^BenchmarkHold$", "-benchmem",
			"-benchtime", "3000000x")
		if err != nil {
			return err
		}
		for _, m := range goLine.FindAllStringSubmatch(text, -1) {
			keep(m[1], m[2])
			if !strings.HasPrefix(m[1], "heap") && !strings.HasPrefix(m[1], "allocating") {
				count, _ := strconv.ParseFloat(m[3], 64)
				allocations = max(allocations, count)
			}
		}
		if b.ns3 != "" {
			text, err = output("sh", b.ns3)
			if err != nil {
				return err
			}
			for _, m := range ns3Line.FindAllStringSubmatch(text, -1) {
				keep("ns-3/"+m[1], m[2])
			}
		}
	}
	for _, pending := range []string{"100", "10000", "1000000"} {
		engine, work := ns["engine/"+pending], "Hold, "+pending+" pending: "
		for _, name := range []string{"engine", "heap", "ties", "mixed"} {
			if ns[name+"/"+pending] == 0 {
				return fmt.Errorf("the benchmark gave no figure for %s at %s pending events", name, pending)
			}
		}
		heap := ns["heap/"+pending]
		atLeast(work+"`container/heap` over the engine", fmt.Sprintf("%.0f and %.0f ns", heap, engine), heap/engine, 3)
		if peer := ns["ns-3/"+pending]; b.ns3 != "" {
			atLeast(work+"ns-3 over the engine", fmt.Sprintf("%.0f and %.0f ns", peer, engine), peer/engine, 2)
		}
		ties, mixed := ns["ties/"+pending], ns["mixed/"+pending]
		atMost(work+"ties or mixed scales over plain", fmt.Sprintf("%.0f and %.0f ns", ties, mixed),
			max(ties, mixed)/engine, 2)
	}
	atMost("Hold: allocations per event", "", allocations, 0)
	return nil
}

func output(program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Stderr = os.Stderr
	text, err := cmd.Output()
	return string(text), err
}
