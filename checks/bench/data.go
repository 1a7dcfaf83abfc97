//go:build unix

package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/results"
)

//go:embed gradient.py
var numpyGradient string

const dataNodes, dataSteps = 20, 40_000

// data measures logistic regression on data sets of a typical size.
func (b *bench) data() error {
	file := filepath.Join(b.scratch, "census.svm")
	if err := os.WriteFile(file, censusFile(32_000), 0o666); err != nil {
		return err
	}
	if err := b.logistic("32,000 × 123 sparse", "'census.svm'", file); err != nil {
		return err
	}
	return b.logistic("20,000 × 100 dense", "{ rows = 20000, features = 100 }", "20000", "100")
}

func (b *bench) logistic(name, data string, numpyData ...string) error {
	scenario := fmt.Sprintf("graph = { kind = 'ring', nodes = %d }\n"+
		"problem.function = [{ kind = 'logistic', data = %s, access = 'subgradient' }]\n", dataNodes, data)
	quiet := func(steps int, overrides ...string) job {
		return run(scenario, append(overrides, "record.every=1e9", fmt.Sprint("stop.node_steps=", steps))...)
	}
	const prox, mean = "problem.function.access=prox", "problem.function.weight=mean"
	rowsWithD, recorded := 0, run(scenario, fmt.Sprint("stop.node_steps=", dataSteps))
	recorded.inspect = func(folder string) (err error) {
		rowsWithD, err = countD(folder)
		return err
	}
	// Each figure is the least CPU time over the repeats. The jobs alternate, so that they all meet the same noise.
	var empty, cuts, withRows, digingEmpty, diging, proxHalf, proxAll, meanHalf, meanAll, numpy float64
	keepLeast := func(least *float64, v float64) {
		if *least == 0 || v < *least {
			*least = v
		}
	}
	for range b.repeats {
		c, err := b.fastest(1, quiet(dataNodes), quiet(dataSteps), recorded,
			quiet(dataNodes, "algorithm.name=diging"), quiet(dataSteps, "algorithm.name=diging"),
			quiet(dataSteps/2, prox), quiet(dataSteps, prox), quiet(dataSteps/2, prox, mean),
			quiet(dataSteps, prox, mean))
		if err != nil {
			return err
		}
		for i, least := range []*float64{
			&empty, &cuts, &withRows, &digingEmpty, &diging, &proxHalf, &proxAll, &meanHalf, &meanAll,
		} {
			keepLeast(least, c[i].cpu)
		}
		if b.python != "" {
			micros, err := b.timeNumpy(numpyData)
			if err != nil {
				return err
			}
			keepLeast(&numpy, micros)
		}
	}
	const microsPerStep = 1e6 / dataSteps
	cut, gradient := (cuts-empty)*microsPerStep, (diging-digingEmpty)*microsPerStep
	both := func(a, b float64) string { return fmt.Sprintf("%.0f and %.0f µs", a, b) }
	if b.python != "" {
		atLeast(name+": numpy's gradient over a step by cut", both(numpy, cut), numpy/cut, 1.5)
		atLeast(name+": numpy's gradient over a step of `diging`", both(numpy, gradient), numpy/gradient, 1.5)
	}
	atMost(name+": default recording over one row", fmt.Sprintf("%.2f and %.2f s", withRows, cuts), withRows/cuts, 2)
	atLeast(name+": rows with D", "", float64(rowsWithD), 50)
	unconverged, converged := (proxAll-proxHalf)*2*microsPerStep, (meanAll-meanHalf)*2*microsPerStep
	atMost(name+": a late step by prox over one by cut", both(unconverged, cut), unconverged/cut, 5)
	atMost(name+": the same once converged", both(converged, cut), converged/cut, 5)
	return nil
}

func (b *bench) timeNumpy(data []string) (microseconds float64, err error) {
	cmd := exec.Command(b.python, append([]string{"-c", numpyGradient, strconv.Itoa(dataNodes)}, data...)...)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return 0, fmt.Errorf("%s failed (it needs numpy and scipy): %w", b.python, err)
	}
	return strconv.ParseFloat(strings.TrimSpace(string(output)), 64)
}

func countD(folder string) (count int, err error) {
	run, err := results.Read(folder)
	if err != nil {
		return 0, err
	}
	for _, row := range run.Rows {
		if linalg.Finite(row.D) {
			count++
		}
	}
	return count, nil
}

// censusFile returns LIBSVM text that resembles the data set a9a: 14 categorical variables, encoded as 123 binary
// features. Some categories are rare, and 6% of the rows lack two of the variables.
func censusFile(rows int) []byte {
	r := rand.New(rand.NewPCG(1, 1))
	var levels []*rand.Zipf
	sizes := []int{5, 8, 5, 16, 5, 7, 14, 6, 5, 2, 2, 2, 5, 41}
	for _, size := range sizes {
		levels = append(levels, rand.NewZipf(r, 1.1+float64(size)/40, 1, uint64(size-1)))
	}
	var effect [123]float64
	for j := range effect {
		effect[j] = 0.6 * r.NormFloat64()
	}
	var text bytes.Buffer
	for range rows {
		features, odds, first, incomplete := "", 0.0, 0, r.Float64() < 0.06
		for k, level := range levels {
			if j := first + int(level.Uint64()); !incomplete || k != 1 && k != 6 {
				features += fmt.Sprintf(" %d:1", j+1)
				odds += effect[j]
			}
			first += sizes[k]
		}
		label := -1
		if r.Float64() < 1/(1+math.Exp(-odds)) {
			label = 1
		}
		fmt.Fprintf(&text, "%d%s\n", label, features)
	}
	return text.Bytes()
}
