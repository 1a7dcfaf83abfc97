package table

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/wording"
)

// libsvmStart matches a label, or none, and then the first index:value pair.
// A label has no inner dash or slash, which keeps "2024-01-05 12:30" out.
var libsvmStart = regexp.MustCompile(`^([-+−]?[\pL\d.,_]+([eE][-+]\d+)?[\s\p{Zs}]+)?` +
	`(qid|\d+):[^\s,;:]+([\s\p{Zs}]+\d+:|$)`)

// libsvmLines yields the lines that hold more than a comment, with their numbers.
func libsvmLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			line, _, _ = strings.Cut(line, "#")
			line = strings.TrimSpace(line)
			if line != "" && !yield(number, line) {
				return
			}
		}
	}
}

// isLIBSVM looks past rows that are only a label, and a title or two.
func isLIBSVM(text string) bool {
	pairs, others := 0, 0
	for _, line := range libsvmLines(text) {
		if libsvmStart.MatchString(line) {
			pairs++
		} else if strings.ContainsAny(line, " \t,;|") {
			others++
		}
		if pairs+others == 20 {
			break
		}
	}
	return pairs > 0 && pairs >= others
}

type feature struct {
	index int
	value float64
}

func (b *datasetBuilder) readLIBSVM(text string, o Options) error {
	if o.Target != "" || o.Header != nil || o.Decimal != "" || o.Separator != 0 {
		b.Note("`target`, `header`, `separator` and `decimal` have no effect on a LIBSVM file")
	}
	lowest, highest := 1, 0
	var row []feature
	for number, line := range libsvmLines(text) {
		var label string
		var err error
		label, row, err = parseLIBSVMLine(line, row[:0])
		if len(row) > 0 {
			lowest, highest = min(lowest, row[0].index), max(highest, row[len(row)-1].index)
		}
		if errors.Is(err, errMissing) && o.DropIncomplete {
			b.incomplete++
			continue
		}
		if err == nil && lowest == 0 && o.IndexBase != nil && *o.IndexBase == 1 {
			err = errors.New("a feature has the index 0, but index_base = 1: set index_base = 0, or renumber the features")
		}
		if err == nil {
			var keep bool
			if label, keep = b.picker.pick(label, notation{}); !keep {
				continue
			}
			err = b.targets.add(number, label, notation{})
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
		for _, f := range row {
			b.add(f.index, f.value)
		}
		b.endRow()
	}
	if lowest == 0 {
		b.Note("the file uses index 0, so its features are numbered from 0")
	}
	if o.IndexBase != nil {
		lowest = *o.IndexBase
	}
	b.coding = coding{firstIndex: lowest, width: highest - lowest + 1}
	if o.Like != nil && o.Like.LIBSVM {
		if err := b.coding.numberLike(o.Like, highest); err != nil {
			return err
		}
	}
	b.Cols = b.coding.width
	if b.Cols == 0 || b.Cols > limits.Dim {
		return fmt.Errorf("the file has %d features, but it must have from 1 to %d", b.Cols, limits.Dim)
	}
	for i := range b.Index {
		b.Index[i] -= int32(b.coding.firstIndex)
	}
	err := b.keepFeatures(o)
	b.FirstIndex, b.LastIndex = b.coding.firstIndex, highest
	b.Summary = fmt.Sprintf("LIBSVM; %s; %s; target: the first number of each line",
		wording.Counted(b.Rows, "row"), wording.Counted(b.Cols, "feature"))
	return err
}

var errMissing = errors.New("a value is missing: fill it in, or set drop_incomplete = true to leave out such rows")

// parseLIBSVMLine appends a line's features to row, by ascending index.
func parseLIBSVMLine(line string, row []feature) (label string, _ []feature, err error) {
	missing := false
	for field := range strings.FieldsSeq(line) {
		index, value, paired := strings.Cut(field, ":")
		switch {
		case label == "" && (paired || strings.Contains(field, ",")):
			return "", nil, fmt.Errorf("%.40q is not a label: start each line with one number, written with a decimal point",
				field)
		case label == "":
			label, missing = field, isMissing(field)
		case index != "qid":
			i, err := strconv.Atoi(index)
			x, ok := parsePlain(value)
			if err != nil || i < 0 || !paired || !ok && !isMissing(value) {
				return "", nil, fmt.Errorf("%.40q is not an index:value pair such as 3:0.25: fix it, or start a comment with #",
					field)
			}
			if i > limits.Dim {
				return "", nil, fmt.Errorf("index %d is past the limit of %d features: renumber the features", i, limits.Dim)
			}
			row, missing = append(row, feature{i, x}), missing || !ok
		}
	}
	slices.SortFunc(row, byIndex)
	for i := 1; i < len(row); i++ {
		if row[i].index == row[i-1].index {
			return "", nil, fmt.Errorf("index %d occurs twice: remove one", row[i].index)
		}
	}
	if missing {
		err = errMissing
	}
	return label, row, err
}

func byIndex(a, b feature) int { return cmp.Compare(a.index, b.index) }

// keepFeatures applies columns and drop_columns, which count the features from 0.
func (b *datasetBuilder) keepFeatures(o Options) error {
	if len(o.Columns)+len(o.Drop) == 0 {
		return nil
	}
	columns, err := (&sheet{options: o, width: b.Cols}).pick()
	if err != nil {
		return err
	}
	renumbered := slices.Repeat([]int{-1}, b.Cols)
	for index, column := range columns {
		renumbered[column] = index
	}
	all := b.Dataset
	b.Dataset = Dataset{Cols: len(columns), Start: []int{0}, Account: all.Account, coding: all.coding}
	var row []feature
	for r := range all.Rows {
		row = row[:0]
		for k := all.Start[r]; k < all.Start[r+1]; k++ {
			if index := renumbered[all.Index[k]]; index >= 0 {
				row = append(row, feature{index, all.Value[k]})
			}
		}
		slices.SortFunc(row, byIndex)
		for _, f := range row {
			b.add(f.index, f.value)
		}
		b.endRow()
	}
	return nil
}
