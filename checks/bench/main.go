//go:build unix

// Bench measures the speed targets of docs/performance.md, and prints them as a table. Where possible, a target is a
// ratio of two figures from the same run. Run `make bench` from the module's root, on an otherwise idle machine.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"strings"
)

// bench holds what every measurement needs.
type bench struct {
	simrun, ns3     string
	python, release string
	scratch         string
	repeats         int
	folders         int
}

func main() {
	log.SetFlags(0)
	var b bench
	flag.StringVar(&b.simrun, "simrun", "bin/simrun", "the program to measure")
	flag.StringVar(&b.ns3, "ns3", "", "a script that runs the hold benchmark on ns-3")
	flag.StringVar(&b.python, "python", "", "a Python with numpy and scipy, to compare gradients with")
	flag.StringVar(&b.release, "release", "", "the simrun program of release 1.0.0, to compare with")
	flag.IntVar(&b.repeats, "repeats", 5, "how many times to repeat each measurement; the fastest is used")
	only := flag.String("only", "", "the groups to measure, separated by commas, from "+allGroups)
	flag.Parse()
	if err := b.run(*only); err != nil {
		log.Fatal(err)
	}
}

const allGroups = "hold,run,protocols,rivals,scale,couriers,length,large,data,sweep"

func (b *bench) run(only string) (err error) {
	groups := map[string]func() error{
		"hold": b.hold, "run": b.wholeRun, "protocols": b.protocols, "rivals": b.rivals, "scale": b.scale,
		"couriers": b.couriers, "length": b.length, "large": b.large, "data": b.data, "sweep": b.sweep,
	}
	names := strings.Split(cmp.Or(only, allGroups), ",")
	for _, name := range names {
		if groups[name] == nil {
			return fmt.Errorf("-only names the unknown group %q: choose from %s", name, allGroups)
		}
	}
	if b.repeats < 1 {
		return fmt.Errorf("-repeats is %d: use 1 or more", b.repeats)
	}
	b.scratch, err = os.MkdirTemp("", "dyksim-bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	fmt.Println("| Work | Measured | Result | Target | Met |\n|---|---|--:|--:|---|")
	for _, name := range names {
		if err := groups[name](); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func atLeast(work, measured string, result, target float64) {
	printRow(work, measured, result, fmt.Sprintf("≥ %g", target), result >= target)
}

func atMost(work, measured string, result, target float64) {
	printRow(work, measured, result, fmt.Sprintf("≤ %g", target), result <= target)
}

func printRow(work, measured string, result float64, target string, met bool) {
	verdict := "yes"
	if !met {
		verdict = "**no**"
	}
	fmt.Printf("| %s | %s | %.3g | %s | %s |\n", work, measured, result, target, verdict)
}
