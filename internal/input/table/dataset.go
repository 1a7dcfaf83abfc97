package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/wording"
)

// Dataset is a sparse matrix of features with a target per row. Row r is
// Index and Value from Start[r] to Start[r+1], by ascending index, without zeros.
type Dataset struct {
	Rows, Cols int
	Start      []int
	Index      []int32
	Value      []float64
	Target     []float64
	// LIBSVM says that the file lists index:value pairs, so that features past
	// Cols may have been left out.
	LIBSVM bool
	// FirstIndex is the index of the first feature of a LIBSVM file, and LastIndex is the highest that occurs.
	FirstIndex, LastIndex int
	// TargetAdvice is empty unless the title of a feature suggests that it is the target. It then offers that column, in
	// a clause to append to an error.
	TargetAdvice string
	// TextLabels says that the file's targets were two words, now −1 and +1.
	TextLabels bool
	// WithRowLabels is nil unless a numeric column was left out on the guess that it holds row labels. It is then the
	// value of Options.Columns that would keep that column.
	WithRowLabels []string
	Account
	coding coding
}

// ReadDataset reads LIBSVM or CSV text; name is for messages.
func ReadDataset(name, text string, o Options) (_ *Dataset, err error) {
	defer prefixName(name, &err)
	b := &datasetBuilder{Dataset: Dataset{Start: []int{0}}, picker: classPicker{classes: o.Classes}}
	read, libsvm := b.readCSV, isLIBSVM(text)
	if libsvm {
		read = b.readLIBSVM
	}
	if err = read(text, o); err == nil {
		b.LIBSVM = libsvm
		err = b.finish(o.Like)
	}
	if err != nil {
		return nil, fmt.Errorf("%w%s", err, b.TargetAdvice)
	}
	b.Prefix(name)
	return &b.Dataset, nil
}

type datasetBuilder struct {
	Dataset
	targets    targets
	picker     classPicker
	incomplete int // rows left out
}

func (b *datasetBuilder) add(index int, value float64) {
	if value != 0 {
		b.Index = append(b.Index, int32(index))
		b.Value = append(b.Value, value)
	}
}

func (b *datasetBuilder) endRow() {
	b.Start = append(b.Start, len(b.Index))
	b.Rows++
}

func (b *datasetBuilder) finish(like *Dataset) error {
	if err := b.picker.report(&b.Account, b.Rows); err != nil {
		return err
	}
	if b.Rows == 0 {
		return errors.New("every row has a missing value: list the column with the missing values in drop_columns")
	}
	if b.incomplete > 0 {
		b.Note("left out %d of %d rows because they have missing values", b.incomplete, b.incomplete+b.Rows)
	}
	b.Target, b.coding.words = b.targets.values, b.targets.words
	if like != nil {
		if err := b.checkLike(like); err != nil {
			return err
		}
		b.coding.words = like.coding.words
	}
	b.TextLabels = len(b.targets.words) > 0
	if b.TextLabels {
		negative, positive, err := b.targets.signWords(b.coding.words)
		b.Note("the class %q is +1 and %q is -1", positive, negative)
		return err
	}
	return nil
}

func (b *datasetBuilder) readCSV(text string, o Options) error {
	s, err := openSheet(text, o)
	if err != nil {
		return err
	}
	s.columnsNeeded = 2
	if err := s.findHeader(o.Header); err != nil {
		return err
	}
	features, target, err := s.pickFeatures()
	if err != nil {
		return err
	}
	used := append(slices.Clone(features), target)
	if err := s.findNotation(used); err != nil {
		return err
	}
	s.features = features
	if s.names != nil {
		for _, column := range used {
			b.coding.names = append(b.coding.names, s.names[column])
		}
	}
	s.warnOfRowNumbers(features)
	b.TargetAdvice = s.doubtTarget(features, target)
	if o.IndexBase != nil {
		s.Doubt(KeyIgnored, "`index_base` has no effect on a table: remove it")
	}
	b.WithRowLabels = s.withRowLabels(features)
	b.Cols, b.Account = len(features), s.Account
	err = s.eachRow(func(line int, cells []string) error {
		if s.skips(cells, used) {
			b.incomplete++
			return nil
		}
		return b.addCSVRow(s, line, cells, features, target)
	})
	b.Summary = fmt.Sprintf("%s; %s; %s: %s; target: %s", s.format(), wording.Counted(b.Rows, "row"),
		wording.Counted(b.Cols, "feature"), s.titles(features...), s.titles(target))
	return err
}

// doubtTarget reports a feature whose name suggests that it is the target, if the name of the last column does not, and
// returns the [Dataset.TargetAdvice]. A column y that is not the first is ignored, because it may well be a coordinate.
func (s *sheet) doubtTarget(features []int, target int) (advice string) {
	isTitled := func(column int) bool {
		title := strings.ToLower(s.names[column])
		return slices.Contains([]string{"target", "label", "class", "response", "outcome"}, title) ||
			title == "y" && (column == features[0] || column == target)
	}
	if s.options.Target != "" || len(s.options.Columns) > 0 || s.names == nil || isTitled(target) {
		return ""
	}
	if i := slices.IndexFunc(features, isTitled); i >= 0 {
		s.Doubt(TargetGuessed, "%s is used as a feature, and the last column as the target: set target = %q if it is "+
			"the target, "+
			"or else target = %q",
			s.titles(features[i]), s.key(features[i]), s.key(target))
		advice = fmt.Sprintf("; the last column was taken for the target, so set target = %q if that is the target",
			s.key(features[i]))
	}
	return advice
}

func (b *datasetBuilder) addCSVRow(s *sheet, line int, cells []string, features []int, target int) error {
	label, keep := b.picker.pick(cells[target], s.notation)
	if !keep {
		return nil
	}
	for index, column := range features {
		x, err := s.feature(line, column, cells[column])
		if err != nil {
			return err
		}
		b.add(index, x)
	}
	b.endRow()
	if !isText(label) {
		if _, err := s.number(line, target, label); err != nil {
			return err
		}
	}
	if err := b.targets.add(line, label, s.notation); err != nil {
		return fmt.Errorf("%s: %w, or name another column as `target`", s.place(line, target), err)
	}
	return nil
}

// feature reads a number, or true and false as 1 and 0.
func (s *sheet) feature(line, column int, cell string) (float64, error) {
	switch {
	case !isTruthValue(cell):
		return s.number(line, column, cell)
	case strings.EqualFold(cell, "true"):
		return 1, nil
	}
	return 0, nil
}

// pickFeatures returns the feature columns and the target, which by default is
// the last column that is not dropped.
func (s *sheet) pickFeatures() (features []int, target int, err error) {
	features, err = s.pick()
	if err != nil {
		return nil, 0, err
	}
	dropped, _ := s.dropped()
	target = s.width - 1
	for dropped[target] {
		target--
	}
	if s.options.Target != "" {
		target, err = s.find("target", s.options.Target)
		if err != nil {
			return nil, 0, err
		}
	}
	if dropped[target] {
		return nil, 0, fmt.Errorf("the target %q is also in drop_columns: remove it from that list", s.key(target))
	}
	features = slices.DeleteFunc(features, func(column int) bool { return column == target })
	if len(features) == 0 {
		return nil, 0, errors.New("the file has no column besides the target: add features, separated by commas, " +
			"semicolons, tabs or spaces")
	}
	return features, target, nil
}
