package results

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/wording"
)

// SweepNote is one kind of note that some runs of a sweep have.
type SweepNote struct {
	// Kind is as in a [Remark].
	Kind string `json:"kind,omitempty"`
	// Detail is the text in the first run that has the note. If it differs in others, Example is that run's folder.
	Detail  string `json:"detail"`
	Example string `json:"example,omitempty"`
	// Runs counts the runs that have the note. Cells holds the indices of their cells, and Where describes those.
	Runs  int    `json:"runs"`
	Cells []int  `json:"cells"`
	Where string `json:"where"`
}

// NoteTexts returns a sentence for each of the first twenty Notes. If Notes is nil, as it is for a sweep that a version
// before 1.2.0 wrote, the notes are read from the runs' folders.
func (s *Sweep) NoteTexts() (texts []string) {
	const most = 20
	notes := s.Notes
	if notes == nil {
		notes = s.GroupNotes(func(r SweepRun) []Remark {
			summary, err := ReadSummary(filepath.Join(s.Dir, filepath.FromSlash(r.Folder)))
			if err != nil { // The tables can be shown without the runs' folders.
				return nil
			}
			return remark.List(summary.Remarks).Classify(nil, summary.Notes)
		})
	}
	for _, n := range notes[:min(len(notes), most)] {
		example := ""
		if n.Example != "" {
			example = ", such as " + n.Example + ", which says"
		}
		texts = append(texts, fmt.Sprintf("in %d of %d runs (%s)%s: %s", n.Runs, len(s.Runs), n.Where, example, n.Detail))
	}
	if more := len(notes) - most; more > 0 {
		texts = append(texts, fmt.Sprintf("the runs' summary.json files hold %s", wording.Counted(more, "other note")))
	}
	return texts
}

// GroupNotes returns each kind of note that the Runs have, given a function that returns the remarks of a run that has
// a folder. The result is never nil.
func (s *Sweep) GroupNotes(remarksOf func(SweepRun) []Remark) []SweepNote {
	cellOf := map[string]int{}
	for i, c := range s.Cells {
		cellOf[cellKey(c.Values)] = i
	}
	type tally struct {
		SweepNote
		firstRun, lastRun int
	}
	var tallies []*tally
	byGroup := map[string]*tally{}
	for i, run := range s.Runs {
		if run.Folder == "" {
			continue
		}
		for _, r := range remarksOf(run) {
			if r.Warning {
				continue
			}
			t := byGroup[r.Group()]
			if t == nil {
				t = &tally{SweepNote{Kind: string(r.Kind), Detail: r.Detail}, i, -1}
				byGroup[r.Group()], tallies = t, append(tallies, t)
			}
			if r.Detail != t.Detail {
				t.Example = s.Runs[t.firstRun].Folder
			}
			if t.lastRun != i {
				t.lastRun, t.Runs, t.Cells = i, t.Runs+1, append(t.Cells, cellOf[cellKey(run.Values)])
			}
		}
	}
	notes := make([]SweepNote, len(tallies))
	for i, t := range tallies {
		slices.Sort(t.Cells)
		t.Cells = slices.Clone(slices.Compact(t.Cells))
		t.Where = s.describeCells(t.Cells)
		notes[i] = t.SweepNote
	}
	return notes
}

// describeCells names some cells briefly, as in "network.loss = 0 and algorithm = extra | nids".
func (s *Sweep) describeCells(cells []int) string {
	if len(cells) == len(s.Cells) {
		return "every cell"
	}
	var parts []string
	for _, block := range s.blocks(cells) {
		var settings []string
		for key, values := range block {
			if labels := s.Labels(key); len(values) < len(labels) {
				for i, value := range values {
					values[i] = labels[value]
				}
				settings = append(settings, s.Keys[key]+" = "+joinFew(values, " | ", 8))
			}
		}
		parts = append(parts, strings.Join(settings, " and "))
	}
	return joinFew(parts, "; ", 4)
}

// blocks divides cells into blocks. A block lists some values of each key, and stands for all their combinations.
func (s *Sweep) blocks(cells []int) (blocks [][][]string) {
	block, combinations, narrowest := make([][]string, len(s.Keys)), 1, -1
	byValue := make([]map[string][]int, len(s.Keys))
	for key := range block {
		byValue[key] = map[string][]int{}
		for _, cell := range cells {
			value := s.Cells[cell].Values[key]
			byValue[key][value] = append(byValue[key][value], cell)
		}
		block[key] = slices.SortedFunc(maps.Keys(byValue[key]), func(a, b string) int {
			return byValue[key][a][0] - byValue[key][b][0]
		})
		count := len(block[key])
		combinations *= count
		if count > 1 && (narrowest < 0 || count < len(block[narrowest])) {
			narrowest = key
		}
	}
	if combinations == len(cells) {
		return [][][]string{block}
	}
	for _, value := range block[narrowest] {
		blocks = append(blocks, s.blocks(byValue[narrowest][value])...)
	}
	return blocks
}

func joinFew(items []string, separator string, most int) string {
	if len(items) > most {
		items = append(items[:most:most], fmt.Sprintf("%d more", len(items)-most))
	}
	return strings.Join(items, separator)
}
