package explain

import (
	"context"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment/internal/sweep"
	"github.com/dyksim/dyksim/results"
)

const ring = `graph = { kind = "ring", nodes = 8 }` + "\n"

// model stands in for the simulator. A run takes the time that factor gives its change, times a large lognormal noise
// that depends on the replicate alone, times one of its own. It is cut off at the limit, if there is one.
type model struct {
	factor       func(Change) float64
	noise, limit float64
	seed         uint64
}

func (m model) perform(_ context.Context, _ string, batch []sweep.Variant) (runs []*results.Summary, err error) {
	normal := func(replicate int, name string) float64 {
		hash := fnv.New64()
		hash.Write([]byte(name))
		return rand.New(rand.NewPCG(m.seed<<32+uint64(replicate), hash.Sum64())).NormFloat64()
	}
	for _, v := range batch {
		change, _ := ParseChange(v.Change)
		time := 100 * m.factor(change) * math.Exp(normal(v.Replicate, "")+m.noise*normal(v.Replicate, v.Change))
		run := &results.Summary{Status: results.Converged, Final: map[string]float64{"time": time}}
		if m.limit > 0 && time > m.limit {
			run.Status, run.Final["time"] = results.Limit, m.limit
		}
		runs = append(runs, run)
	}
	return runs, nil
}

func (m model) explain(t *testing.T, text string) (e *results.Explanation, standingOut []string) {
	t.Helper()
	s, setup := load(t, text)
	e, err := Run(t.Context(), s, setup, 24, m.perform)
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range e.Improvements {
		if line.StandsOut {
			standingOut = append(standingOut, line.Target)
		}
	}
	return e, standingOut
}

// ifAll returns a factor that is 0.6 for a change with all the given parts, and otherwise 1.
func ifAll(parts ...part) func(Change) float64 {
	return func(c Change) float64 {
		if len(c.with(parts)) == len(c) {
			return 0.6
		}
		return 1
	}
}

func TestEqualNodesDoNotStandOutAndTheLeadersIntervalsCover(t *testing.T) {
	// Every single change saves 5%, so a test against 0 would flag them all.
	const seeds = 40
	alarms, leaders, covered, bias := 0, 0.0, 0.0, 0.0
	for seed := range uint64(seeds) {
		equal := func(c Change) float64 { return math.Pow(0.95, float64(len(c))) }
		e, standingOut := model{factor: equal, noise: 0.02 + 0.2*float64(seed%2), seed: seed}.explain(t, ring)
		if standingOut != nil {
			alarms++
		} else if !strings.HasPrefix(e.Findings[0], "No node or link stands out") {
			t.Fatal(e.Findings)
		}
		for _, line := range e.Improvements {
			if line.Replicates == 24 && len(line.Nodes)+len(line.Links) == 1 {
				leaders, bias = leaders+1, bias+line.Gain.Low-0.05
				if line.Interval.Low <= 0.05 && 0.05 <= line.Interval.High {
					covered++
				}
			}
		}
	}
	if alarms > 1 || leaders < seeds*leadingSingles || covered < 0.93*leaders || math.Abs(bias/leaders) > 0.012 {
		t.Errorf("%d false alarms; %v of %v intervals cover; the bias is %v", alarms, covered, leaders, bias/leaders)
	}
}

func TestPlantedCausesStandOutAndNothingElseDoes(t *testing.T) {
	const stragglers = "compute.override = [{ nodes = [1, 3, 5, 7], delay = 9 }]"
	hiddenByALink := func(c Change) float64 {
		return ifAll(part{compute, 2}, part{latency, 5})(c) * math.Pow(ifAll(part{latency, 5})(c), 0.02)
	}
	othersCostTime := func(c Change) float64 { // The best pair beats the sum of its parts, but adds nothing to node 6.
		if factor := ifAll(part{compute, 6})(c); factor < 1 || len(c) == 0 {
			return factor
		}
		return 1.3
	}
	for _, c := range []struct {
		text          string
		model         model
		want, finding string
	}{
		{ring, model{factor: ifAll(part{compute, 6}), noise: 0.1}, "6", "This stands out"},
		{ring, model{factor: othersCostTime}, "6", "This stands out"},
		{ring, model{factor: hiddenByALink}, "2+5-6", "These hide each other"},
		{ring + stragglers, model{factor: ifAll(part{compute, 1}, part{compute, 3}, part{compute, 5}, part{compute, 7}),
			noise: 0.1}, "1+3+5+7", "These matter together"},
	} {
		e, standingOut := c.model.explain(t, c.text)
		if !slices.Equal(standingOut, []string{c.want}) || !strings.HasPrefix(e.Findings[0], c.finding) {
			t.Errorf("%q stand out, want %s; the findings are %q", standingOut, c.want, e.Findings)
		}
	}
}

func TestRunsThatAreCutOffStillBoundTheTrueGain(t *testing.T) {
	e, _ := model{factor: ifAll(part{compute, 6}), limit: 200}.explain(t, ring)
	for _, line := range e.Improvements {
		want := 0.0
		if slices.Contains(line.Nodes, 6) {
			want = 0.4
		}
		if !(line.Interval.Low <= line.Gain.Low && line.Gain.Low <= want+1e-12 && want-1e-12 <= line.Gain.High &&
			line.Gain.High <= line.Interval.High) || line.Replicates == 24 && line.Reached == 24 {
			t.Errorf("the true gain is %v, but the line is %+v", want, line)
		}
	}
	if len(e.Warnings) != 1 || !strings.Contains(e.Warnings[0], "did not reach the tolerance") {
		t.Errorf("the warnings are %q", e.Warnings)
	}
}

func TestGainsOfRunsThatWereCutOffOrDiverged(t *testing.T) {
	never := math.Inf(1)
	span := func(low, high float64) results.Range { return results.Range{Low: low, High: high} }
	for _, c := range [][3]results.Range{
		{span(8, 8), span(2, 2), span(0.75, 0.75)},
		{span(8, never), span(2, 2), span(0.75, 1)},
		{span(8, 8), span(16, never), span(-never, -1)},
		{span(8, never), span(8, never), span(-never, 1)},
		{span(never, never), span(2, 2), span(1, 1)},
		{span(8, 8), span(never, never), span(-never, -never)},
		{span(never, never), span(never, never), span(-never, 1)},
	} {
		if got := gains(sample{c[0]}, sample{c[1]})[0]; got != c[2] {
			t.Errorf("from %v to %v the gain is %v, want %v", c[0], c[1], got, c[2])
		}
	}
}

func TestTheSignTestHasTheBinomialLevel(t *testing.T) {
	// At most one tail in 12 tosses has the probability 13/4096.
	s := append(slices.Repeat(sample{{Low: 0.5, High: 0.5}}, 11), results.Range{Low: 0, High: 1})
	if !s.exceeds(0.4, 13.1/4096) || s.exceeds(0.4, 12.9/4096) || s.exceeds(0.5, 0.9) {
		t.Error("the test does not reject at exactly 13/4096")
	}
}

func TestRangesWidenMediansAndDifferences(t *testing.T) {
	s := sample{{Low: 1, High: 1}, {Low: 2, High: 9}, {Low: 3, High: 3}, {Low: 4, High: 4}, {Low: 5, High: 5},
		{Low: 6, High: 6}}
	// The interval of six values runs from the least to the greatest.
	value, interval := s.median()
	if value != (results.Range{Low: 3.5, High: 4.5}) || interval != (results.Range{Low: 1, High: 9}) {
		t.Errorf("the median is %v, with the interval %v", value, interval)
	}
	if got := s.minus(s)[1]; got != (results.Range{Low: -7, High: 7}) {
		t.Errorf("two values from 2 to 9 differ by %v", got)
	}
}
