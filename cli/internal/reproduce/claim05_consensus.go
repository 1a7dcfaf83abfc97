package reproduce

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/topology"
)

// rateAllowance is the relative error that ln ρ may have against its prediction.
const rateAllowance = 0.01

func consensus() claim {
	c := claim{
		title: "Average consensus",
		statement: "With f = 0, the nodes converge to the mean of their anchors. A round applies a matrix, the " +
			"product of the averages along the edges. It multiplies the distance to the mean by the second largest " +
			"modulus of that matrix’s eigenvalues. On a path this is (1 − λ₂/2)², where λ₂ is the second smallest " +
			"eigenvalue of the graph’s Laplacian.",
		judge: judgeConsensus,
		draw:  drawConsensus,
	}
	for _, kind := range []string{"path", "ring", "grid"} {
		c.variants = append(c.variants,
			variant{"consensus-" + kind, kind, "paper-consensus", []string{"graph.kind=" + kind},
				[]need{needsNoFunctions, needsEdgeByEdge, needsFewNodes}})
	}
	return c
}

func judgeConsensus(runs []*run) []Finding {
	var farthest float64
	for _, r := range runs {
		farthest = max(farthest, r.distanceTo(meanAnchor(r.setup.Problem)))
	}
	findings := []Finding{
		reaches("the limit is the mean", farthest),
		shrinksBy("path, by its Laplacian", runs[0], pathFactor(runs[0].setup.Graph)),
	}
	for _, r := range runs[1:] {
		findings = append(findings, shrinksBy(r.label+", by its round's matrix", r, roundFactor(r.setup.Graph)))
	}
	return findings
}

// distanceTo returns the greatest distance from a node's final estimate to a point.
func (r *run) distanceTo(point []float64) (farthest float64) {
	for _, x := range r.Estimates {
		farthest = max(farthest, floats.Distance(x, point, 2))
	}
	return farthest
}

func shrinksBy(claim string, r *run, predicted float64) Finding {
	rate := r.byRound("dist").rate()
	return finding(claim, fmt.Sprintf("ρ = %.5f (ln ρ ± %g%%)", predicted, 100*rateAllowance),
		math.Abs(rate.Slope/math.Log(predicted)-1) <= rateAllowance, "ρ = %.5f", rate.Factor())
}

// roundFactor returns the second largest modulus of the eigenvalues of the
// matrix that averages along each edge in turn.
func roundFactor(g *topology.Graph) float64 {
	round := mat.NewDense(g.Nodes(), g.Nodes(), nil)
	for i := range g.Nodes() {
		round.Set(i, i, 1)
	}
	for _, e := range g.Edges() {
		a, b := round.RawRowView(int(e.A)), round.RawRowView(int(e.B))
		floats.Add(a, b)
		floats.Scale(0.5, a)
		copy(b, a)
	}
	moduli := spectrum(round)
	return moduli[len(moduli)-2]
}

// pathFactor returns (1 − λ₂/2)². A path's edges form two matchings, whose
// averages P and Q are projections with P + Q = 2I − L/2, and alternating
// projections shrink by the squared cosine of their angle. On a path, every
// order of the edges gives the same spectrum.
func pathFactor(g *topology.Graph) float64 {
	laplacian := mat.NewDense(g.Nodes(), g.Nodes(), nil)
	for i := range g.Nodes() {
		laplacian.Set(i, i, float64(len(g.Ports(i))))
		for _, port := range g.Ports(i) {
			laplacian.Set(i, int(port.Peer), -1)
		}
	}
	cosine := 1 - spectrum(laplacian)[1]/2
	return cosine * cosine
}

// spectrum returns the moduli of the eigenvalues in ascending order, or NaNs if they cannot be computed.
func spectrum(m *mat.Dense) []float64 {
	var eigen mat.Eigen
	if !eigen.Factorize(m, mat.EigenNone) {
		return slices.Repeat([]float64{math.NaN()}, m.RawMatrix().Rows)
	}
	var moduli []float64
	for _, v := range eigen.Values(nil) {
		moduli = append(moduli, cmplx.Abs(v))
	}
	slices.Sort(moduli)
	return moduli
}

func drawConsensus(runs []*run) []figure {
	dist := func(r *run) curve { return r.byRound("dist") }
	layers := overlay(runs, dist)
	for _, r := range runs {
		// Only the slope is predicted, so the line is drawn a little above the end of the descent.
		const lift = 10
		if c := dist(r).descent(); len(c.x) > 0 {
			n, y := c.x[len(c.x)-1], lift*c.y[len(c.y)-1]
			layers = append(layers, chart.Line{Label: text("predicted slope"), Style: theoryStyle,
				X: []float64{n / 3, n}, Y: []float64{y * math.Pow(roundFactor(r.setup.Graph), n/3-n), y}})
		}
	}
	return []figure{{"consensus", "Consensus on three graphs", "Each curve must run parallel to the grey line above " +
		"it, whose slope comes from an eigenvalue and not from a fit.",
		plot(roundAxis, logAxis("distance to the mean $‖x − x^*‖$"), layers...)}}
}
