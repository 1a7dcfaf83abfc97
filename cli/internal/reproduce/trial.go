package reproduce

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// test runs and judges a claim.
func (t *trial) test(ctx context.Context, dir string) error {
	for _, r := range t.runs {
		if err := r.simulate(ctx, filepath.Join(dir, r.folder)); err != nil {
			return err
		}
		if err := r.measure(ctx, t.columns); err != nil {
			return err
		}
	}
	t.examine()
	if !t.asymptotic {
		return nil
	}
	for range maxExtensions {
		if err := t.extendFailedRuns(ctx, dir); err != nil {
			return err
		}
	}
	return nil
}

// maxExtensions is how many times a run may be made ten times as long. A longer run gets past a temporary plateau,
// while a rate that really is too slow fails at every length.
const maxExtensions = 2

// extendFailedRuns repeats the failed runs of an asymptotic claim with ten times the rounds, and judges the claim
// again.
func (t *trial) extendFailedRuns(ctx context.Context, dir string) (err error) {
	if len(t.findings) != len(t.runs) || t.held() == len(t.findings) {
		return nil
	}
	for i, r := range t.runs {
		if t.findings[i].Verdict == metrics.Held {
			continue
		}
		longer := []string{fmt.Sprint("stop.rounds=", 10*max(r.Summary.Rounds, 1)), "record.every=auto"}
		r.overrides, r.extended = slices.Concat(r.overrides, longer), true
		r.resolved, err = r.resolved.With(longer...)
		if err == nil {
			err = r.simulate(ctx, filepath.Join(dir, r.folder))
		}
		if err != nil {
			return err
		}
	}
	t.examine()
	for i, r := range t.runs[:len(t.findings)] {
		if r.extended {
			t.findings[i].Measured += fmt.Sprintf(", after the run was extended to %d rounds", r.Summary.Rounds)
		}
	}
	return nil
}

// measure repeats the run in memory to record more columns. The run's folder thus stays just as simrun writes it.
func (r *run) measure(ctx context.Context, columns []scenarios.Column) error {
	if len(columns) == 0 {
		return nil
	}
	setup, err := r.resolved.Build()
	if err != nil {
		return err
	}
	setup.Columns = columns
	again, err := experiment.Simulate(ctx, setup, experiment.Options{})
	if err != nil {
		return err
	}
	r.Columns = again.Columns
	return ctx.Err()
}

func (r *run) simulate(ctx context.Context, dir string) (err error) {
	if _, err := experiment.Run(ctx, r.resolved, dir, experiment.Options{Replace: r.extended}); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	r.Run, err = results.Read(dir)
	return err
}

// examine sets the findings and the figures.
func (t *trial) examine() {
	unfit := slices.IndexFunc(t.runs, func(r *run) bool {
		return r.Summary.Optimum == nil || r.Summary.Status == results.Diverged || len(r.Rows) < 2
	})
	if unfit >= 0 {
		r := t.runs[unfit]
		t.findings = []Finding{
			finding("the run "+r.folder, "it takes steps and has a reference optimum", false, "%s", r.Summary.Outcome),
		}
	} else {
		t.findings, t.figures = t.judge(t.runs), t.draw(t.runs)
	}
	for i := range t.findings {
		t.findings[i].Claim = fmt.Sprintf("%d%c %s", t.number, 'a'+i, t.findings[i].Claim)
	}
}
