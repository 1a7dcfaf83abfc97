package reproduce

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/scenarios"
)

const (
	// A quantity counts as bounded if its fitted exponent of growth is below flatExponent. That is well below ⅓, the
	// exponent of the unbounded duals in the claim about touching discs.
	flatExponent = 0.05
	// A quantity counts as going to 0 if it ends below this fraction of its peak.
	vanishingRatio = 1e-8
)

func theorem() claim {
	return claim{
		title: "Convergence: Theorem 3.19",
		statement: "The run has nodes of all four classes, no global clock, and lost messages. Each step must raise " +
			"F by at least ½‖Δv_A‖², so these terms have a finite sum. v_A and the duals of V3 and V4 must stay " +
			"bounded, E and D must go to 0, and x must go to x*.",
		variants: []variant{
			{"theorem", "all four classes", "paper-theorem", nil, []need{needsDykstra, needsEveryStep}},
		},
		columns: []scenarios.Column{{Name: finiteDuals, Measure: measureFiniteDuals}},
		judge:   judgeTheorem,
		draw:    drawTheorem,
	}
}

// finiteDuals names the column Σ‖z_i‖ over V3 ∪ V4, the nodes whose function is finite everywhere. The theorem does not
// bound the other duals, and those of sets that only touch do grow without bound.
const finiteDuals = "z_norm_finite"

func measureFiniteDuals(run metrics.Subject) (sum float64) {
	for i, terms := range run.Problem.Terms {
		if !slices.ContainsFunc(terms, isSet) {
			sum += run.Algorithm.(*dykstra.Algorithm).ZNorm(i)
		}
	}
	return sum
}

// meetsHypotheses tests that the run met the theorem's hypotheses. It counts the checks that had something to test, and
// names those that were skipped.
func meetsHypotheses(r *run) Finding {
	var tested tally
	cases := "checks"
	for _, c := range r.Summary.Checks {
		switch {
		case !c.Hypothesis:
		case c.Verdict == metrics.Skipped:
			cases += "; " + c.Name + " skipped"
		default:
			tested.count(c.Verdict == metrics.Held)
		}
	}
	return tested.finding("its hypotheses", "the run meets them", cases)
}

func judgeTheorem(runs []*run) []Finding {
	r := runs[0]
	var ascent, summable, bounded tally
	rows, radius := knownRows(r), vABound(r)
	for i, row := range rows {
		if i > 0 {
			ascent.count(row.F-rows[i-1].F >= (row.Movement-rows[i-1].Movement)/2-r.rounding())
		}
		summable.count((r.last().Movement-row.Movement)/2 <= row.Gap+r.rounding())
		bounded.count(row.VANorm <= radius)
	}
	growth := laterGrowth(r.byRound(finiteDuals))
	return []Finding{
		meetsHypotheses(r),
		ascent.finding("(i) F ascends", "ΔF ≥ ½‖Δv_A‖²", "steps"),
		summable.finding("(i) Σ‖Δv_A‖² converges", "the rest of the sum ≤ 2 gap", "steps"),
		bounded.finding("(ii) v_A is bounded", "‖v_A‖ ≤ ‖v_A*‖ + √(2 first gap)", "steps"),
		finding("(iii) z is bounded on V3 ∪ V4", fmt.Sprintf("Σ‖z_i‖'s exponent ≤ 0 (+%g)", flatExponent),
			growth <= flatExponent, "exponent %.3f", growth),
		vanishes("(iv) E goes to 0", r, "E"),
		vanishes("(vi) D goes to 0", r, "D"),
		converges("(vi) x goes to x*", r),
	}
}

// knownRows returns the rows from the first in which F is known, which is when
// every node has stepped.
func knownRows(r *run) []metrics.Row {
	first := slices.IndexFunc(r.Rows, func(row metrics.Row) bool { return !math.IsNaN(row.F) })
	if first < 0 {
		return nil
	}
	return r.Rows[first:]
}

// vABound returns ‖x̄ − x*‖ + √(2 gap) for the first known gap. This bounds ‖v_A‖ from then on, because ½‖x − x*‖² ≤
// gap and the gap never grows.
func vABound(r *run) float64 {
	rows := knownRows(r)
	if rows == nil {
		return math.NaN()
	}
	p, limit := r.setup.Problem, 0.0
	for i := range p.Nodes() {
		limit = math.Hypot(limit, floats.Distance(p.Anchor(i), r.Summary.Optimum.X, 2))
	}
	return limit + math.Sqrt(2*(rows[0].Gap+r.rounding()))
}

// laterGrowth returns the exponent p of y ∝ x^p over the later half of a run.
func laterGrowth(c curve) float64 {
	c = c.from(c.x[len(c.x)-1] / 2)
	return orNaN(chart.FitPower(c.x, c.y, 0)).Slope
}

// vanishes tests that a column is never negative, and is small throughout the last tenth of the rows. A column that is
// always 0 or unknown is no evidence, and fails.
func vanishes(claim string, r *run, column string) Finding {
	values := slices.DeleteFunc(r.column(column), math.IsNaN)
	expected := fmt.Sprintf("≥ 0, ends ≤ %.0e of its peak", vanishingRatio)
	if len(values) == 0 {
		return finding(claim, expected, false, "never known")
	}
	least, peak, end := slices.Min(values), slices.Max(values), slices.Max(values[len(values)*9/10:])
	return finding(claim, expected, least >= -r.rounding() && peak > r.rounding() && end <= vanishingRatio*peak,
		"from %.2g to %.1e", peak, end)
}

func drawTheorem(runs []*run) []figure {
	r := runs[0]
	byTime := func(column string) curve { return r.curve("time", column) }
	time, logTime := axis("simulated time"), logAxis("simulated time")
	rest, halfSquare := byTime("movement"), byTime("dist")
	rest.floor, halfSquare.floor = r.Summary.Floors["gap"], r.Summary.Floors["gap"]
	for i := range rest.y {
		rest.y[i] = (r.last().Movement - rest.y[i]) / 2
		halfSquare.y[i] *= halfSquare.y[i] / 2
	}
	return []figure{
		{"ascent", "The dual value",
			"F is known once every node has stepped. It must never fall, and never exceed the optimal value.",
			plot(logTime, axis("dual value $F_{n,w}$"),
				byTime("F").line(0, "$F_{n,w}$"),
				chart.Level{Label: text("optimal value"), Y: r.Summary.Optimum.Value})},
		{"movement", "What the gap bounds",
			"The gap must lie above both other curves. As it goes to 0, the sum converges and x goes to x*.",
			plot(time, logAxis("gap and its lower bounds"),
				byTime("gap").line(0, "gap"),
				rest.line(1, "½ Σ $‖$Δ$v_A‖^2$ still to come"),
				halfSquare.line(2, "½ $‖x − x^*‖^2$"))},
		{"bounded", "Bounded iterates", "Both curves level off. ‖v_A‖ stays below the dotted bound, which follows " +
			"from the first known gap. The theorem gives no explicit bound for the duals.",
			plot(logTime, axis("norm"),
				byTime("v_A_norm").line(0, "$‖v_A‖$"),
				byTime(finiteDuals).line(1, "Σ $‖z_i‖$ over $V_3$ and $V_4$"),
				chart.Level{
					Label: text("bound on $‖v_A‖$"), Y: vABound(r),
					Style: chart.Style{Color: chart.Blue, Dash: chart.Dotted, Width: 0.8},
				})},
		{"error-terms", "The error terms", "E and D measure how far the models of V4 are from f and from f*. They " +
			"need not fall at each step, but must go to 0.",
			plot(roundAxis, logAxis("largest value in the round"),
				r.perRound("E", math.Max).line(0, "$E$"),
				r.perRound("D", math.Max).line(1, "$D$"))},
	}
}
