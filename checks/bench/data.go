//go:build unix

package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/results"
)

//go:embed gradient.py
var numpyGradient string

//go:embed common.py
var numpyCommon string

// runPython runs a script after common.py, and returns the number that it prints.
func runPython(script string, args ...string) float64 {
	text := output(*python, append([]string{"-c", numpyCommon + script}, args...)...)
	return must(strconv.ParseFloat(strings.TrimSpace(text), 64))
}

const dataNodes, dataSteps = 20, 40_000

// data measures logistic regression on data sets of a typical size.
func data() {
	logistic("32,000 × 123 sparse", "'census.svm'", write("census.svm", censusFile(32_000)))
	logistic("20,000 × 100 dense", "{ rows = 20000, features = 100 }", "20000", "100")
}

func logistic(name, data string, numpyData ...string) {
	scenario := fmt.Sprintf("graph = { kind = 'ring', nodes = %d }\n"+
		"problem.function = [{ kind = 'logistic', data = %s, access = 'subgradient' }]\n", dataNodes, data)
	quiet := func(steps int, overrides ...string) job {
		return run(scenario, append(overrides, "record.every=1e9", fmt.Sprint("stop.node_steps=", steps))...)
	}
	const prox, mean = "problem.function.access=prox", "problem.function.weight=mean"
	rowsWithD, numpy, recorded := 0.0, math.Inf(1), run(scenario, fmt.Sprint("stop.node_steps=", dataSteps))
	recorded.inspect = func(folder string) {
		rowsWithD = countD(folder)
		if *python != "" { // It is timed between the jobs, so that it meets the same noise.
			numpy = min(numpy, runPython(numpyGradient, append([]string{strconv.Itoa(dataNodes)}, numpyData...)...))
		}
	}
	c := fastest(*repeats, recorded,
		quiet(dataNodes), quiet(dataSteps),
		quiet(dataNodes, "algorithm.name=diging"), quiet(dataSteps, "algorithm.name=diging"),
		quiet(dataSteps/2, prox), quiet(dataSteps, prox),
		quiet(dataSteps/2, prox, mean), quiet(dataSteps, prox, mean))
	// Each pair of jobs is a short run and a long one, whose difference gives the microseconds per step.
	perStep := func(short, long cost, steps float64) float64 { return 1e6 * (long.cpu - short.cpu) / steps }
	cut, gradient := perStep(c[1], c[2], dataSteps), perStep(c[3], c[4], dataSteps)
	unconverged, converged := perStep(c[5], c[6], dataSteps/2), perStep(c[7], c[8], dataSteps/2)
	if *python != "" {
		atLeast(name+": numpy's gradient over a step by cut", ratio(microseconds, numpy, cut), 1.5)
		atLeast(name+": numpy's gradient over a step of `diging`", ratio(microseconds, numpy, gradient), 1.5)
	}
	atMost(name+": default recording over one row", ratio(seconds, c[0].cpu, c[2].cpu), 2)
	atLeast(name+": rows with D", result{value: rowsWithD}, 50)
	atMost(name+": a late step by prox over one by cut", ratio(microseconds, unconverged, cut), 5)
	atMost(name+": the same once converged", ratio(microseconds, converged, cut), 5)
}

func countD(folder string) (count float64) {
	for _, row := range must(results.Read(folder)).Rows {
		if linalg.Finite(row.D) {
			count++
		}
	}
	return count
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
