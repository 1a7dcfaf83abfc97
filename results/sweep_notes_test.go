package results_test

import (
	"slices"
	"testing"

	"github.com/dyksim/dyksim/results"
)

func TestTheCellsOfANoteAreDescribedExactlyAndBriefly(t *testing.T) {
	s := &results.Sweep{Keys: []string{"loss", "method"}}
	for _, loss := range []string{"0", "1"} {
		for _, method := range []string{"c", "b", "a"} {
			s.Cells = append(s.Cells, results.Cell{Values: []string{loss, method}})
			s.Runs = append(s.Runs, results.SweepRun{Values: []string{loss, method}, Folder: loss + method})
		}
	}
	for want, folders := range map[string][]string{
		"every cell":                        {"0a", "0b", "0c", "1a", "1b", "1c"},
		"loss = 1":                          {"1a", "1b", "1c"},
		"method = c | a":                    {"0a", "0c", "1a", "1c"},
		"loss = 0 and method = b":           {"0b"},
		"loss = 0; loss = 1 and method = a": {"0a", "0b", "0c", "1a"},
	} {
		notes := s.GroupNotes(func(r results.SweepRun) []results.Remark {
			if !slices.Contains(folders, r.Folder) {
				return []results.Remark{{Kind: "k", Warning: true, Detail: "a warning"}}
			}
			return []results.Remark{{Kind: "k", Detail: "twice"}, {Kind: "k", Detail: "twice"}}
		})
		if len(notes) != 1 || notes[0].Where != want || notes[0].Runs != len(folders) || notes[0].Example != "" {
			t.Errorf("the notes of %v are %+v, want them at %q", folders, notes, want)
		}
	}
}
