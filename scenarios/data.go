package scenarios

import (
	"slices"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/scenarios/internal/dataset"
)

// dataPlan holds the rows of a function that is a sum over data, and says how to prepare them.
type dataPlan struct {
	*table.Dataset // holds only the size if the rows are generated
	generator      *dataset.Generator
	file           *file
	layout         layout
	name, id       string

	standardize           standardization
	intercept, classifies bool
	test                  testPlan
	split                 dataset.Split
	loss                  func(FunctionSetup) (convex.Function, error)

	// These are set by prepareData.
	training dataset.Partition
	heldOut  *convex.Data
}

// width is the dimension that the data imply.
func (p *dataPlan) width() int {
	if p.intercept {
		return p.Cols + 1
	}
	return p.Cols
}

// dataKeys are the keys of the function kinds that are sums over rows of data.
var dataKeys = slices.Concat(
	[]key{fileKey("data", "data.csv").and(generatorKeys(new(dataset.Generator))...), encodingKey, textKey("target")},
	layoutKeys, codingKeys,
	[]key{flagKey("standardize", false).or(`"together"`), flagKey("intercept", false), splitKey, testKey})

// readData returns nil after an error.
func (s *section) readData(kind functionKind) *dataPlan {
	p := &dataPlan{standardize: s.readStandardization(), intercept: s.flag("intercept"), classifies: kind.classifies}
	if s.in.Get("data").Is(tomltree.Table) {
		p.generator = s.table("data").readGenerator()
		if p.generator == nil {
			return nil
		}
		p.Dataset, p.name = &table.Dataset{Rows: p.generator.Rows, Cols: p.generator.Features}, "the generated data"
		return p
	}
	valid := s.watch()
	f, target := s.readFile("data"), ""
	if v := s.take("target"); v != nil {
		target = s.column(v, s.at("target"))
	}
	l := s.readCoding(kind, s.readLayout(target))
	if !valid() {
		return nil
	}
	var err error
	p.Dataset, err = parseTable(&s.cache.datasets, f, l, table.ReadDataset)
	if !s.accept(s.at("data"), err) {
		return nil
	}
	p.file, p.layout, p.name, p.id = f, l, f.name, f.id(l)
	if kind.classifies && !s.checkClasses(p) {
		return nil
	}
	if p.standardize == unscaled {
		s.warnOfScales(p)
	}
	if p.TextLabels && !kind.classifies {
		s.warn("word_targets", s.at("data"), "the targets are words, which %s would fit as the numbers -1 and +1: "+
			"choose a numeric target column, or use logistic or hinge", kind.name)
	}
	return p
}

// readLoss reads the keys that all losses share. The result applies loss to the rows of each node.
func (t *termPlan) readLoss(dim length, loss func(FunctionSetup) (convex.Function, error)) maker {
	weight, mean := t.readLossWeight()
	split, test := t.readSplit(), t.readTest()
	p := t.data
	if p == nil || dim.n == 0 || t.oversize || !t.checkWidth(dim) {
		return nil
	}
	p.split, p.test, p.loss = split, test, loss
	t.parseTestFile(dim)
	return func(k int, stream engine.Stream) (convex.Function, error) {
		setup := FunctionSetup{Node: t.nodes[k], Random: &stream, Data: p.training.Part(k), Weight: weight}
		if mean {
			setup.Weight = 1 / float64(p.training.Rows())
		}
		return loss(setup)
	}
}

// readLossWeight reads a number, or "mean" for 1 over the number of rows.
func (t *termPlan) readLossWeight() (weight float64, mean bool) {
	if isWord(t.in.Get("weight"), "mean") {
		t.put("weight", tomltree.NewString("mean"))
		return 0, true
	}
	return t.with(t.declared("weight").or(`"mean"`)).number("weight"), false
}

func (t *termPlan) checkWidth(dim length) bool {
	p := t.data
	t.keepRowLabels(dim)
	t.addAccount(t.at("data"), p.Account)
	has := wording.Counted(p.Cols, "feature")
	if p.intercept {
		has += " and an intercept"
	}
	switch {
	case p.width() < dim.n && p.LIBSVM:
		t.note("features_padded", "%s has %s, but the dimension is %d, so the remaining features are set to zero",
			p.name, has, dim.n)
	case p.width() != dim.n:
		t.fail(t.at("data"), "%s has %s, but %s: change the dimension to %d, or select features with the key columns",
			p.name, has, dim.why, p.width())
		return false
	}
	return true
}
