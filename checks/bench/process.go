//go:build unix

package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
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
	inspect           func(folder string) error // if set, it is called with the result folder
	program           string                    // if set, it is called instead of the program being measured
}

func run(scenario string, overrides ...string) job {
	j := job{command: "run", scenario: scenario}
	for _, o := range overrides {
		j.args = append(j.args, "--set", o)
	}
	return j
}

// fastest runs the jobs alternately, so that they all meet the same noise. For each job it returns the quickest call,
// with the least peak memory of any call.
func (b *bench) fastest(repeats int, jobs ...job) ([]cost, error) {
	best := make([]cost, len(jobs))
	for range repeats {
		for i, j := range jobs {
			c, err := b.call(j)
			if err != nil {
				return nil, err
			}
			if best[i].wall == 0 {
				best[i] = c
			}
			least := min(c.megabytes, best[i].megabytes)
			if c.wall < best[i].wall {
				best[i] = c
			}
			best[i].megabytes = least
		}
	}
	return best, nil
}

func (b *bench) call(j job) (cost, error) {
	b.folders++
	file, out := filepath.Join(b.scratch, "bench.toml"), filepath.Join(b.scratch, strconv.Itoa(b.folders))
	if err := os.WriteFile(file, []byte(j.scenario), 0o666); err != nil {
		return cost{}, err
	}
	defer os.RemoveAll(out)
	cmd := exec.Command(cmp.Or(j.program, b.simrun),
		append([]string{j.command, file, "--no-plots", "--out", out}, j.args...)...)
	start := time.Now()
	if output, err := cmd.CombinedOutput(); err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", cmd, err, output)
	}
	state := cmd.ProcessState
	c := cost{wall: time.Since(start).Seconds(), cpu: (state.UserTime() + state.SystemTime()).Seconds()}
	c.megabytes = float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
	if runtime.GOOS == "darwin" { // macOS reports bytes, and Linux kilobytes.
		c.megabytes /= 1024
	}
	var err error
	if j.command == "run" {
		c.Summary, err = results.ReadSummary(out)
	}
	if err == nil && j.inspect != nil {
		err = j.inspect(out)
	}
	return c, err
}
