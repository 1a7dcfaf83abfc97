package plots

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

func TestARunIsDrawnAgainstAColumnThatFalls(t *testing.T) {
	run := ringRun(5, 100)
	c := figureNamed(t, published(t)(runPublication(run, Options{
		X: "error", Quantities: []string{"gap"}, Fit: PowerLaw,
	})), "gap")
	lines := layersOf[chart.Line](c)
	if len(lines) != 1 || lines[0].X[7] != run.Rows[7].Error || lines[0].Y[7] != run.Rows[7].Gap ||
		c.X.Scale != chart.Log || len(layersOf[chart.Intervals](c)) > 0 {
		t.Errorf("the chart is %+v", c)
	}
	wantAll(t, textsOf(c), "No rate is fitted against error")
	for i := range run.Rows {
		run.Rows[i].F = math.NaN()
	}
	if _, err := runPublication(run, Options{X: "F"}); !errors.Is(err, ErrUnsuitable) {
		t.Errorf("against an empty column the error is %v", err)
	}
}

// threeReplicates have the errors 0.5^t, 0.7^t and 0.9^t, and spend 1, 2 and 4 bits a unit of time.
func threeReplicates() []track {
	cell := track{replicates: 3}
	for i, rate := range []float64{0.5, 0.7, 0.9} {
		run := replicate(results.Limit, decay(rate, 20))
		bits := mapped(quantityNamed("time").in(run), func(t float64) float64 { return math.Ldexp(t, i) })
		run.Columns = []results.Column{{Name: "bits", Values: bits}}
		cell.runs = append(cell.runs, run)
	}
	return []track{cell}
}

func medianAgainst(x, y string, tracks []track) chart.Chart {
	return trackCurves(tracks, quantityNamed(y), chooseAbscissa(x, allRuns(tracks)...)).chart(Options{})
}

func TestAProgramsOwnCountServesAsAnyOther(t *testing.T) {
	c := medianAgainst("bits", "error", threeReplicates())
	line := layersOf[chart.Line](c)[0]
	if got, want := interpolate(line.X, line.Y, 8, geometric), math.Pow(0.7, 4); math.Abs(got-want) > 1e-12 ||
		len(layersOf[chart.Band](c)) != 1 {
		t.Errorf("the median after 8 bits is %v, want %v in a band", got, want)
	}
}

func TestAMedianPathMatchesTheReplicatesByTime(t *testing.T) {
	c := medianAgainst("error", "bits", threeReplicates())
	line := layersOf[chart.Line](c)[0]
	i := slices.IndexFunc(line.Y, func(bits float64) bool { return math.Abs(bits-20) < 1e-9 })
	if i < 0 || math.Abs(line.X[i]-math.Pow(0.7, 10)) > 1e-12 || len(layersOf[chart.Band](c)) > 0 {
		t.Errorf("the path is %v, %v", line.X, line.Y)
	}
	wantAll(t, textsOf(c), "at equal time")
}

func TestADivergingPathStretchesNeitherAxis(t *testing.T) {
	tracks := []track{{runs: []*results.Run{replicate(results.Converged, decay(0.5, 20))}}, {
		runs: []*results.Run{replicate(results.Diverged, decay(10, 100))},
	}}
	if p := medianAgainst("consensus", "error", tracks).Draw(chart.OneColumn).Plot; max(p.X.Max, p.Y.Max) > 1e4 {
		t.Errorf("the axes reach %v and %v", p.X.Max, p.Y.Max)
	}
}
