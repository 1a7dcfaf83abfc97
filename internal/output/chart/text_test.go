package chart

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMarkupSetsScriptsAndLiteralTextHasNone(t *testing.T) {
	const raw = "$a_b^{c}$ %s"
	for _, c := range []struct {
		text    Text
		want    string
		scripts int
	}{
		{Markup("$F_{n,w}$ - $x^2 - 1$"), "$F_{n,w}$ - $x^{2} − 1$", 4},
		{Markup("10$^{%s}$ {a}_b 5%", Literal("8")), "10$^{8}$ {a}_b 5%", 1},
		{Markup(`$a\_b$ in $`), `$a\_b$ in \$`, 0},
		{Literal(raw), `\$a_b^{c}\$ %s`, 0},
		{Markup("<%s>", Literal(raw)), `<\$a_b^{c}\$ %s>`, 0},
	} {
		scripts := len(slices.DeleteFunc(slices.Clone(c.text.chars), func(c char) bool { return c.level == baseline }))
		if got := c.text.String(); got != c.want || scripts != c.scripts {
			t.Errorf("got %q with %d script characters, want %q with %d", got, scripts, c.want, c.scripts)
		}
	}
}

func TestScriptsAreSmallerAndOffTheBaseline(t *testing.T) {
	line, _ := Markup("$x_i^2$").typeset()
	base, sub, sup := line[0], line[1], line[2]
	if !(sub.at.Y < base.at.Y && base.at.Y < sup.at.Y && sub.scale < base.scale &&
		sup.scale < base.scale && sub.at.X == sup.at.X) {
		t.Errorf("base at %v, subscript at %v, superscript at %v", base.at, sub.at, sup.at)
	}
}

func TestEveryCharacterLeavesInkOrIsSpeltOut(t *testing.T) {
	for _, r := range "⁻⁰ₙ∈‖∗∝∞≤−×αΣΔéж…" {
		if g := glyphOf(char{r: r}); g == nil || len(g.outline) == 0 {
			t.Errorf("%c has no outline", r)
		}
	}
	if got, want := (Text{Literal("a中\x00\u202e").showable()}).String(), "a[U+4E2D][U+0000][U+202E]"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNumbersReadAsInAPaper(t *testing.T) {
	for want, v := range map[string]float64{
		"0": math.Copysign(0, -1), "−1.23": -1.234, "12300": 12345, "10$^{−8}$": 1e-8,
		"2.5×10$^{7}$": 2.5e7, "10$^{7}$": 9.999e6, "−∞": math.Inf(-1), "∞": math.Inf(1),
	} {
		if got := Number(v, 3).String(); got != want {
			t.Errorf("Number(%v) = %q, want %q", v, got, want)
		}
	}
}

func TestWrappingKeepsWordsWholeAndMarksACut(t *testing.T) {
	text := Literal("alpha beta gamma delta")
	width := Literal("gamma delta").width(tickSize)
	if p := text.wrap(tickSize, width, 3); len(p.lines) != 2 || p.lines[1].String() != "gamma delta" || p.broken {
		t.Errorf("got %v", p)
	}
	if p := text.wrap(tickSize, width, 1); !p.broken || p.width() > width ||
		p.lines[0].chars[len(p.lines[0].chars)-1].r != '…' {
		t.Errorf("got %v", p)
	}
}

func TestATextSurvivesThePlotsNotation(t *testing.T) {
	r, alphabet := rand.New(rand.NewPCG(3, 4)), []rune(`ab1 -*$\_^{}%s`)
	random := func() string {
		s := make([]rune, r.IntN(12))
		for i := range s {
			s[i] = alphabet[r.IntN(len(alphabet))]
		}
		return string(s)
	}
	for range 5000 {
		text := Markup("%s$x_i^{n+1}$%s", Literal(random()), Literal(random()))
		if back := Markup(markup(text.String())); !slices.Equal(back.chars, text.chars) {
			t.Fatalf("%q comes back as %q", text, back)
		}
	}
}

func TestAUsersNotationAndItsTeX(t *testing.T) {
	for _, c := range []struct{ written, text, tex string }{
		{`$\alpha_k = 2\rho^{-1}$`, `$α_{k} = 2ρ^{−1}$`, `$\alpha _{k} = 2\rho ^{-1}$`},
		{`$\|\hat{x}\|$`, "$‖x\u0302‖$", `$\| \hat{x}\| $`},
		{`$\bar{\theta}$`, "$θ\u0304$", `$\bar{\theta }$`},
		{`$\hat\rho_{a\_b}$`, "$ρ\u0302_{a\\_b}$", `$\hat{\rho }_{a\mbox{\_}b}$`},
		{`50% of a_b & #1`, `50% of a_b & #1`, `50\% of a\_b \& \#1`},
		{`\input{x} for \$5 or \$6`, `\\input{x} for \$5 or \$6`,
			`\ensuremath{\backslash }input\ensuremath{\{}x\ensuremath{\}} for \ensuremath{\$}5 or \ensuremath{\$}6`},
		{`$\\alpha$`, `$\\alpha$`, `$\backslash alpha$`},
		{`Erdős λ 中`, `Erdős λ 中`, `Erd\H{o}s \ensuremath{\lambda } {[U+4E2D]}`},
		{`$x_a^b_c$`, `$x_{a}^{b}_{c}$`, `$x_{a}^{b}{}_{c}$`},
	} {
		text, err := Notation(c.written)
		if err != nil || text.String() != c.text || text.TeX() != c.tex {
			t.Errorf("%s is %s, and in TeX %s: %v", c.written, text, text.TeX(), err)
		}
	}
	for _, written := range []string{`$\frac{1}{2}$`, `$\hat{xy}$`, `$x_{i_j}$`, `$e^{-x^2}$`, `$a\ b$`} {
		if text, err := Notation(written); err == nil {
			t.Errorf("%s is taken for %s", written, text)
		}
	}
	for name, r := range commands {
		if glyphOf(char{r: r, math: true}) == nil {
			t.Errorf("no font has %s", name)
		}
	}
}
