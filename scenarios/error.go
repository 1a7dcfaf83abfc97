package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/remark"
)

// Error lists the mistakes in a scenario, in the order of their lines. Every error from loading or building a scenario
// is an *Error.
type Error struct {
	Faults []Fault
	// Omitted is the number of mistakes after the first hundred, which are not listed.
	Omitted int
}

// Fault is one mistake in a scenario.
type Fault struct {
	// File is empty when the mistake is in an override.
	File string
	// Line counts from 1. It is 0 when the mistake is not on a particular line.
	Line int
	// Key is a path such as problem.function[0].weight, or empty.
	Key string
	// Message gives the cause and the fix.
	Message string
}

// Error returns the mistakes, one on each line.
func (e *Error) Error() string {
	lines := make([]string, len(e.Faults))
	for i, f := range e.Faults {
		lines[i] = f.String()
	}
	if e.Omitted > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", e.Omitted))
	}
	return strings.Join(lines, "\n")
}

// String returns "file:line: key: message", or "--set key: message".
func (f Fault) String() string {
	if f.File == "" {
		return fmt.Sprintf("--set %s: %s", f.Key, f.Message)
	}
	place := f.File
	if f.Line > 0 {
		place += fmt.Sprintf(":%d", f.Line)
	}
	if f.Key != "" {
		place += ": " + f.Key
	}
	return place + ": " + f.Message
}

// overridden is the line number of a value that came from an override.
const overridden = -1

// place is the line and the path of a key. For an absent key it has the line of the table.
type place struct {
	line int32
	key  string
}

func (p place) index(i int, line int32) place {
	return place{line, fmt.Sprintf("%s[%d]", p.key, i)}
}

func (p place) member(key string, line int32) place {
	if p.key == "" {
		return place{line, key}
	}
	return place{line, p.key + "." + key}
}

// report collects the errors, warnings and notes from reading one scenario.
type report struct {
	scenario   string // its file, for messages
	errs       []Fault
	errorCount int // counts all errors, including those beyond maxListed
	warnings   []warning
	notes      remark.List
	readings   []string // what each file was read as
}

// warning is a likely mistake. Like an error, it has a place in the scenario.
type warning struct {
	Fault
	kind remark.Kind
}

const maxListed = 100

func (r *report) describe(at place, format string, args ...any) Fault {
	message := strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", "; ")
	if at.line == overridden {
		return Fault{Key: at.key, Message: message}
	}
	return Fault{File: r.scenario, Line: int(at.line), Key: at.key, Message: message}
}

func (r *report) fail(at place, format string, args ...any) {
	r.errorCount++
	if len(r.errs) < maxListed {
		r.errs = append(r.errs, r.describe(at, format, args...))
	}
}

// accept records err if it is not nil, and returns whether it was nil.
func (r *report) accept(at place, err error) bool {
	if err != nil {
		r.fail(at, "%v", err)
	}
	return err == nil
}

// warn adds a warning, whose kind gets the key as its subject.
func (r *report) warn(kind remark.Kind, at place, format string, args ...any) {
	if len(r.warnings) < maxListed {
		r.warnings = append(r.warnings, warning{r.describe(at, format, args...), kind.About(at.key)})
	}
}

func (r *report) note(kind remark.Kind, format string, args ...any) {
	note := remark.Remark{Kind: kind, Detail: fmt.Sprintf(format, args...)}
	if len(r.notes) < maxListed && !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

// watch returns a function that reports whether no error has been recorded since the call of watch.
func (r *report) watch() (valid func() bool) {
	before := r.errorCount
	return func() bool { return r.errorCount == before }
}

func byLine(a, b Fault) int { return cmp.Compare(a.Line, b.Line) }

func (r *report) err() error {
	if r.errorCount == 0 {
		return nil
	}
	slices.SortStableFunc(r.errs, byLine)
	return &Error{Faults: r.errs, Omitted: r.errorCount - len(r.errs)}
}

// remarks returns the warnings in the order of their lines, and then the notes.
func (r *report) remarks() (list remark.List) {
	slices.SortStableFunc(r.warnings, func(a, b warning) int { return byLine(a.Fault, b.Fault) })
	for _, w := range r.warnings {
		list.Warn(w.kind, "%s", w.Fault)
	}
	return append(list, r.notes...)
}
