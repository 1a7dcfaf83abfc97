package problem

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/convex"
)

func TestHeldOutRowsGiveTheirMeanLossAndAccuracy(t *testing.T) {
	type constructor func(*convex.Data, float64) (convex.Function, error)
	part := func(loss constructor, classes bool, features, targets []float64) HeldOut {
		data, err := convex.NewData(1, []int{0, 1, 2, 3, 4}[:len(targets)+1], make([]int32, len(targets)), features, targets)
		if err != nil {
			t.Fatal(err)
		}
		f, err := loss(data, 1)
		if err != nil {
			t.Fatal(err)
		}
		return HeldOut{data, f, classes}
	}
	// At x = 2 the margins are 2, 4, −6 and 0, and the residuals 1 and −3.
	classes := part(convex.Hinge, true, []float64{1, -2, 3, 0}, []float64{1, -1, -1, 1})
	numbers := part(convex.Absolute, false, []float64{1, 1}, []float64{1, 5})
	x, both := []float64{2}, Test{[]HeldOut{classes, numbers}}
	if loss, accuracy := both.Loss(x), both.Accuracy(x); loss != (7+1+1+3)/6.0 || accuracy != 2.5/4 {
		t.Errorf("the loss is %v and the accuracy %v, want 2 and 0.625", loss, accuracy)
	}
	if got := (&Test{[]HeldOut{numbers}}).Accuracy(x); !math.IsNaN(got) {
		t.Errorf("without classes the accuracy is %v", got)
	}
	if got := both.Accuracy([]float64{math.NaN()}); !math.IsNaN(got) {
		t.Errorf("at NaN the accuracy is %v", got)
	}
}
