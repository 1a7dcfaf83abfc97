package table

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// classPicker applies the key classes. The last class in it becomes +1. The first of two becomes −1, and so does every
// other class if there is only one.
type classPicker struct {
	classes []string
	counts  [2]int   // the rows of each of the classes
	others  []string // the first few other classes
	leftOut int      // rows
}

// sameClass compares numbers by their value, and words without regard to letter case.
func sameClass(class, cell string, n notation) bool {
	x, isNumeric := parsePlain(class)
	if y, ok := n.parse(cell); ok && isNumeric {
		return x == y
	}
	return strings.EqualFold(norm.NFC.String(class), norm.NFC.String(cell))
}

// pick returns the target that stands for a cell, and whether its row is kept.
func (p *classPicker) pick(cell string, n notation) (target string, keep bool) {
	const few = 12
	if p.classes == nil || isMissing(cell) {
		return cell, true
	}
	i := slices.IndexFunc(p.classes, func(class string) bool { return sameClass(class, cell, n) })
	if i >= 0 {
		p.counts[i]++
	} else if len(p.others) < few && !slices.Contains(p.others, cell) {
		p.others = append(p.others, cell)
	}
	switch {
	case i == len(p.classes)-1:
		return "1", true
	case i < 0 && len(p.classes) == 2:
		p.leftOut++
		return "", false
	}
	return "-1", true
}

// report says what was picked. A class that is absent is only a doubt, as one of several files may well lack it.
func (p *classPicker) report(a *Account, rows int) error {
	if p.classes == nil {
		return nil
	}
	if rows == 0 && p.leftOut > 0 {
		return fmt.Errorf("no row has one of the classes %.40q: choose `classes` among those of the file, such as %.40q",
			p.classes, p.others)
	}
	for i, class := range p.classes {
		if p.counts[i] == 0 {
			a.Doubt(ClassAbsent, "no row has the class %.40q: check `classes`, or `target`; the classes that it does not "+
				"list include %.40q", class, p.others)
		}
	}
	if len(p.classes) == 1 {
		a.Note("the class %q is +1, in %d of %d rows, and all others are -1", p.classes[0], p.counts[0], rows)
	} else {
		a.Note("the class %q is +1 and %q is -1; %d of %d rows have other classes and were left out",
			p.classes[1], p.classes[0], p.leftOut, rows+p.leftOut)
	}
	return nil
}

// ClassAdvice offers the two forms of the key classes.
func ClassAdvice(first, second string) string {
	return fmt.Sprintf("set classes = [%q, %q] to keep two classes, or classes = [%[1]q] for one against the rest",
		first, second)
}
