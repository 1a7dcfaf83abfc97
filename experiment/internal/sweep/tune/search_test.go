package tune

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/scenarios"
)

var auto = math.NaN()

func positive(fallback float64) Axis {
	return NewAxis(scenarios.Tunable{Min: math.SmallestNonzeroFloat64, Max: math.MaxFloat64}, fallback)
}

const horizon = 1e7 // the sweep's own limit

// find searches a model in which the error falls from 1 by a constant factor, and is
// 1e-6 at the given cost. A cost below 0 has it grow instead. It also returns the cost of all runs.
func find(cost func(x []float64, replicate int) float64, axes ...Axis) (result Result, spent float64) {
	result = Search(axes, 5, func(batch []*Run) bool {
		for _, r := range batch {
			needed, allowed := cost(r.Point, r.Replicate), min(r.Limit.Cost, r.Limit.Share*horizon)
			r.End, r.Cost = Missed, allowed
			switch {
			case 0 < needed && needed <= allowed:
				r.End, r.Cost = Reached, needed
			case needed < 0 && -50*needed < allowed:
				r.End, r.Cost = Broke, -50*needed
			case allowed < horizon:
				r.End = Cut
			}
			r.Error = math.Pow(1e-6, r.Cost/needed)
			spent += r.Cost
		}
		return true
	})
	return result, spent
}

// descent is the cost of gradient descent with curvatures from mu to l. Its best step is 2/(mu + l).
func descent(step, mu, l float64) float64 {
	return math.Log(1e-6) / math.Log(max(math.Abs(1-step*mu), math.Abs(1-step*l), 1e-9)+1e-16)
}

func TestTheBestStepOfGradientDescentIsFoundAtAnyScale(t *testing.T) {
	for _, l := range []float64{3e-7, 0.02, 1, 77, 5e6} {
		for _, ratio := range []float64{3, 20, 1000} {
			mu := l / ratio
			result, spent := find(func(x []float64, _ int) float64 {
				if math.IsNaN(x[0]) {
					return descent(1/l, mu, l)
				}
				return descent(x[0], mu, l)
			}, positive(auto))
			least, got := descent(2/(mu+l), mu, l), descent(result.Best.Point[0], mu, l)
			if got < 0 || got > 1.025*least || result.DefaultWins() || result.Flat() || result.Unsettled {
				t.Errorf("L = %g, μ = %g: %v costs %g, and the best step %g", l, mu, result.Best.Point, got, least)
			}
			// Uncut, each tiny step alone would cost the horizon.
			if spent > horizon {
				t.Errorf("L = %g, μ = %g: the search cost as much as %.0f runs", l, mu, spent/least)
			}
		}
	}
}

func TestADefaultThatDivergesIsNoObstacle(t *testing.T) {
	result, spent := find(func(x []float64, _ int) float64 { return descent(x[0], 500, 1e4) }, positive(0.05))
	if got := result.Best.Point[0] * 10500 / 2; got < 0.98 || got > 1.01 || spent > horizon {
		t.Errorf("found %v of the best step, at a cost of %g", got, spent)
	}
}

func TestAValueMustBeStableOnEveryReplicate(t *testing.T) {
	// The first replicate would like a step that is four times too great for the last.
	cost := func(x []float64, replicate int) float64 {
		return descent(x[0], 0.1, []float64{1.9, 2, 2, 2, 8}[replicate])
	}
	result, _ := find(cost, positive(1))
	if x := result.Best.Point[0]; x < 0.24 || x >= 0.25 || result.Best.Count(Reached) != 5 {
		t.Errorf("found %v, want just below 2/8", x)
	}
}

func TestARunThatIsCutDoesNotHideABetterValue(t *testing.T) {
	// The first replicate prefers 1 threefold, and the others anything below 0.5 twofold.
	result, _ := find(func(x []float64, replicate int) float64 {
		off := math.Abs(math.Log(x[0]))
		switch {
		case x[0] >= 0.5 || x[0] < 0.2:
			return 100 + off
		case replicate == 0:
			return 300 + off
		}
		return 50 + off
	}, positive(1))
	if x := result.Best.Point[0]; x < 0.2 || x >= 0.5 || result.Best.Count(Cut) > 0 {
		t.Errorf("found %v", x)
	}
}

func TestTwoKeysFollowASlantingValley(t *testing.T) {
	result, _ := find(func(x []float64, _ int) float64 {
		u, v := math.Log(x[0]/30), math.Log(x[1]/0.02)
		return 100 + 300*math.Abs(u+v) + 10*(u-v)*(u-v)
	}, positive(1), positive(1))
	if cost, _ := result.Best.Means(); cost > 105 {
		t.Errorf("%v costs %v, and (30, 0.02) costs 100", result.Best.Point, cost)
	}
}

func TestAWholeNumberIsFoundExactly(t *testing.T) {
	for want := 0.0; want <= 100; want++ {
		axis := NewAxis(scenarios.Tunable{Max: math.MaxInt32, Whole: true}, 1)
		result, _ := find(func(x []float64, _ int) float64 {
			if x[0] != math.Trunc(x[0]) {
				t.Fatalf("%v was tried", x[0])
			}
			return 10 + math.Abs(x[0]-want)
		}, axis)
		if got := result.Best.Point[0]; got != want {
			t.Errorf("found %v, want %v", got, want)
		}
	}
}

func TestTheSearchKeepsWithinTheRangeAndFindsItsEdges(t *testing.T) {
	below := func(x float64) float64 { return math.Nextafter(x, 0) }
	for _, c := range []struct {
		key       scenarios.Tunable
		low, high float64
		bounded   bool
	}{
		{scenarios.Tunable{Min: 1, Max: below(2)}, 1, 1.999, true},
		{scenarios.Tunable{Min: math.Nextafter(1, 2), Max: below(1000)}, 1.01, 999, true},
		{scenarios.Tunable{Min: 0, Max: below(1)}, 0, 0.999, true},
		{scenarios.Tunable{Min: 1e-300, Max: math.Inf(1)}, 1e-9, 1e9, false},
		{scenarios.Tunable{Min: 0, Max: 10, From: 0.5, To: 3}, 0.5, 3, false},
		{scenarios.Tunable{Min: 2, Max: 7, Whole: true}, 2, 7, true},
	} {
		for edge, want := range map[int]float64{-1: c.low, 1: c.high} {
			a := NewAxis(c.key, auto)
			result, _ := find(func(x []float64, _ int) float64 {
				if x[0] < c.low || x[0] > c.high {
					t.Errorf("%+v: %v was tried", c.key, x[0])
				}
				if math.IsNaN(x[0]) {
					return 1000
				}
				return 100 - float64(edge)*math.Log(x[0]+1e-12)
			}, a)
			if got := result.Best.Point[0]; got != want || a.Edge(got) != edge || a.Bounded(got) != c.bounded {
				t.Errorf("%+v: found %v, at the edge %d (%t), want %v", c.key, got, a.Edge(got), a.Bounded(got), want)
			}
		}
	}
}

func TestWhenNothingArrivesTheLastErrorDecides(t *testing.T) {
	result, _ := find(func(x []float64, _ int) float64 { return descent(x[0], 1e-7, 1) }, positive(0.01))
	if tiny := result.Trials[1].Runs[0]; tiny.Point[0] != 1e-8 || tiny.Cost > horizon/4 {
		t.Errorf("the step %v was taken to the cost %v", tiny.Point, tiny.Cost)
	}
	if x := result.Best.Point[0]; x < 1.95 || x >= 2 || result.Best.Count(Missed) != 5 {
		t.Errorf("found %v, want just below 2", x)
	}
}

func TestAKeyWithoutEffectKeepsItsDefault(t *testing.T) {
	result, _ := find(func([]float64, int) float64 { return 7 }, positive(0.123456))
	if result.Best != result.Default || result.Best.Point[0] != 0.123456 || !result.Flat() {
		t.Errorf("found %v; flat: %t", result.Best.Point, result.Flat())
	}
}

func TestADerivedDefaultCanBeatEveryNumber(t *testing.T) {
	result, _ := find(func(x []float64, replicate int) float64 {
		l := float64(1 + replicate)
		if math.IsNaN(x[0]) {
			return descent(1.8/l, l/10, l)
		}
		return descent(x[0], l/10, l)
	}, positive(auto))
	if !result.DefaultWins() || result.Best.Count(Reached) != 5 || math.IsNaN(result.Best.Point[0]) {
		t.Errorf("found %v; the default wins: %t", result.Best.Point, result.DefaultWins())
	}
}

func TestAValueThatDoesEndlessWorkIsCut(t *testing.T) {
	// The key is the period of some work that brings no gain.
	most := 0.0
	Search([]Axis{positive(1)}, 1, func(batch []*Run) bool {
		for _, r := range batch {
			r.Outcome = Outcome{End: Reached, Cost: 100, Work: 1e5 / r.Point[0]}
			if r.Work > r.Limit.Work {
				r.Outcome = Outcome{End: Cut, Cost: 100 * r.Limit.Work / r.Work, Work: r.Limit.Work}
			}
			most = max(most, r.Work)
		}
		return true
	})
	if most > 1e7 {
		t.Errorf("a run did the work %g, and the default 1e5", most)
	}
}
