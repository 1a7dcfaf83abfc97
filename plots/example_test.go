package plots_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/plots"
	"github.com/dyksim/dyksim/results"
)

// This draws the gap of a run, with a fitted rate, for a paper.
func ExampleRun() {
	run := &results.Run{} // usually from results.Read
	for t := range 100 {
		run.Rows = append(run.Rows, metrics.Row{Time: engine.Time(t) * engine.Unit, Gap: math.Pow(0.8, float64(t))})
	}
	out, err := os.MkdirTemp("", "figures")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(out)

	files, err := plots.Run(run, out, plots.Options{
		Quantities: []string{"gap"},
		Formats:    []plots.Format{plots.PDF},
		Fit:        plots.LinearRate,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(filepath.Base(files[0]))
	// Output: gap.pdf
}
