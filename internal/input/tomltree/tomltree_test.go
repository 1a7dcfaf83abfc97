package tomltree

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
	"github.com/google/go-cmp/cmp"
)

const sample = `title = "a \"b\"\n\u0001 é" # comment
big = 9_007_199_254_740_993
hex = 0xff
a.b.c = [1.5, -inf, true]

[[list]]
x = 1

[[list]]
rows = [
  # comment
  [1, 2],

  [[3]],
  { deep = 'literal\' },
]

[list.inner]
"odd key" = """
two
lines"""
after = {}
`

func mustParse(t *testing.T, text string) *Value {
	t.Helper()
	tree, errs := Parse([]byte(text))
	if len(errs) > 0 {
		t.Fatalf("%v in\n%s", errs, text)
	}
	return tree
}

func TestEveryValueKnowsItsLine(t *testing.T) {
	second := mustParse(t, sample).Get("list").Items[1]
	rows := second.Get("rows")
	got := []int32{
		second.Line, rows.Line, rows.Items[0].Line, rows.Items[1].Line, rows.Items[2].Get("deep").Line,
		second.Get("inner").Get("after").Line,
	}
	if diff := cmp.Diff([]int32{9, 10, 12, 14, 15, 22}, got); diff != "" {
		t.Error(diff)
	}
}

func TestTheDecoderAloneReadsTheWrittenTextAsTheOriginal(t *testing.T) {
	var want, got map[string]any
	if err := toml.Unmarshal([]byte(sample), &want); err != nil {
		t.Fatal(err)
	}
	if err := toml.Unmarshal(mustParse(t, sample).Document(), &got); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFloatsSurviveBitForBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{
		0, math.Copysign(0, -1), 1e-7, 1 << 53, 1<<53 - 1, 1e21, math.MaxFloat64, math.SmallestNonzeroFloat64, math.Inf(1),
	}
	for range 5000 {
		values = append(values, math.Float64frombits(random.Uint64()))
	}
	for _, x := range values {
		v, err := ParseValue(NewFloat(x).Inline(), 1)
		if got, _ := v.Number(); err != nil || !math.IsNaN(x) && math.Float64bits(got) != math.Float64bits(x) {
			t.Fatalf("%v came back as %v, %v", x, got, err)
		}
	}
}

func TestCapitalisedKeywordsAreReadButTextIsKept(t *testing.T) {
	got := mustParse(t, "A = True # True\nb = [Inf, \"True\", 'FALSE', FALSE]").Inline()
	if want := `{ a = true, b = [inf, "True", "FALSE", false] }`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestReadsWhatTheDecoderAloneRefusesOrMisreads(t *testing.T) {
	for text, want := range map[string]string{
		"z = 1\ny.b = 2\nx = 3\ny.a = 4":                          "{ z = 1, y = { b = 2, a = 4 }, x = 3 }",
		"a = [100_000_000_000_000_000_000, -9223372036854775808]": "{ a = [1e+20, -9223372036854775808] }",
		"a = [1979-05-27 07:32:00z, 07:32, 1e-7]":                 `{ a = ["1979-05-27 07:32:00z", "07:32", 1e-7] }`,
		"[[t]]\na = [1]\n[[t]]\na.b = 1\na.c = 2":                 "{ t = [{ a = [1] }, { a = { b = 1, c = 2 } }] }",
		`a = [[{ "" = 1, b = 2 }]]`:                               `{ a = [[{ "" = 1, b = 2 }]] }`,
		"a.b.c = 1\na.d = 2\n[a]\nb.e = 3":                        "{ a = { b = { c = 1, e = 3 }, d = 2 } }",
		// TOML 1.1, and marks that are only text.
		"a = { # ]\n \"\\x42\" = \"\\e\",\n c = '''}'''',\n}": `{ a = { b = "\u001B", c = "}'" } }`,
	} {
		if got := mustParse(t, text).Inline(); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

// A sweep's runs are named by the hash of this text.
func TestTextIsWrittenAsFormat1WroteIt(t *testing.T) {
	const want = `"a\u0009b" = "\u000D\n\\t\"\u001B\u007F\u0085\u2028é"
numbers = [1, -0.0, 1e-7, 1.5e-10, 1e+21, -inf, { a = true }, {}]

[z]
long = [
  [1, 2, 3],
  { kind = "exponential", mean = 0.25 }, 1000000, 2000000, 3000000, 4000000, 5000000, 6000000,
  7000000,
]

[[z.a]]

[z.a.b]
`
	typed := strings.NewReplacer("[1, -", "[1.0, -", "1e-7", "0.0000001", `\u000D`, `\r`, "\n  ", "").Replace(want)
	if diff := cmp.Diff(want, string(mustParse(t, typed).Document())); diff != "" {
		t.Error(diff)
	}
}

func TestReadingGoesOnPastRepeatedKeys(t *testing.T) {
	tree, errs := Parse([]byte("a = 1\na = 2\n[t]\n[t]\nb = 3\n[u]"))
	if len(errs) != 2 || tree == nil || tree.Inline() != "{ a = 1, t = {}, u = {} }" {
		t.Errorf("got %v, %v", tree, errs)
	}
}

func TestErrorsNameTheirLineAndFix(t *testing.T) {
	for _, c := range []struct {
		text string
		line int
		want string
	}{
		{"a = 1\n\nA = 2", 3, "letter case from a on line 1"},
		{"[Net]\n[net.x]", 2, "letter case"},
		{"[[t]]\n[[t]]\nk = { a = 1, a = 2 }", 3, "already given"},
		{"[t]\n[u]\n[t]", 3, "already given on line 1"},
		{"t = 1\n[t.u]", 2, "already given"},
		{"t = []\n[[t]]", 2, "already given"},
		{"\nkind = ring", 2, "put text in quotes"},
		{"\nloss = 0,1", 2, "decimal point"},
		{"\nloss = .1", 2, "both sides"},
		{"\nloss = 10%", 2, "fraction"},
		{"a = “x”", 1, "straight quotes"},
		{`file = "C:\Users\me"`, 1, "single quotes"},
		{"a = 1\nb = [1,\n 2\n\n", 3, "brackets"},
		{"a = 1\r\nb = \"x\r\nc = 2\r\n", 2, "newlines"},
		{"a = 1\n\fb = 2", 2, "is not valid TOML"},
		{"a = 1\n[t\nb = 2", 2, "`[t`"},
		{"a\n= 1\na = 2", 1, "is not valid TOML"},
		{"A.b = True x", 1, "`A.b = True x`"},
		{"[[a.b]]\n[a]\nb.c = 1", 1, "its own header"},
		{"a = 01\nb = " + strings.Repeat("[", 100), 1, "leading zeroes"},
		{"a = 1e999", 1, "too large"},
		{"a = " + strings.Repeat("[", 100) + strings.Repeat("]", 100), 1, "more than 64 deep"},
		{"a = " + strings.Repeat("{a=", 1e6), 1, "more than 64 deep"},
		{strings.Repeat("a.", 1e5) + "a = 1", 1, "more than 64 deep"},
	} {
		_, errs := Parse([]byte(c.text))
		if len(errs) != 1 || errs[0].Line != c.line || !strings.Contains(errs[0].Message, c.want) {
			t.Errorf("%.40q: got %v, want %q on line %d", c.text, errs, c.want, c.line)
		}
	}
}

func TestTheDecoderIsNotShownKeysThatWouldFillTheMemory(t *testing.T) {
	text := "[" + strings.Repeat("a", 1<<20) + "]\nb = [" + strings.Repeat("{c=1},", 1e5) + "]"
	o := readOutline(text)
	if shown := strings.Count(o.rewrittenText(), "c="); o.fatal == nil ||
		!strings.Contains(o.fatal.Message, "too long") || shown > 2100 {
		t.Errorf("got %v after %d keys", o.fatal, shown)
	}
}

func FuzzWrittenTextReadsBackTheSame(f *testing.F) {
	f.Add(sample)
	f.Add("a = True\n[[b.c]]\nd.e = 1979-05-27\n[b]\nf = [[], {}]")
	f.Fuzz(func(t *testing.T, text string) {
		tree, errs := Parse([]byte(text))
		if len(errs) > 0 {
			return
		}
		written := string(tree.Document())
		if again := string(mustParse(t, written).Document()); again != written {
			t.Errorf("first\n%s\nthen\n%s", written, again)
		}
	})
}
