package chart

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// commands are the characters that have a name in TeX's mathematics.
var commands = map[string]rune{
	"alpha": 'α', "beta": 'β', "gamma": 'γ', "delta": 'δ', "epsilon": 'ϵ', "varepsilon": 'ε', "zeta": 'ζ', "eta": 'η',
	"theta": 'θ', "iota": 'ι', "kappa": 'κ', "lambda": 'λ', "mu": 'μ', "nu": 'ν', "xi": 'ξ', "pi": 'π', "rho": 'ρ',
	"sigma": 'σ', "tau": 'τ', "upsilon": 'υ', "phi": 'ϕ', "varphi": 'φ', "chi": 'χ', "psi": 'ψ', "omega": 'ω',
	"Gamma": 'Γ', "Delta": 'Δ', "Theta": 'Θ', "Lambda": 'Λ', "Xi": 'Ξ', "Pi": 'Π', "Sigma": 'Σ', "Upsilon": 'Υ',
	"Phi": 'Φ', "Psi": 'Ψ', "Omega": 'Ω',
	"|": '‖', "leq": '≤', "geq": '≥', "neq": '≠', "approx": '≈', "propto": '∝', "times": '×', "cdot": '·', "pm": '±',
	"infty": '∞', "nabla": '∇', "partial": '∂', "sum": '∑', "ell": 'ℓ', "in": '∈', "to": '→', "ast": '∗', "star": '⋆',
	"langle": '⟨', "rangle": '⟩',
}

// accents are the combining marks that have a name there.
var accents = map[string]rune{"hat": '\u0302', "bar": '\u0304', "tilde": '\u0303'}

var (
	// mathematics also matches the escapes outside it, so that \$ opens none.
	mathematics = regexp.MustCompile(`\\.|\$(?:\\.|[^\\$])*\$`)
	command     = regexp.MustCompile(`\\([a-zA-Z]+ ?|.)`)
	accented    = regexp.MustCompile(`\\\\|\\(hat|bar|tilde)(?:\{([^\\{}])\}| ?([^\\{}$]))?`)
	escaped     = regexp.MustCompile(`\\.`)
	nested      = regexp.MustCompile(`[_^]\{[^}]*[_^]`)
)

// Notation reads a text that a user wrote for a figure. It is [Markup] with
// TeX's names for Greek letters, some symbols and three accents. It returns an error for any other name, and for
// mathematics that would not be shown as intended.
func Notation(s string) (Text, error) {
	var err error
	character := func(written string) string {
		name := strings.TrimSuffix(written[1:], " ")
		if r, known := commands[name]; known {
			return string(r)
		}
		if _, isAccent := accents[name]; !isAccent && !strings.ContainsAny(name, specialInMath) {
			err = fmt.Errorf(`the TeX command %s is not supported: `+
				`type the character itself, or write \$ for a dollar sign and \\ for a backslash`, written)
		}
		return written
	}
	mark := func(written string) string {
		switch m := accented.FindStringSubmatch(written); {
		case m[2]+m[3] != "":
			return m[2] + m[3] + string(accents[m[1]])
		case m[1] != "":
			err = fmt.Errorf(`the accent %s takes one character, as in %[1]s{x}`, written)
		}
		return written
	}
	s = mathematics.ReplaceAllStringFunc(strings.Map(plainSpace, s), func(part string) string {
		if part[0] != '$' {
			return part
		}
		part = accented.ReplaceAllStringFunc(command.ReplaceAllStringFunc(part, character), mark)
		if nested.MatchString(escaped.ReplaceAllString(part, "")) {
			err = errors.New("nested subscripts and superscripts are not supported: write them on one level")
		}
		return part
	})
	return Markup(markup(s)), err
}

func plainSpace(r rune) rune {
	if unicode.IsSpace(r) {
		return ' '
	}
	return r
}

// Join puts a separator between those texts that are not empty.
func Join(texts []Text, separator string) (joined Text) {
	for _, t := range texts {
		if !joined.Empty() && !t.Empty() {
			joined.insert(Literal(separator), baseline)
		}
		joined.insert(t, baseline)
	}
	return joined
}

// Plain returns t for a plain text file: as [Text.String] does if it has any mathematics,
// and otherwise as it is.
func (t Text) Plain() string {
	var b strings.Builder
	for _, c := range t.chars {
		if c.math {
			return t.String()
		}
		b.WriteRune(c.r)
	}
	return b.String()
}

// Unicode returns t as running text. A whole exponent is raised, and any other
// script follows a _ or ^.
func (t Text) Unicode() string {
	const digits = "0123456789−"
	raised := []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
	var b strings.Builder
	for rest := t.chars; len(rest) > 0; {
		var script []rune
		for len(script) < len(rest) && rest[len(script)].level == rest[0].level {
			script = append(script, rest[len(script)].r)
		}
		text, mark := string(script), []string{"_", "", "^"}[rest[0].level-subscript]
		switch {
		case mark == "^" && strings.Trim(text, digits) == "":
			text = strings.Map(func(r rune) rune { return raised[strings.IndexRune(digits, r)] }, text)
		case mark != "" && len(script) > 1:
			text = mark + "(" + text + ")"
		default:
			text = mark + text
		}
		b.WriteString(text)
		rest = rest[len(script):]
	}
	return b.String()
}
