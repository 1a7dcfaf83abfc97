// Package metrics observes a run and never changes it. A [Collector] numbers the steps and rounds, measures the columns
// of metrics.csv on demand, and checks the hypotheses and conclusions of Theorem 3.19.
//
// The notation is the paper's. V is the set of nodes, and V4 holds those with a function that is accessed by
// subgradients. Node i has the anchor x̄_i, the estimate x_i and the dual variable z_i, and v_A = x̄ − x. F is the dual
// objective, and r = λ/n is the weight of each anchor.
package metrics
