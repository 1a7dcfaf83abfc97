//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
)

// large checks that factorisations are cached, by comparing a run's first round with its later ones. It also checks
// that sparse data is never made dense.
func large() {
	const wideRows, wideColumns = 2000, 1_000_000
	write("tall.svm", dataFile(100_000, 50, 50))
	write("wide.svm", dataFile(wideRows, wideColumns, 30))
	const path = "graph = { kind = 'path', nodes = 4 }\nalgorithm.mode = 'scheduled'\n"
	for _, c := range []struct {
		work, problem string
		rounds        int // enough that their time stands out from the noise in the set-up time
	}{
		{"m = 1,000", "problem = { dim = 1000, function = [{ kind = 'random_quadratic' }] }", 500},
		{"100,000 rows, least squares", "problem.function = [{ kind = 'least_squares', data = 'tall.svm' }]", 100_000},
	} {
		costs := fastest(min(*repeats, 2), run(path+c.problem, "stop.rounds=1"),
			run(path+c.problem, fmt.Sprint("stop.rounds=", 1+c.rounds)))
		first, later := costs[0].cpu, max(costs[1].cpu-costs[0].cpu, 0)/float64(c.rounds)
		atMost(c.work+": a later round over set-up and the first", ratio("%.2g and %.2g s", later, first), 0.02)
	}
	c := run(path+"problem.function = [{ kind = 'logistic', data = 'wide.svm' }]", "stop.rounds=5").call()
	const dense = 8.0 * wideRows * wideColumns / 1e6
	atMost("2,000 × 1,000,000 sparse: peak memory over the dense matrix",
		result{c.megabytes / dense, fmt.Sprintf("%.0f and %.0f MB, %.1f s", c.megabytes, dense, c.wall)}, 0.1)
}

// dataFile returns LIBSVM text with random labels and the given number of features in each row.
func dataFile(rows, columns, features int) []byte {
	var text bytes.Buffer
	r := rand.New(rand.NewPCG(1, 1))
	for range rows {
		indices := []int{columns}
		for len(indices) < features {
			if k := 1 + r.IntN(columns); !slices.Contains(indices, k) {
				indices = append(indices, k)
			}
		}
		slices.Sort(indices)
		fmt.Fprint(&text, 2*r.IntN(2)-1)
		for _, k := range indices {
			fmt.Fprintf(&text, " %d:%.3f", k, r.NormFloat64())
		}
		text.WriteByte('\n')
	}
	return text.Bytes()
}
