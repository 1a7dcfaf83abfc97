package reproduce

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/metrics"
)

// breakage is a way to make a claim's runs contradict it. Where a scenario can
// do that it is used; a theorem can be broken only by tampering with the results.
type breakage struct {
	how   string
	claim int
	fails string // the letters of the findings that must fail
	// overrides are added to the runs whose folders begin with only.
	only      string
	overrides []string
	tamper    func(runs []*run)
}

// slowGap replaces the gap by one that falls as n^−½.
func slowGap(r *run) {
	for i := range r.Rows {
		r.Rows[i].Gap = 1 / math.Sqrt(float64(r.Rows[i].N))
	}
}

func eachRow(change func(row *metrics.Row)) func([]*run) {
	return func(runs []*run) {
		for i := range runs[0].Rows {
			change(&runs[0].Rows[i])
		}
	}
}

const deadLink = "network.outage=[{edges=[[0,1]], from=0, to=inf}]"

var breakages = []breakage{
	{how: "a run that is not the solver's", claim: 1, fails: "a", tamper: func(r []*run) {
		r[0].Rows[40].Gap *= 1.001
	}},
	{how: "a model above f", claim: 1, fails: "b", tamper: func(r []*run) { r[1].replay()[5].overshoot = 1e-9 }},
	{how: "a step that gains nothing", claim: 1, fails: "cd", tamper: func(r []*run) {
		r[0].replay()[50].alpha = r[0].replay()[49].alpha
	}},
	{how: "a gap that stalls", claim: 1, fails: "e", tamper: func(r []*run) {
		r[0].replay()[4000].alpha = r[0].replay()[1].alpha
	}},
	{how: "a slow gap", claim: 1, fails: "fh", tamper: func(r []*run) { slowGap(r[0]); slowGap(r[1]) }},
	{how: "a smooth step that gains too little", claim: 1, fails: "g", tamper: func(r []*run) {
		r[1].replay()[10].alpha = 0.999 * r[1].replay()[9].alpha
	}},

	{how: "cuts that are ignored", claim: 2, fails: "ad", tamper: func(r []*run) { r[3].iterates = r[0].replay() }},
	{how: "a model above f", claim: 2, fails: "b", tamper: func(r []*run) { r[2].replay()[5].overshoot = 1e-9 }},
	{how: "a step worse than one cut's", claim: 2, fails: "c", tamper: func(r []*run) {
		its := r[1].replay()
		its[21].alpha = its[20].alpha - 0.99*its[20].oneCutGain
	}},
	{how: "too few cuts kept", claim: 2, fails: "d", only: "cuts-9", overrides: []string{"algorithm.cuts=3"}},

	{how: "a kink where none should be", claim: 3, fails: "b", only: "star-smooth-subgradient",
		overrides: []string{"problem.function.0.kink=true"}},
	{how: "a leaf cut off", claim: 3, fails: "abcd", overrides: []string{deadLink, "stop.rounds=300"}},

	{how: "the naive protocol", claim: 4, fails: "bh",
		overrides: []string{"algorithm.protocol=naive", "stop.time=300"}},
	{how: "a node that never returns", claim: 4, fails: "ah", overrides: []string{
		"compute.pause=[{nodes=[0], from=30, to=600}]", "stop.time=600",
	}},
	{how: "an early end", claim: 4, fails: "fgh", overrides: []string{"stop.time=50"}},
	{how: "moves that never die out", claim: 4, fails: "c", tamper: eachRow(func(r *metrics.Row) {
		r.Movement += 1e-6 * float64(r.N)
	})},
	{how: "growing iterates", claim: 4, fails: "de", tamper: func(r []*run) {
		for i, row := range r[0].Rows {
			r[0].Rows[i].VANorm *= math.Cbrt(float64(row.N))
			r[0].Columns[0].Values[i] *= math.Cbrt(float64(row.N))
		}
	}},
	{how: "negative error terms", claim: 4, fails: "fg", tamper: eachRow(func(r *metrics.Row) {
		r.E, r.D = r.E-1e-9, r.D-1e-9
	})},

	{how: "lost messages", claim: 5, fails: "bcd", overrides: []string{"network.loss=0.05"}},
	{how: "a path cut in two", claim: 5, fails: "a", only: "consensus-path", overrides: []string{deadLink}},

	{how: "lost messages", claim: 6, fails: "a", overrides: []string{"network.loss=0.1"}},
	{how: "an early end", claim: 6, fails: "b", overrides: []string{"stop.rounds=5"}},

	{how: "discs that overlap", claim: 7, fails: "ab", overrides: []string{
		"problem.function.0.radius=1.1", "problem.optimum=auto", "stop.rounds=2000",
	}},

	{how: "whole vectors in each message", claim: 8, fails: "a", only: "partial-steps",
		overrides: []string{"network.coordinates_per_message=8"}},
	{how: "an exchange that is no mean", claim: 8, fails: "a", tamper: func(r []*run) {
		r[0].Trajectory[r[0].Summary.Nodes].X[0] += 1e-9
	}},
	{how: "values that never arrive", claim: 8, fails: "abcde",
		overrides: []string{"network.coordinate_loss=1", "stop.rounds=20"}},

	{how: "a graph that never varies", claim: 9, fails: "a", only: "varying-trees",
		overrides: []string{"algorithm.schedule=matchings"}},
	{how: "a node cut off", claim: 9, fails: "ab", only: "varying-trees", overrides: []string{
		"network.partition=[{groups=[[0]], from=0, to=inf}]", "stop.rounds=300",
	}},
	{how: "a schedule that does connect", claim: 9, fails: "c", only: "varying-broken",
		overrides: []string{"algorithm.schedule.2.coords=[0,1]"}},
	{how: "other parts than the schedule's", claim: 9, fails: "d", only: "varying-broken",
		overrides: []string{deadLink}},

	{how: "a block that does not contain the smaller", claim: 10, fails: "ab", only: "greedy-2-8",
		overrides: []string{"algorithm.schedule.1=" + pathBlock(3)}},
	{how: "another state", claim: 10, fails: "a", only: "greedy-1-8", overrides: []string{"seed=2"}},
	{how: "an early end", claim: 10, fails: "cde", only: "blocks", overrides: []string{"stop.rounds=5"}},

	{how: "a run without the regulariser", claim: 11, fails: "ab", tamper: func(r []*run) {
		r[0].Estimates = [][]float64{solveComposed(r[0].setup.Problem, 0)}
	}},

	{how: "a halfspace that cuts into its set", claim: 12, fails: "a", tamper: func(r []*run) {
		for i := range r[1].Summary.Checks {
			r[1].Summary.Checks[i].Verdict = metrics.Failed
		}
	}},
	{how: "a link that is down", claim: 12, fails: "bc", overrides: []string{deadLink, "stop.rounds=50"}},
	{how: "no greedy step", claim: 12, fails: "c", overrides: []string{"algorithm.shqp=false"}},
}

// tried tests a claim, with overrides for the runs whose folders begin with only.
func tried(t *testing.T, number int, only string, overrides ...string) *trial {
	trial := &trial{claim: claims()[number-1], number: number}
	for _, v := range trial.variants {
		if strings.HasPrefix(v.folder, only) {
			v.overrides = slices.Concat(v.overrides, overrides)
		}
		r, err := new(Plan).load(v)
		if err != nil {
			t.Fatal(err)
		}
		trial.runs = append(trial.runs, r)
	}
	if err := trial.test(t.Context(), t.TempDir()); err != nil {
		t.Fatal(err)
	}
	return trial
}

// failedLetters runs a broken claim, and returns the letters of the findings that fail.
func (b breakage) failedLetters(t *testing.T) (letters string) {
	trial := tried(t, b.claim, b.only, b.overrides...)
	if b.tamper != nil {
		b.tamper(trial.runs)
	}
	trial.examine()
	for i, f := range trial.findings {
		t.Log(f)
		if f.Verdict == metrics.Failed {
			letters += string(rune('a' + i))
		}
	}
	return letters
}

func TestEachJudgeFailsARunThatBreaksItsClaim(t *testing.T) {
	for _, b := range breakages {
		t.Run(claims()[b.claim-1].variants[0].scenario+"/"+b.how, func(t *testing.T) {
			t.Parallel()
			failed := b.failedLetters(t)
			for _, letter := range b.fails {
				if !strings.ContainsRune(failed, letter) {
					t.Errorf("finding %d%c held", b.claim, letter)
				}
			}
		})
	}
}

func TestTheoremBoundsOnlyTheDualsOfFiniteFunctions(t *testing.T) {
	// The discs touch at the origin, so their duals grow for ever. Node 4's z tends to its gradient there.
	trial := tried(t, 4, "", "problem.dim=2", "problem.anchor={kind='normal',mean=[0,3]}", "problem.optimum=[0,0]",
		"stop={rounds=400}", `problem.function=[
		{nodes=[0],kind='ball',center=[-1,0],radius=1}, {nodes=[1],kind='ball',center=[1,0],radius=1},
		{nodes=[4],kind='l1',center=[-9,-9],access='subgradient'}]`)
	r := trial.runs[0]
	if all := laterGrowth(r.byRound("z_norm")); all <= flatExponent {
		t.Fatalf("all the duals grow by the exponent %v, so the run shows nothing", all)
	}
	if sums := r.column(finiteDuals); math.Abs(sums[len(sums)-1]-math.Sqrt2) > 1e-9 ||
		trial.findings[4].Verdict != metrics.Held {
		t.Errorf("the sum ends at %v, want √2: %v", sums[len(sums)-1], trial.findings[4])
	}
	if got, want := trial.findings[0].Measured, "true in 2 of 2 checks; proposition_3_20 skipped"; got != want {
		t.Errorf("line 4a says %q, want %q", got, want)
	}
}

func TestAPlateauDoesNotFailAnAsymptoticRate(t *testing.T) {
	// With this seed the gap rests near 1e-4 for some 2,000 rounds.
	trial := tried(t, 3, "", "seed=20")
	if trial.held() != 4 || !strings.Contains(trial.findings[2].Measured, "extended") {
		t.Error(trial.findings)
	}
}
