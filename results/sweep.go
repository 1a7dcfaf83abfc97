package results

// Sweep is a sweep's result folder in memory.
type Sweep struct {
	Dir      string
	Name     string
	Scenario []byte // the text of the sweep's scenario.toml
	// Keys are the varied scenario keys.
	Keys []string
	// Program and Columns are as in a run's Summary.
	Program string
	Columns []string
	// Costs names those of the Columns that are costs.
	Costs []string
	// Tolerance is what counts as arrival, in the column [Sweep.ToleranceOn]. It is 0
	// if the scenario sets none, and NaN if it differs from cell to cell.
	Tolerance float64
	Runs      []SweepRun
	Cells     []Cell
	Warnings  []string
	// Notes holds each kind of note that the runs have. It is nil for a folder of a version before 1.2.0.
	Notes []SweepNote
	// Tuning is nil unless some key is "tune".
	Tuning *Tuning
}

// SweepRun is one line of runs.csv.
type SweepRun struct {
	// Values are the varied keys' values as the scenario writes them, with no
	// quotes around a plain string.
	Values    []string
	Replicate int
	// Folder is relative to the sweep's, and empty for a run that has none.
	Folder string
	// Status is the run's own, or Failed, with the reason in Failure.
	Status      Status
	Failure     string
	Final       map[string]float64
	Fingerprint string
	// Overrides turn the sweep's scenario into this run's. Only a run that has
	// just failed has them: they are not in runs.csv.
	Overrides []string
	// Tuned is as in the run's Cell.
	Tuned map[string]float64
}

// Failed is the status, in a sweep, of a run that left no result folder.
const Failed Status = "failed"

// Cell is one line of summary.csv: the replicates of one combination of values.
type Cell struct {
	Values []string
	// Of Runs replicates, Reached got to the tolerance and Failed left no result.
	Runs, Reached, Failed int
	// The cost of getting to the tolerance, as [Cost.AtMost] has it. It is NaN
	// if the cell has no tolerance, or if every run failed.
	Time, Messages, ValuesSent Spread
	// Error is the error at which the runs ended.
	Error Spread
	// Costs holds what [Cell.Cost] returns.
	Costs map[string]Cost
	// Tuned holds the value chosen for each key of [algorithm] that is "tune".
	Tuned map[string]float64
}

// Spread sums up a cost over replicates. Any field may be +Inf.
// Low and High bound a 95% confidence interval of the median, and are NaN when
// there are too few replicates for one.
type Spread struct {
	Median, Q10, Q25, Q75, Q90 float64
	Low, High                  float64
}
