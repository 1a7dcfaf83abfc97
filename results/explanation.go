package results

// Explanation says how much time various improvements to a scenario's network would save.
type Explanation struct {
	Dir, Name string
	Program   string // as in a run's Summary
	Scenario  []byte // the text of the folder's scenario.toml
	// Time is the median time to the tolerance without any improvement.
	Time Range
	// Improvements has the greatest gain first.
	Improvements []Improvement
	// Findings state the conclusions in sentences.
	Findings []string
	// Warnings and Notes include those of the scenario's own, unchanged run.
	Warnings, Notes []string
	// Nodes and Links describe the graph. They hold only labels, positions and the ends of the links.
	Nodes    []Node
	Links    []Link
	Directed bool
}

// Improvement is one line of explain.csv.
type Improvement struct {
	Change, Kind, Target string
	// Nodes and Links index those of the Explanation. Both are empty if the target is the whole network.
	Nodes, Links []int
	// Gain is the median over the replicates of the fraction of the time that is saved. It is one value unless runs
	// that never reached the tolerance could move it. Interval is its confidence interval, of at least 95%.
	Gain, Interval Range
	// Reached counts the Replicates in which both runs, with and without the change, reached the tolerance.
	Replicates, Reached int
	// StandsOut says that the gain is clearly above that of an ordinary node or link. A combination must also save
	// more than its parts explain.
	StandsOut bool
}
