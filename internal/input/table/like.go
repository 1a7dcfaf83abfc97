package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/wording"
)

// coding holds what was inferred about a file. A second file with more rows of the same data must agree with it.
type coding struct {
	firstIndex, width int      // of a LIBSVM file, before any columns are picked
	names             []string // of a table's features and then its target; nil without a header
	words             []string // the classes, if they are words
}

// numberLike counts a LIBSVM file's features as the other's are counted, whichever occur.
func (c *coding) numberLike(other *Dataset, highest int) error {
	if c.firstIndex < other.coding.firstIndex {
		return errors.New("the file has index 0, but the features of the main data file are numbered from 1: " +
			"set index_base = 0 if both are numbered from 0, or else number both files in the same way")
	}
	c.firstIndex = other.coding.firstIndex
	c.width = max(highest-c.firstIndex+1, other.coding.width)
	return nil
}

// checkLike refuses rows that do not mean what those of the other file do.
func (b *datasetBuilder) checkLike(other *Dataset) error {
	names, otherNames := b.coding.names, other.coding.names
	switch {
	case b.LIBSVM != other.LIBSVM:
		return errors.New("the file is not in the format of the main data file: give two LIBSVM files or two tables")
	case !b.LIBSVM && b.Cols != other.Cols:
		return fmt.Errorf("the file has %s, but the main data file has %d: give both the same columns",
			wording.Counted(b.Cols, "feature"), other.Cols)
	case (len(b.targets.words) > 0) != other.TextLabels:
		return errors.New("the file has words as targets where the main data file has numbers, or the reverse: " +
			"use the same labels in both")
	}
	for k := range min(len(names), len(otherNames)) {
		if !strings.EqualFold(names[k], otherNames[k]) {
			return fmt.Errorf("the file has the column %.40q where the main data file has %.40q: "+
				"give both the same columns, or name them in `columns` and `target`", names[k], otherNames[k])
		}
	}
	for _, word := range b.targets.words {
		if !slices.Contains(other.coding.words, word) {
			return fmt.Errorf("the file has the class %.40q, but the classes of the main data file are %.40q: "+
				"use the same labels in both", word, other.coding.words)
		}
	}
	return nil
}
