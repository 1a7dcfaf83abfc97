package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/remark"
)

// Error lists what is wrong with a scenario, in the order of its lines. Every
// error of this package is one.
type Error struct {
	Faults []Fault
	// Omitted counts the faults past the hundredth, which are not listed.
	Omitted int
}

// Fault is one thing wrong with a scenario.
type Fault struct {
	// File is empty when an override is at fault.
	File string
	// Line counts from 1; it is 0 when no one line is at fault.
	Line int
	// Key is a path such as problem.function[0].weight, or empty.
	Key string
	// Message gives the cause and the mend.
	Message string
}

// Error returns the faults, one a line.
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

// overridden is the line of a value that an override gave.
const overridden = -1

// place is where in a scenario a key stands, or would.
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

// report gathers what reading one scenario has to say.
type report struct {
	scenario string // its file, for messages
	faults   []Fault
	failures int // counts the faults that were not kept too
	warnings []warning
	notes    remark.List
	readings []string // what each file was read as
}

// warning is a likely mistake. Like an error, it has a place in the scenario.
type warning struct {
	Fault
	kind remark.Kind
}

const mostListed = 100

func (r *report) describe(at place, format string, args ...any) Fault {
	message := strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", "; ")
	if at.line == overridden {
		return Fault{Key: at.key, Message: message}
	}
	return Fault{File: r.scenario, Line: int(at.line), Key: at.key, Message: message}
}

func (r *report) fail(at place, format string, args ...any) {
	r.failures++
	if len(r.faults) < mostListed {
		r.faults = append(r.faults, r.describe(at, format, args...))
	}
}

// accept reports another package's error, and whether there was none.
func (r *report) accept(at place, err error) bool {
	if err != nil {
		r.fail(at, "%v", err)
	}
	return err == nil
}

// warn adds a warning, whose kind gets the key as its subject. The kind is empty for a file reader's warning.
func (r *report) warn(kind remark.Kind, at place, format string, args ...any) {
	if len(r.warnings) < mostListed {
		r.warnings = append(r.warnings, warning{r.describe(at, format, args...), kind.About(at.key)})
	}
}

func (r *report) note(kind remark.Kind, format string, args ...any) {
	note := remark.Remark{Kind: kind, Detail: fmt.Sprintf(format, args...)}
	if len(r.notes) < mostListed && !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

// watch returns a function that reports whether nothing has failed since.
func (r *report) watch() (sound func() bool) {
	before := r.failures
	return func() bool { return r.failures == before }
}

func byLine(a, b Fault) int { return cmp.Compare(a.Line, b.Line) }

func (r *report) err() error {
	if r.failures == 0 {
		return nil
	}
	slices.SortStableFunc(r.faults, byLine)
	return &Error{Faults: r.faults, Omitted: r.failures - len(r.faults)}
}

// remarks returns the warnings in the order of their lines, and then the notes.
func (r *report) remarks() (list remark.List) {
	slices.SortStableFunc(r.warnings, func(a, b warning) int { return byLine(a.Fault, b.Fault) })
	for _, w := range r.warnings {
		list.Warn(w.kind, "%s", w.Fault)
	}
	return append(list, r.notes...)
}
