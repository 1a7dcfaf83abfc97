package problem

import "github.com/dyksim/dyksim/convex"

// Problem is min_x Σ_i f_i(x) + (r/2)‖x − x̄_i‖² over x in R^Dim, where f_i is the
// sum of node i's terms, and r = λ/n on n nodes.
type Problem struct {
	Dim int
	// Anchors holds x̄_0, x̄_1, … end to end.
	Anchors []float64
	// Terms[i] are node i's terms in the order it steps through them.
	// A node with none has f_i = 0.
	Terms [][]Term
	// Test is nil unless rows were held out. It does not affect the objective.
	Test *Test
	// Shares records how the rows of data were split among the nodes. It is only for reports.
	Shares []Share
	// Lambda is λ, as in new(1e-3). Nil means n, which is the paper's problem.
	// With anchors at 0 the regulariser is (λ/2)‖x‖², whatever n is.
	Lambda *float64
}

// Term is one summand of a node's function.
type Term struct {
	Function convex.Function
	// BySubgradient puts the term in the paper's V4: algorithms may not use its
	// prox. Function must then be a convex.Subdifferentiable.
	BySubgradient bool
	// Map, if set, is the matrix A of a composition g(Ax), with g the Function.
	// Splitting it (section 3.5) adds a variable y = Ax and its regulariser,
	// so the term stands for g(Ax) + ½‖Ax‖², whatever λ is.
	Map *convex.LinearMap
}

// Nodes returns the number of nodes.
func (p *Problem) Nodes() int { return len(p.Terms) }

// Anchor returns x̄_i. The caller must not change it.
func (p *Problem) Anchor(i int) []float64 { return p.Anchors[i*p.Dim : (i+1)*p.Dim] }

// AnchorWeight returns r = λ/n, which is 1 unless Lambda is set.
func (p *Problem) AnchorWeight() float64 { return p.lambda() / float64(p.Nodes()) }

func (p *Problem) lambda() float64 {
	if p.Lambda == nil {
		return float64(p.Nodes())
	}
	return *p.Lambda
}

// Optimum is a problem's solution and how far it can be trusted.
type Optimum struct {
	// X is nil if the minimiser is not unique, which can happen only if λ = 0.
	X     []float64
	Value float64
	// Accuracy and ValueAccuracy estimate ‖X − x*‖ and the error of Value.
	Accuracy, ValueAccuracy float64
	// Method says in a few words where the solution came from.
	Method string
}
