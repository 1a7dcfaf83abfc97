package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// targets collects a target column: all numbers, or all of two words.
type targets struct {
	values []float64 // numbers, or indices into words
	words  []string  // in lower case
	first  sighting
}

func (t *targets) add(line int, cell string, n notation) error {
	t.first.see(line, cell)
	x, numeric := n.parse(cell)
	if len(t.values) > 0 && numeric != (len(t.words) == 0) {
		return fmt.Errorf("the target is %.40q here but %.40q on line %d: make all of them numbers or all class names",
			cell, t.first.cell, t.first.line)
	}
	if !numeric {
		if strings.ContainsRune(cell, utf8.RuneError) {
			return fmt.Errorf("the class %.40q has a character that is not valid UTF-8: save the file as UTF-8", cell)
		}
		word := strings.ToLower(norm.NFC.String(cell))
		if !slices.Contains(t.words, word) {
			if len(t.words) == 2 {
				return t.thirdWord(cell)
			}
			t.words = append(t.words, word)
		}
		x = float64(slices.Index(t.words, word))
	}
	t.values = append(t.values, x)
	return nil
}

// thirdWord explains a target that is neither of the two classes so far. With a common unit, all three are numbers.
func (t *targets) thirdWord(cell string) error {
	if unit := unitOf(cell); unit != "" && unit == unitOf(t.first.cell) && strings.EqualFold(unit, unitOf(t.words[1])) {
		return unitError(fmt.Sprint("the targets have a unit, from line ", t.first.line, " on"), t.first.cell)
	}
	return fmt.Errorf("the target %.40q is a third class after %.40q and %.40q: with logistic or hinge, %s",
		cell, t.words[0], t.words[1], ClassAdvice(t.words[0], t.words[1]))
}

// signWords turns the class that is later in the alphabet into +1, the other into −1.
func (t *targets) signWords(classes []string) (negative, positive string, err error) {
	if len(classes) < 2 {
		return "", "", fmt.Errorf("the target is %.40q in every row, but it must hold numbers or two classes: "+
			"check that `target` names the right column", t.first.cell)
	}
	negative, positive = slices.Min(classes), slices.Max(classes)
	for row, index := range t.values {
		t.values[row] = -1
		if t.words[int(index)] == positive {
			t.values[row] = 1
		}
	}
	return negative, positive, nil
}
