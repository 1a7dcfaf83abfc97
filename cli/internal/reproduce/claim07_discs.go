package reproduce

import (
	"fmt"
	"math"

	"github.com/dyksim/dyksim/internal/output/chart"
)

// exponentAllowance is how far an exponent may be from ±⅓. It is small enough to tell ⅓ from ¼, and from the ½ that the
// theorem allows.
const exponentAllowance = 0.03

// touchingDiscs expects the exponent ⅓ for this reason. At height y the discs are y² apart, and a dual must have a
// length of about 1/y to balance the anchor's pull. Each round adds the distance between the discs to the dual, so
// d(1/y)/dn ∝ y², and y ∝ n^(−1/3).
func touchingDiscs() claim {
	return claim{
		title: "No dual solution",
		statement: "Two unit discs touch at the origin, and (0, 1) is projected on them. The dual problem has no " +
			"solution, and the duals grow without bound. They grow as the cube root of n, more slowly than the √n " +
			"that Theorem 3.19 allows. So x still converges, and its error falls as 1 over the cube root of n.",
		variants: []variant{
			{"discs", "Dykstra", "paper-discs", nil, []need{needsDykstra, needsPlaneSets, needsEstimates}},
		},
		judge: judgeDiscs,
		draw:  drawDiscs,
	}
}

// lastDecade fits y ∝ n^p to the last nine tenths of the run.
func lastDecade(r *run, column string) chart.Fit {
	c := r.byRound(column).from(float64(r.Summary.Rounds) / 10).descent()
	return orNaN(chart.FitPower(c.x, c.y, 0))
}

func judgeDiscs(runs []*run) []Finding {
	exponent := func(claim, column, want string, p float64) Finding {
		slope := lastDecade(runs[0], column).Slope
		return finding(claim, fmt.Sprintf("%s ± %g", want, exponentAllowance), math.Abs(slope-p) <= exponentAllowance,
			"exponent %.3f", slope)
	}
	return []Finding{
		exponent("x converges", "error", "error's exponent -1/3", -1.0/3),
		exponent("the duals grow slower than √n", "z_norm", "Σ‖z_i‖'s exponent 1/3", 1.0/3),
	}
}

func drawDiscs(runs []*run) []figure {
	const stepByStep = 100 // the rows that the default recording takes at every step
	r := runs[0]
	duals, distance, path := r.byRound("z_norm"), errorByRound(r), r.path(0)
	return []figure{
		{"discs", "The path between the discs", "The first hundred steps zigzag down the cusp, ever more slowly.",
			planeChart(r, planePath(0, r.label, path[:min(len(path), stepByStep+1)]))},
		{"cube-roots", "Growth and convergence",
			"The duals rise with slope ⅓, less steeply than √n, and the error falls with slope −⅓.",
			plot(logRoundAxis, logAxis("norm"),
				duals.line(0, "duals Σ $‖z_i‖$"),
				duals.from(1).fitLine(lastDecade(r, "z_norm"), below, symbolN),
				chart.Guide(duals.x, duals.y, 0, 0.5, symbolN),
				distance.line(1, "error $‖x − x^*‖$"),
				distance.fitLine(lastDecade(r, "error"), above, symbolN))},
	}
}
