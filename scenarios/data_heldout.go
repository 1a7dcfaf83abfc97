package scenarios

import (
	"fmt"
	"math"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/problem"
)

// testPlan says which rows are held out: a fraction of the data, a file's, or none.
type testPlan struct {
	fraction float64
	file     *file
	rows     *table.Dataset // of the file
	id       string
}

var testKey = numberKey("test", bounds{0, math.Nextafter(1, 0), "a fraction from 0 to below 1, such as 0.2"}, 0).
	or("a file's name").as(fileOrNumberForm).added()

func (s *section) readTest() testPlan {
	if v := s.in.Get("test"); v.Is(tomltree.String) && !looseNumber.MatchString(v.Text) {
		return testPlan{file: s.readFile("test")}
	}
	return testPlan{fraction: s.number("test")}
}

// parseTestFile reads the file of test rows, if there is one, with the same layout as the training data.
func (t *termPlan) parseTestFile(dim length) {
	p, f := t.data, t.data.test.file
	if f == nil {
		return
	}
	if p.generator != nil {
		t.fail(t.at("test"), "the value is a file, but the data is generated: give a fraction, such as 0.2")
		return
	}
	l := p.layout
	l.Like, l.id = p.Dataset, "like "+p.id
	rows, err := parseTable(&t.cache.datasets, f, l, table.ReadDataset)
	if !t.accept(t.at("test"), err) {
		return
	}
	p.test.rows, p.test.id = rows, f.id(l)
	t.addAccount(t.at("test"), rows.Account)
	if f.name == p.name {
		t.warn("test_is_data", t.at("test"),
			"the test file is the training data itself, so no row is held out: name another file, or give a fraction")
	}
	if features := p.features(dim.n); rows.Cols > features {
		t.note("test_features_dropped", "%s has %d features, but the problem has only %d, "+
			"so the remaining features are left out", f.name, rows.Cols, features)
	}
}

// addTest adds the term's held-out rows, if it has any, to the problem's.
func (t *termPlan) addTest(p *problem.Problem, stream engine.Stream) error {
	data := t.data.heldOut
	if data == nil {
		return nil
	}
	loss, err := t.data.loss(FunctionSetup{Node: t.nodes[0], Random: &stream, Data: data, Weight: 1})
	if err != nil {
		return fmt.Errorf("on the held-out rows: %w", err)
	}
	if p.Test == nil {
		p.Test = &problem.Test{}
	}
	p.Test.Parts = append(p.Test.Parts, problem.HeldOut{Data: data, Loss: loss, Classes: t.data.classifies})
	return nil
}
