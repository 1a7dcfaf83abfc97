//go:build unix

package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"github.com/dyksim/dyksim/results"
)

// cost is the time and memory that one call of simrun took. For a run, it also holds the summary.
type cost struct {
	wall, cpu float64 // seconds
	megabytes float64 // the peak resident size
	*results.Summary
}

func (c cost) perStep() float64    { return 1e9 * c.cpu / float64(c.NodeSteps) }
func (c cost) perMessage() float64 { return 1e9 * c.cpu / float64(c.Messages) }

// job is one call of simrun: a command, the text of its scenario, and further arguments.
type job struct {
	command, scenario string
	args              []string
	inspect           func(folder string) // if set, it is called with the result folder
	program           string              // if set, it is called instead of the program being measured
}

func run(scenario string, overrides ...string) job {
	j := job{command: "run", scenario: scenario}
	for _, o := range overrides {
		j.args = append(j.args, "--set", o)
	}
	return j
}

// fastest runs the jobs alternately, so that they all meet the same noise. For each job it returns the least time and
// memory of any call.
func fastest(repeats int, jobs ...job) []cost {
	best := make([]cost, len(jobs))
	for range repeats {
		for i, j := range jobs {
			c := j.call()
			b := cmp.Or(best[i], c)
			best[i] = cost{min(b.wall, c.wall), min(b.cpu, c.cpu), min(b.megabytes, c.megabytes), c.Summary}
		}
	}
	return best
}

// write puts a file in the scratch folder, and returns its path.
func write(name string, text []byte) string {
	path := filepath.Join(scratch, name)
	check(os.WriteFile(path, text, 0o666))
	return path
}

func (j job) call() cost {
	out := filepath.Join(scratch, "out")
	defer os.RemoveAll(out)
	args := append([]string{j.command, write("bench.toml", []byte(j.scenario)), "--no-plots", "--out", out}, j.args...)
	cmd, start := exec.Command(cmp.Or(j.program, *simrun), args...), time.Now()
	if output, err := cmd.CombinedOutput(); err != nil {
		check(fmt.Errorf("%s: %w\n%s", cmd, err, output))
	}
	state := cmd.ProcessState
	c := cost{wall: time.Since(start).Seconds(), cpu: (state.UserTime() + state.SystemTime()).Seconds()}
	c.megabytes = float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
	if runtime.GOOS == "darwin" { // macOS reports bytes, and Linux kilobytes.
		c.megabytes /= 1024
	}
	if j.command == "run" {
		c.Summary = must(results.ReadSummary(out))
	}
	if j.inspect != nil {
		j.inspect(out)
	}
	return c
}

// output runs a program, and returns what it prints.
func output(program string, args ...string) string {
	cmd := exec.Command(program, args...)
	cmd.Stderr = os.Stderr
	return string(must(cmd.Output()))
}
