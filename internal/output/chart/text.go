package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dyksim/dyksim/internal/wording"
)

// Text is a label. The zero value is empty.
type Text struct{ chars []char }

type char struct {
	r     rune
	math  bool // it stands between dollar signs
	level level
}

// italic follows TeX, which leaves Greek capitals upright.
func (c char) italic() bool {
	return c.math && unicode.IsLetter(c.r) && !(unicode.IsUpper(c.r) && unicode.Is(unicode.Greek, c.r))
}

// level is where a character sits against the baseline.
type level int8

const (
	subscript level = iota - 1
	baseline
	superscript
)

// markup is unexported so that other packages can pass only constants for it:
// a user's text cannot be read as markup by mistake.
type markup string

// Literal returns a text that shows s as it is. Use it for whatever a user wrote.
func Literal(s string) Text {
	var t Text
	for _, r := range s {
		t.chars = append(t.chars, char{r: plainSpace(r)})
	}
	return t
}

// Markup sets a constant in a small part of TeX's notation. Between dollar
// signs letters are italic, - is a minus, and _ and ^ lower and raise the next
// character or {group}. A backslash makes a plain character of any of \$_^{}.
// Each %s stands for the next of args:
//
//	Markup("dual value $F_{n,w}$")
//	Markup("$‖x − x^*‖$, %s", Literal(name))
func Markup(m markup, args ...Text) Text {
	var (
		t               Text
		at              level
		inMath, inGroup bool
	)
	src := []rune(m)
	for i := 0; i < len(src); i++ {
		switch r, rest := src[i], src[i+1:]; {
		case r == '$' && (inMath || slices.Contains(rest, '$')):
			inMath, inGroup = !inMath, false
		case r == '_' && inMath:
			at = subscript
			continue
		case r == '^' && inMath:
			at = superscript
			continue
		case r == '{' && at != baseline && !inGroup:
			inGroup = true
		case r == '}' && inGroup:
			inGroup = false
		case r == '%' && len(args) > 0 && len(rest) > 0 && rest[0] == 's':
			t.insert(args[0], at)
			args = args[1:]
			i++
		case r == '\\' && len(rest) > 0 && strings.ContainsRune(specialInMath, rest[0]):
			t.chars = append(t.chars, char{rest[0], inMath, at})
			i++
		case r == '-' && inMath:
			t.chars = append(t.chars, char{'−', inMath, at})
		case r == '*' && at == superscript:
			t.chars = append(t.chars, char{'∗', inMath, at})
		default:
			t.chars = append(t.chars, char{r, inMath, at})
		}
		if !inGroup {
			at = baseline
		}
	}
	return t
}

const special, specialInMath = `\$`, `\$_^{}`

func (t *Text) insert(arg Text, at level) {
	for _, c := range arg.chars {
		if at != baseline {
			c.math, c.level = true, at
		}
		t.chars = append(t.chars, c)
	}
}

// Number writes v to the given number of significant digits, with a true minus
// sign and, when it is very large or small, a power of ten.
func Number(v float64, digits int) Text {
	switch {
	case math.IsNaN(v):
		return Literal("?")
	case math.IsInf(v, 0):
		return signed(strings.NewReplacer("+", "", "Inf", "∞").Replace(strconv.FormatFloat(v, 'g', 1, 64)))
	case needsPower(v):
		return scientific(v, digits)
	}
	return signed(strconv.FormatFloat(wording.Rounded(v, digits)+0, 'f', -1, 64))
}

func needsPower(v float64) bool {
	return v != 0 && finite(v) && (math.Abs(v) < 1e-3 || math.Abs(v) >= 1e6)
}

// NumbersLike returns a [Number] for values that are read together: if any of
// them needs a power of ten, all get one.
func NumbersLike(values []float64, digits int) func(float64) Text {
	powers := slices.ContainsFunc(values, needsPower)
	return func(v float64) Text {
		if powers && v != 0 && finite(v) {
			return scientific(v, digits)
		}
		return Number(v, digits)
	}
}

func scientific(v float64, digits int) Text {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	power, _ := strconv.Atoi(exponent)
	if mantissa == "1" {
		return powerOfTen(power)
	}
	return Markup("%s×%s", signed(mantissa), powerOfTen(power))
}

func powerOfTen(power int) Text { return Markup("10$^{%s}$", signed(strconv.Itoa(power))) }

func signed(number string) Text { return Literal(strings.Replace(number, "-", "−", 1)) }

// Empty reports whether t has no characters.
func (t Text) Empty() bool { return len(t.chars) == 0 }

// String returns t in the notation of [Markup], which is how a plot holds it.
func (t Text) String() string {
	var b strings.Builder
	var prev char
	for _, c := range t.chars {
		b.WriteString(prev.closing(c) + c.opening(prev))
		prev = c
		if strings.ContainsRune(special, c.r) || c.math && strings.ContainsRune(specialInMath, c.r) {
			b.WriteByte('\\')
		}
		b.WriteRune(c.r)
	}
	return b.String() + prev.closing(char{})
}

// closing returns the markup that ends c's script, and enters or leaves mathematics, as the next character requires.
func (c char) closing(next char) (markup string) {
	if c.level != next.level && c.level != baseline {
		markup = "}"
	}
	if c.math != next.math {
		markup += "$"
	}
	return markup
}

// opening returns the markup that starts c's script, unless the previous character is already in it.
func (c char) opening(prev char) string {
	if c.level == prev.level {
		return ""
	}
	return []string{"_{", "", "^{"}[c.level-subscript]
}
