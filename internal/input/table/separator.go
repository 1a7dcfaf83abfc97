package table

import (
	"regexp"
	"slices"
	"strings"
)

// Spaces is the separator that stands for any run of white space.
const Spaces = ' '

// SeparatorName returns the value of the key separator that stands for a separator.
func SeparatorName(separator byte) string {
	return map[byte]string{'\t': "tab", ';': "semicolon", '|': "bar", ',': "comma", Spaces: "space"}[separator]
}

var separatorHint = regexp.MustCompile(`^"?(?i:sep)=([,;|\t ])"?[,;\t ]*\n`)

// CutSeparatorHint blanks Excel's first line "sep=;" and returns the separator
// that it names, or 0.
func CutSeparatorHint(text string) (rest string, separator byte) {
	hint := separatorHint.FindStringSubmatch(text)
	if hint == nil {
		return text, 0
	}
	return text[len(hint[0])-1:], hint[1][0]
}

// chooseSeparator takes, of the separators that split the usual row, the one
// that leaves the smallest share of cells as text.
func (s *sheet) chooseSeparator(text string, decimalComma bool) byte {
	best, leastText := byte('\t'), 2.0
	for _, separator := range []byte{'\t', ';', '|', Spaces, ','} {
		if strings.IndexByte(text, separator) < 0 {
			continue
		}
		sample, _ := takeSample(NewScanner(text, separator))
		width := usualWidth(sample)
		// A comma can have both jobs only where the numbers are in quotes.
		if width < 2 || separator == ',' && decimalComma && !slices.ContainsFunc(sample, holdsComma) {
			continue
		}
		switch share := textShare(sample, width); {
		case share < leastText:
			best, leastText = separator, share
		case share == 0 && best == Spaces:
			// Only these two can both be part of a number, as in 1,5 200,5.
			s.Doubt(SeparatorGuessed, `the cells were split at spaces, but they could also be split at commas: `+
				`set separator = "space" or separator = "comma"`)
		}
	}
	return best
}

func holdsComma(r Record) bool {
	return slices.ContainsFunc(r.Cells, func(cell string) bool { return strings.Contains(cell, ",") })
}

func countNumbers(r Record) (n int) {
	for _, cell := range r.Cells {
		if isNumber(cell) {
			n++
		}
	}
	return n
}

// usualWidth returns the commonest number of cells in a record. A record's vote
// is the share of its cells that are numbers, so that titles count for little.
func usualWidth(sample []Record) (width int) {
	votes := map[int]float64{}
	for _, r := range sample {
		votes[len(r.Cells)] += float64(countNumbers(r)) / float64(len(r.Cells))
		if votes[len(r.Cells)] >= votes[width] {
			width = len(r.Cells)
		}
	}
	return width
}

// textShare looks at the records of the usual width that hold a number.
func textShare(sample []Record, width int) float64 {
	text, cells := 0, 0
	for _, r := range sample {
		if len(r.Cells) != width || countNumbers(r) == 0 {
			continue
		}
		cells += width
		for _, cell := range r.Cells {
			if isText(cell) {
				text++
			}
		}
	}
	if cells == 0 {
		return 1
	}
	return float64(text) / float64(cells)
}
