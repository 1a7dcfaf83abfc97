package plots

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

const reportName = "report.html"

var (
	unfinished = regexp.MustCompile(`^\.(.+)\.[0-9a-f]{8}\.tmp$`)
	plainName  = regexp.MustCompile(`^[a-z][a-z0-9_]{0,99}$`)
	// notAFigure matches the tables of a result folder, the devices of Windows, and
	// what a sweep adds to the name of a column.
	notAFigure = regexp.MustCompile(`^(metrics|estimates|nodes|links|outages|shares|trajectory|runs|summary|trials|` +
		`delays|con|prn|aux|nul|com\d|lpt\d)$|_(map|vs_.*)$`)
)

func runFigureNames() []string {
	return append(builtinColumns(), mapped(runFigures, func(f runFigure) string { return f.name })...)
}

// namesFigure reports whether a pattern of [sweepFigures] matches a name. Any of a program's own columns may be a cost.
func namesFigure(pattern, name string, own []string) bool {
	// The name of a figure has no character that is special in a regular expression.
	anyOf := func(builtin []string) string {
		return "(" + strings.Join(append(builtin, mapped(own, figureName)...), "|") + ")"
	}
	expand := strings.NewReplacer("COLUMN", anyOf(builtinColumns()), "COST", anyOf(results.CostColumns()),
		"MEASURE", "("+strings.Join(wholeRunMeasures(), "|")+")", "CONDITION", "("+strings.Join(conditions(), "|")+")")
	return regexp.MustCompile("^" + expand.Replace(pattern) + "(-[1-9])?$").MatchString(name)
}

// figureName names the figure of a column. The name of a program's own column
// comes from a file, and is kept only if it is safe and no other figure's, in
// any letter case.
func figureName(column string) string {
	taken := func(name string) bool { return strings.EqualFold(name, column) }
	switch {
	case slices.Contains(builtinColumns(), column), slices.Contains(wholeRunMeasures(), column):
		return column
	case !plainName.MatchString(column):
		return fmt.Sprintf("column-%.6X", sha256.Sum256([]byte(column)))
	case slices.ContainsFunc(runFigureNames(), taken), Outputs{}.OfSweep(column + ".png"),
		notAFigure.MatchString(column):
		return "column-" + column
	}
	return column
}

// IsOutput reports whether name, a file's name without its folder, is one that
// this package writes.
func IsOutput(name string) bool { return Outputs{}.OfRun(name) }

// Outputs tells which files this package writes of results that have a
// program's own Columns.
type Outputs struct {
	Columns []string
	// Dir, if set, is the files' folder. A TeX or CSV file counts only if it begins
	// there as a figure does, since a user's own may well have its name.
	Dir string
}

// OfRun is like [IsOutput].
func (o Outputs) OfRun(name string) bool {
	stem, ok := o.figureStem(name)
	return ok && slices.Contains(append(runFigureNames(), mapped(o.Columns, figureName)...), stem) || o.OfSweep(name)
}

// OfSweep is like [Outputs.OfRun] for the files that [Sweep] writes.
func (o Outputs) OfSweep(name string) bool {
	stem, ok := o.figureStem(name)
	matches := func(kind sweepFigure) bool { return namesFigure(kind.names, stem, o.Columns) }
	return ok && slices.ContainsFunc(sweepFigures(), matches) || finalName(name) == reportName
}

// figureStem returns name less its extension, and whether the file can be a figure.
func (o Outputs) figureStem(name string) (string, bool) {
	stem, extension, _ := strings.Cut(finalName(name), ".")
	format := Format(extension)
	if format != TeX && format != CSV {
		return stem, slices.Contains(formats, format)
	}
	if o.Dir == "" {
		return stem, false
	}
	file, err := os.Open(filepath.Join(o.Dir, name))
	if err != nil {
		return stem, false
	}
	defer file.Close()
	return stem, chart.Wrote(file)
}

// finalName returns the name that a file has once it is whole.
func finalName(name string) string { return unfinished.ReplaceAllString(name, "$1") }
