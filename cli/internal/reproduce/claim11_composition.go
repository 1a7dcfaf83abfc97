package reproduce

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/scenarios"
)

func composition() claim {
	needsOneMap := need{"just one function, with a map, on one node", func(s *scenarios.Setup) bool {
		all := terms(s.Problem)
		return len(all) == 1 && all[0].Map != nil && max(s.Problem.Dim, all[0].Map.Rows()) <= maxDenseSize
	}}
	return claim{
		title: "Composition with a linear map: section 3.5",
		statement: "Splitting g(Ax) into g(y) and y = Ax needs only the prox of g. The new variable y has a " +
			"regulariser of its own, so the run solves the problem with g(Ax) + ½‖Ax‖², and not the one with g(Ax). " +
			"For comparison, both problems are solved by an independent method, proximal gradient ascent on the dual.",
		variants: []variant{
			{"composition", "the run", "paper-composition", nil, []need{needsDykstra, needsOneMap, needsEstimates}},
		},
		judge: judgeComposition,
		draw:  drawComposition,
	}
}

func judgeComposition(runs []*run) []Finding {
	r := runs[0]
	solved, plain := r.distanceTo(solveComposed(r.setup.Problem, 1)), r.distanceTo(solveComposed(r.setup.Problem, 0))
	return []Finding{
		reaches("solves g(Ax) + ½‖Ax‖²", solved),
		finding("and not g(Ax) alone", fmt.Sprintf("distance > %.0e", tolerance), plain > tolerance, "%.3g", plain),
	}
}

// solveComposed minimises g(Ax) + ½·ridge·‖Ax‖² + Σ ½‖x − x̄_i‖² by proximal gradient ascent on the dual, with x =
// mean(x̄) − Aᵀu/nodes. It returns NaNs if the iteration does not converge.
func solveComposed(p *problem.Problem, ridge float64) []float64 {
	const maxSteps, settled = 100_000, 1e-14
	term, nodes, mean := terms(p)[0], float64(p.Nodes()), meanAnchor(p)
	columns := make([][]float64, p.Dim)
	var squares float64 // the squared Frobenius norm, which is at least ‖A‖²
	for k := range columns {
		unit := make([]float64, p.Dim)
		unit[k], columns[k] = 1, make([]float64, term.Map.Rows())
		term.Map.Apply(columns[k], unit)
		squares += floats.Dot(columns[k], columns[k])
	}
	step := nodes / squares
	rows := term.Map.Rows()
	x, u, ax, y := slices.Clone(mean), make([]float64, rows), make([]float64, rows), make([]float64, rows)
	for range maxSteps {
		// y minimises g(y) + ½·ridge·‖y‖² − ⟨u, y⟩ + ½·step·‖y − Ax‖².
		term.Map.Apply(ax, x)
		floats.Scale(1/(step+ridge), floats.AddScaledTo(y, u, step, ax))
		term.Function.Prox(y, y, 1/(step+ridge))
		floats.AddScaled(u, step, floats.SubTo(y, ax, y))
		for k := range x {
			x[k] = mean[k] - floats.Dot(columns[k], u)/nodes
		}
		if floats.Norm(y, 2) <= settled*(1+math.Sqrt(squares)*floats.Norm(mean, 2)) {
			return x
		}
	}
	return slices.Repeat([]float64{math.NaN()}, p.Dim)
}

func drawComposition(runs []*run) []figure {
	r := runs[0]
	p := r.setup.Problem
	coordinates := indices(p.Dim)
	signals := []chart.Layer{
		chart.Points{
			Label: text("mean anchor"), X: coordinates, Y: meanAnchor(p),
			Style: chart.Style{Color: chart.Grey, Marker: chart.Cross},
		},
	}
	var distances []chart.Layer
	for i, label := range []string{"with $g(Ax)$ + ½$‖Ax‖^2$", "with $g(Ax)$"} {
		best := solveComposed(p, float64(1-i))
		signals = append(signals, curve{x: coordinates, y: best}.line(i, label))
		distances = append(distances, r.distances(r.rounds(), r.path(0), best).line(i, label))
	}
	signals = append(signals, chart.Points{
		Label: text(r.label), X: coordinates, Y: r.Estimates[0],
		Style: chart.Style{Color: chart.Black, Radius: 1.8},
	})
	return []figure{
		{"composition", "Two problems, two minimisers",
			"The run’s last estimate must lie on the minimiser of the problem with the extra regulariser.",
			plot(countAxis("coordinate"), axis("value"), signals...)},
		{"composition-distance", "The distance to each",
			"Node 0 converges to the minimiser with the extra regulariser, and stays away from the other one.",
			plot(roundAxis, logAxis("distance to the minimiser"), distances...)},
	}
}
