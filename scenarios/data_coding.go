package scenarios

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/input/tomltree"
)

// This file reads the keys that say what the labels and the indices of a data file stand for.

var codingKeys = []key{
	valueKey("classes").added().asRecent(), integerKey("index_base", 0, 1, 0).orWord("auto").added().asRecent(),
}

// readCoding adds the keys to a layout, except those that a registered kind has declared for itself.
func (s *section) readCoding(kind functionKind, l layout) layout {
	if kind.classifies && !slices.Contains(kind.ownKeys, "classes") {
		if l.Classes = s.readClasses(); l.Classes != nil {
			l.id += fmt.Sprintf(" classes %q", l.Classes)
		}
	}
	if !slices.Contains(kind.ownKeys, "index_base") && !s.isDefault("index_base") {
		l = l.withIndexBase(s.count("index_base"))
	}
	return l
}

func (l layout) withIndexBase(base int) layout {
	l.IndexBase, l.id = &base, fmt.Sprint(l.id, " from ", base)
	return l
}

// readClasses accepts one class without brackets, and numbers without quotes.
func (s *section) readClasses() (classes []string) {
	v := s.take("classes")
	if v == nil {
		return nil
	}
	items := []*tomltree.Value{v}
	if v.Is(tomltree.Array) {
		items = v.Items
	}
	for _, item := range items {
		if item.Is(tomltree.String) {
			classes = append(classes, strings.TrimSpace(item.Text))
		} else if !item.Is(tomltree.Array) && !item.Is(tomltree.Table) {
			classes = append(classes, item.Inline())
		}
	}
	if n := len(classes); n != len(items) || n == 0 || n > 2 || n == 2 && strings.EqualFold(classes[0], classes[1]) {
		s.fail(s.at("classes"), `the value %s is not valid: give two different classes, such as ["3", "8"], `+
			`or one to set against the rest, such as ["3"]`, v.Brief())
		return nil
	}
	return classes
}

// checkClasses reports targets that a classification loss cannot use, with the keys that may settle it.
func (s *section) checkClasses(p *dataPlan) bool {
	// Every run of a sweep comes here, so the targets are sorted only if there are more than two.
	var classes []float64
	for _, y := range p.Target {
		if !slices.Contains(classes, y) {
			if classes = append(classes, y); len(classes) > 2 {
				classes = slices.Compact(slices.Sorted(slices.Values(p.Target)))
				break
			}
		}
	}
	name := func(i int) string { return strconv.FormatFloat(classes[i], 'g', -1, 64) }
	switch {
	case len(classes) > 2:
		s.fail(s.at("data"), "%s: target has %d different values (%s, %s, %s, …), but a classification loss needs "+
			"exactly two: %s; or choose another target, or a loss for regression%s", p.name, len(classes),
			name(0), name(1), name(2), table.ClassAdvice(name(0), name(1)), p.TargetAdvice)
	case len(classes) == 1 && math.Abs(classes[0]) != 1 && p.TargetAdvice != "":
		s.fail(s.at("data"), "%s: the target is %s in every row%s", p.name, name(0), p.TargetAdvice)
	default:
		return true
	}
	return false
}

// shareIndexBase numbers the features of all LIBSVM files from 0 if one of them has the index 0, since a sparse file
// may lack it by chance. A file keeps its own numbering, with a warning, if there is a sign that it counts from 1: its
// last index is just one more than the others', or it would not fit into the dimension that the scenario states.
func (s *section) shareIndexBase(terms []*termPlan) {
	var fromZero *dataPlan // the widest
	for _, t := range terms {
		if p := t.data; p != nil && p.LIBSVM && p.FirstIndex == 0 && (fromZero == nil || p.LastIndex > fromZero.LastIndex) {
			fromZero = p
		}
	}
	dim, hasDim := int64(0), false
	if s.has("dim") {
		dim, hasDim = s.in.Get("dim").Whole()
	}
	for _, t := range terms {
		p := t.data
		if fromZero == nil || p == nil || !p.LIBSVM || p.FirstIndex == 0 || p.layout.IndexBase != nil {
			continue
		}
		l := p.layout.withIndexBase(0)
		shifted, err := parseTable(&s.cache.datasets, p.file, l, table.ReadDataset)
		if err != nil || p.LastIndex == fromZero.LastIndex+1 || hasDim && int64(p.width()-p.Cols+shifted.Cols) > dim {
			s.warn(table.IndexBaseGuessed, t.at("data"), "the features of %s are numbered from 1, but those of %s from 0: "+
				"set index_base = 0 if an index means the same feature in both files, or else index_base = 1",
				p.name, fromZero.name)
			continue
		}
		s.note("index_base_shared", "the features of %s are numbered from 0, like those of %s: "+
			"set index_base = 1 if they are numbered from 1", p.name, fromZero.name)
		p.Dataset, p.layout, p.id = shifted, l, p.file.id(l)
	}
}

// warnOfOppositeSigns reports a numeric label that is +1 in one file and −1 in another. Each file's labels get their
// signs alone, so a file that holds only the class 1 of the classes 1 and 2 would count it as +1.
func (s *section) warnOfOppositeSigns(terms []*termPlan) {
	type class struct{ label, sign float64 }
	fileOf := map[class]string{}
	for _, t := range terms {
		p := t.data
		if p == nil || !p.classifies || p.file == nil || p.TextLabels || p.layout.Classes != nil || len(p.Target) == 0 {
			continue
		}
		low, high := slices.Min(p.Target), slices.Max(p.Target)
		classes := []class{{low, -1}, {high, 1}}
		if low == high {
			classes = []class{{low, low}} // Only the labels 1 and −1 may stand alone.
		}
		for _, c := range classes {
			if other, found := fileOf[class{c.label, -c.sign}]; found {
				s.warn("opposite_signs", t.at("data"), "the label %g is read as %+g in %s, but as %+g in %s: "+
					"set `classes` in both functions, with the label that stands for +1 last",
					c.label, c.sign, p.name, -c.sign, other)
				break
			}
			fileOf[c] = p.name
		}
	}
}
