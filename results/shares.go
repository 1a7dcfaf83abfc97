package results

import (
	"fmt"
	"slices"

	"github.com/dyksim/dyksim/internal/output/csvfile"
	"github.com/dyksim/dyksim/problem"
)

const sharesFile = "shares.csv"

// Share is one line of shares.csv: a node's rows of data with one label.
type Share = problem.Share

func shareLayout(s *Share) []csvfile.Field {
	return []csvfile.Field{
		csvfile.Int("function", &s.Function), csvfile.Int("node", &s.Node),
		csvfile.Float("low", &s.Low), csvfile.Float("high", &s.High), csvfile.Int("rows", &s.Rows),
	}
}

// writeShares writes no file for a problem without data.
func (w *Writer) writeShares(shares []Share) {
	if len(shares) > 0 {
		w.note(writeList(w.file(sharesFile), shareLayout, slices.Values(shares)))
	}
}

func (r *Run) readShares() error {
	err := readList(r.file(sharesFile), shareLayout, &r.Shares)
	bad := func(s Share) bool { return s.Node < 0 || s.Node >= r.Summary.Nodes || s.Rows < 0 || !(s.Low <= s.High) }
	if err == nil && slices.ContainsFunc(r.Shares, bad) {
		return fmt.Errorf("%s has a line whose node is outside 0 to %d, whose rows are negative, or whose low is "+
			"above its high: restore the file, or remove it", r.file(sharesFile), r.Summary.Nodes-1)
	}
	return err
}
