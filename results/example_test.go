package results_test

import (
	"fmt"
	"log"

	"github.com/dyksim/dyksim/results"
)

func ExampleRead() {
	run, err := results.Read("../testdata/format1/run")
	if err != nil {
		log.Fatal(err)
	}
	last := run.Rows[len(run.Rows)-1]
	fmt.Printf("%s stopped at time %v with the status %s\n", run.Summary.Algorithm, last.Time.Units(),
		run.Summary.Status)
	// Output: dykstra (courier) stopped at time 20 with the status limit
}
