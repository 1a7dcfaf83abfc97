package scenarios

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/topology"
)

// register adds extensions until the test ends.
func register(t *testing.T, extensions ...Extension) error {
	algorithm, function := schema.member("algorithm"), schema.member("problem").member("function")
	a, f, c, algorithmKeys, functionKeys := algorithmKinds, functionKinds, columns, algorithm.members, function.members
	builtin := builtinAlgorithms
	t.Cleanup(func() {
		builtinAlgorithms = builtin
		algorithmKinds, functionKinds, columns, algorithm.members, function.members = a, f, c, algorithmKeys, functionKeys
	})
	return Register(extensions...)
}

func mustRegister(t *testing.T, extensions ...Extension) {
	t.Helper()
	if err := register(t, extensions...); err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("the error is %v, want it to say %q", err, phrase)
	}
}

var (
	rate   = NumberKey{Name: "rate", Default: 0.5, Range: AtLeast(0).Below(1)}
	derive = NumberKey{Name: "step", Default: -1, Range: Above(0), Auto: true}
	inner  = IntegerKey{Name: "inner", Default: 2, Min: 1, Max: 9}
	rule   = ChoiceKey{Name: "rule", Options: []string{"fixed", "line_search"}}
	warm   = FlagKey{Name: "warm", Default: true}
	origin = VectorKey{Name: "origin", Default: 3, Range: Range{}.AtMost(5)}

	mine = AlgorithmKind{Name: "mine", Keys: []Key{rate, derive, inner, rule, warm, origin},
		New: func(s *Setup) (metrics.Algorithm, error) {
			return dykstra.New(s.Problem, s.Graph, dykstra.Options{})
		}}
)

func TestARegisteredAlgorithmsKeysHaveDefaultsAndAreWrittenOut(t *testing.T) {
	mustRegister(t, mine)
	type values struct {
		Rate, Step float64
		Inner      int
		Rule       string
		Warm       bool
		Origin     []float64
	}
	for keys, want := range map[string]values{
		"": {0.5, -1, 2, "fixed", true, []float64{3, 3}},
		"rate = 0\nstep = 2\ninner = 9\nrule = 'Line search'\nwarm = false\norigin = [1, 5]": {
			0, 2, 9, "line_search", false, []float64{1, 5},
		},
	} {
		s := parse(t, ring+"[algorithm]\nname = 'mine'\n"+keys, "", "problem.dim=2")
		for _, s := range []*Scenario{s, parse(t, string(s.TOML()), "")} {
			a := build(t, s).Algorithm
			v := a.Keys
			wantEqual(t, keys, values{rate.In(v), derive.In(v), inner.In(v), rule.In(v), warm.In(v), origin.In(v, 2)}, want)
			if a.Label() != "mine" || !s.Extended() || !strings.Contains(string(s.TOML()), "inner = ") {
				t.Errorf("the label is %s, extended is %v, and the text\n%s", a.Label(), s.Extended(), s.TOML())
			}
		}
	}
	if parse(t, ring, "").Extended() {
		t.Error("a run of dykstra is called extended")
	}
}

func TestARegisteredAlgorithmsKeysAreHeldToTheirRanges(t *testing.T) {
	mustRegister(t, mine)
	_, err := Parse("s", []byte(ring+"[algorithm]\nname = 'mine'\nrate = 1\nstep = 0\ninner = 10\nrule = 'other'\n"+
		"warm = 1\norigin = 6\ninnr = 1"), "")
	wantErrors(t, err, "rate: the value 1 is not valid: give a number at least 0 and below 1",
		`step: the value 0 is not valid: give a finite number above 0, or "auto"`, "inner: "+
			"the value 10 is above the limit of 9",
		"rule: … one of fixed, line_search", "warm: … true or false",
		"origin: the value 6 is not valid: give a finite number at most 5", "did you mean inner?")
	wantLines(t, setUp(t, ring, "algorithm.rate=0.1").Warnings, "rate: this key has no effect with the algorithm dykstra")
}

func TestValuesThatAProgramSetsAreHeldToTheSameRules(t *testing.T) {
	mustRegister(t, mine)
	for phrase, a := range map[string]Algorithm{
		"rate has the invalid value 1: give": {Name: "mine", Keys: Values{Numbers: map[string]float64{"rate": 1}}},
		"step has the invalid value NaN":     {Name: "mine", Keys: Values{Numbers: map[string]float64{"step": math.NaN()}}},
		"inner has the invalid value 1.5":    {Name: "mine", Keys: Values{Numbers: map[string]float64{"inner": 1.5}}},
		`rule has the invalid value "other"`: {Name: "mine", Keys: Values{Choices: map[string]string{"rule": "other"}}},
		"origin has 2 numbers":               {Name: "mine", Keys: Values{Vectors: map[string][]float64{"origin": {1, 2}}}},
		"origin has the invalid value 6":     {Name: "mine", Keys: Values{Vectors: map[string][]float64{"origin": {6}}}},
		"no key warm of that type":           {Name: "mine", Keys: Values{Numbers: map[string]float64{"warm": 1}}},
		"set Algorithm.Keys":                 {Name: "mine", Step: 1},
		"does not use Algorithm.Keys":        {Name: Extra, Keys: Values{Numbers: map[string]float64{"step": 1}}},
		`no algorithm "mien"`:                {Name: "mien"},
		"only that program can":              {Name: Dykstra, Custom: "push-sum"},
	} {
		setup := setUp(t, ring)
		setup.Algorithm = a
		_, err := setup.NewAlgorithm()
		wantError(t, err, phrase)
	}
}

func TestAnInvalidExtensionIsRefusedWithItsFix(t *testing.T) {
	with := func(keys ...Key) Extension { return AlgorithmKind{Name: "other", Keys: keys, New: mine.New} }
	zero := func(FunctionSetup) (convex.Function, error) { return convex.Zero(), nil }
	one := func(metrics.Subject) float64 { return 1 }
	for phrase, e := range map[string]Extension{
		"algorithm name admm is already taken": AlgorithmKind{Name: "admm", New: mine.New},
		"is not valid: use lowercase":          AlgorithmKind{Name: "My method", New: mine.New},
		"set its New":                          AlgorithmKind{Name: "other"},
		"key name name is already taken":       with(FlagKey{Name: "name"}),
		"key name schedule is already taken":   with(FlagKey{Name: "schedule"}),
		"key name rate is already taken":       with(rate, rate),
		"a default is not valid: the key a":    with(NumberKey{Name: "a", Range: Above(0)}),
		"has the invalid options []":           with(ChoiceKey{Name: "a"}),
		"kind name l1 is already taken":        FunctionKind{Name: "l1", New: zero},
		"key name access is already taken":     FunctionKind{Name: "f", New: zero, Keys: []Key{FlagKey{Name: "access"}}},
		"key name weight is already taken": FunctionKind{
			Name: "f", New: zero, Data: true, Keys: []Key{NumberKey{Name: "weight"}},
		},
		"column name f is already taken":      Column{Name: "f", Measure: one},
		"column name status is already taken": Column{Name: "status", Measure: one},
		"an extension is nil":                 nil,
		"its Keys is nil":                     with(nil),
		"set its Measure":                     Column{Name: "c"},
	} {
		wantError(t, register(t, e), phrase)
	}
}

func TestARegisteredFunctionGetsItsNodeItsKeysAndItsRows(t *testing.T) {
	pin := FunctionKind{Name: "pin", Keys: []Key{origin}, New: func(f FunctionSetup) (convex.Function, error) {
		if origin.In(f.Keys, f.Dim)[0] < 0 {
			return nil, errors.New("is left of 0")
		}
		return convex.L1(float64(f.Node), origin.In(f.Keys, f.Dim))
	}}
	rows := FunctionKind{Name: "rows", Data: true, Classifies: true, New: func(f FunctionSetup) (convex.Function, error) {
		_, features, label := f.Data.Row(0)
		return convex.L1(f.Weight, []float64{label * features[0]})
	}}
	mustRegister(t, pin, rows)
	s := parse(t, ring+"[[problem.function]]\nkind = 'pin'\nnodes = [2, 3]\norigin = [1, 4]", "")
	if p := build(t, s).Problem; p.Dim != 2 || len(p.Terms[1]) != 0 ||
		p.Terms[3][0].Function.Value([]float64{0, 0}) != 15 || !s.Extended() {
		t.Errorf("the problem is %+v", p)
	}
	_, err := s.With("problem.function.origin=-1")
	wantErrors(t, err, "function[0]: is left of 0")

	dir := folder(t, map[string]string{"d.csv": "a,y\n2,0\n3,0\n5,1\n7,1\n"})
	p := build(t,
		parse(t, ring+"[[problem.function]]\nkind = 'rows'\nnodes = [0, 1]\ndata = 'd.csv'\nweight = 10", dir)).Problem
	wantEqual(t, "the values",
		[]float64{p.Terms[0][0].Function.Value([]float64{1}), p.Terms[1][0].Function.Value([]float64{1})}, []float64{30, 40})
}

// The constructors refuse by rules of their own, which the table must agree with.
func TestEachAlgorithmAcceptsWhatItsConstructorTakesAndNamesOthersThatDo(t *testing.T) {
	for _, functions := range []string{
		"{kind='random_quadratic'}", "{kind='random_quadratic',access='subgradient'}",
		"{kind='l1'}", "{kind='l1',access='subgradient'}",
		"{kind='ball'}", "{kind='ball'},{kind='l1'}", "{kind='l1',map=[[2]]}",
		"{kind='ball'},{kind='l1',access='subgradient'}",
	} {
		setup := setUp(t, ring, "problem.function=["+functions+"]")
		kinds := slices.DeleteFunc(slices.Clone(algorithmKinds), func(k AlgorithmKind) bool { return k.oneNode })
		for _, kind := range kinds {
			refusal := kind.checkProblem(setup.Problem)
			if _, err := kind.New(setup); (err == nil) != (refusal == nil) {
				t.Errorf("%s with %s: the table says %v, and the constructor %v", kind.Name, functions, refusal, err)
			}
			if refusal == nil {
				continue
			}
			_, fix, _ := strings.Cut(refusal.Error(), ": ")
			for _, other := range kinds {
				if _, err := other.New(setup); (err == nil) != slices.Contains(strings.Fields(fix), other.Name) {
					t.Errorf("the fix is %q, and %s says %v", fix, other.Name, err)
				}
			}
			_, err := kind.New(setUp(t, ring, "problem.function=["+strings.ReplaceAll(functions, "subgradient", "prox")+"]"))
			if (err == nil) != strings.Contains(fix, `"prox"`) {
				t.Errorf("the fix is %q, and by prox %s says %v", fix, kind.Name, err)
			}
		}
	}
}

func TestASetupThatAProgramBuiltIsValidated(t *testing.T) {
	for phrase, spoil := range map[string]func(*Setup){
		"set both its Graph":        func(s *Setup) { s.Graph = nil },
		"the same number":           func(s *Setup) { s.Graph = setUp(t, ring, "graph.nodes=5").Graph },
		"anchor has 0":              func(s *Setup) { s.Problem.Anchors = nil },
		"not connected":             func(s *Setup) { s.Graph, _, _ = topology.New(4, [][2]int{{0, 1}}) },
		"has 2 numbers":             func(s *Setup) { s.Optimum = []float64{1, 2} },
		"a finite Time":             func(s *Setup) { s.Stop = Stop{Tolerance: 1} },
		"Interval above 0":          func(s *Setup) { s.Record.Every = EveryInterval },
		"no function to compute it": func(s *Setup) { s.Columns = []Column{{Name: "c"}} },
	} {
		given := setUp(t, ring)
		s := NewSetup(given.Graph, given.Problem, Stop{})
		if err := s.Validate(); err != nil {
			t.Fatal(err)
		}
		spoil(s)
		wantError(t, s.Validate(), phrase)
	}
}

func TestAProgramKeepsAnAlgorithmAndKeysWhoseNamesBecameBuiltIn(t *testing.T) {
	compress, gamma := ChoiceKey{Name: "compress", Options: []string{"sign", "half"}}, NumberKey{Name: "gamma", Default: 9}
	own := AlgorithmKind{Name: CHOCO, Keys: []Key{compress, gamma}, New: mine.New}
	mustRegister(t, own)
	s, err := Parse("t.toml", []byte(ringOfFour+`algorithm = { name = "choco", compress = "half" }`), "")
	if err != nil {
		t.Fatal(err)
	}
	a := s.setup.Algorithm
	if a.Builtin() || compress.In(a.Keys) != "half" || gamma.In(a.Keys) != 9 || !(Algorithm{Name: LEAD}).Builtin() {
		t.Errorf("the algorithm is %+v", a)
	}
	wantError(t, Register(own), "already taken")
	wantError(t, Register(AlgorithmKind{Name: ADMM, New: mine.New}), "already taken")
}
