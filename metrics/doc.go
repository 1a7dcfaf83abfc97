// Package metrics watches a run and never changes it. A [Collector] numbers the
// steps and rounds, measures the columns of metrics.csv on demand, and checks
// the hypotheses and conclusions of Theorem 3.19.
package metrics
