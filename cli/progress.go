package cli

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress is a progress bar on standard error, which is drawn only if that is a terminal. It first appears after
// progressInterval, so quick commands show none. Call close before printing anything else; a later show draws the bar
// again. It is not safe for concurrent use.
type progress struct {
	terminal bool
	next     time.Time                // the earliest time at which to redraw
	bar      *progressbar.ProgressBar // nil until it is first drawn
}

const (
	progressSteps    = 1000
	progressInterval = 150 * time.Millisecond
)

func newProgress() *progress {
	return &progress{terminal: term.IsTerminal(int(os.Stderr.Fd())), next: time.Now().Add(progressInterval)}
}

func (p *progress) show(done float64, description string) {
	if !p.terminal || time.Now().Before(p.next) {
		return
	}
	p.next = time.Now().Add(progressInterval)
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps, progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetPredictTime(true), progressbar.OptionFullWidth())
	}
	p.bar.Describe(description)
	// A bar that cannot be drawn is no reason to stop the work.
	_ = p.bar.Set(min(int(done*progressSteps), progressSteps-1))
}

func (p *progress) close() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
