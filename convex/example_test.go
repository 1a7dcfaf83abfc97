package convex_test

import (
	"fmt"
	"log"

	"github.com/dyksim/dyksim/convex"
)

// The prox of the ℓ1 norm moves each coordinate towards 0 by at most t.
func Example() {
	f, err := convex.L1(1, []float64{0, 0})
	if err != nil {
		log.Fatal(err)
	}
	x := []float64{3, -0.5}
	value := f.Prox(x, x, 1)
	fmt.Println(x, value)
	// Output: [2 0] 2
}
