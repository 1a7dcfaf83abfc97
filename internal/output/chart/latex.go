package chart

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// texSymbols holds what TeX has only in mathematics, or in its text fonts only
// as bitmaps.
var texSymbols = sync.OnceValue(func() map[rune]string {
	symbols := map[rune]string{
		'−': "-", '<': "<", '>': ">", '|': "|", '$': `\$`, '\\': `\backslash `, '{': `\{`,
		'}': `\}`, '~': `{\sim}`, 'µ': `\mu `, '…': `\ldots `,
		'°': `{}^\circ `, '²': `{}^2`, '³': `{}^3`, '½': `\frac12`,
	}
	for name, r := range commands {
		symbols[r] = `\` + name + " "
	}
	return symbols
})

// texLetters holds the characters of text that TeX would take for something else.
var texLetters = map[rune]string{
	'#': `\#`, '%': `\%`, '&': `\&`, '_': `\_`, '^': `\^{}`, '"': "{''}", '`': "{`}",
	'\'': "{'}", '-': "{-}", '[': "{[}", '*': "{*}",
	'–': "{--}", '—': "{---}", '‘': "{`}", '’': "{'}", '“': "{``}", '”': "{''}",
	'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`, 'ø': `\o{}`,
	'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
}

var texAccents = map[rune]string{
	'\u0300': "`", '\u0301': "'", '\u0302': "^", '\u0303': "~", '\u0304': "=", '\u0306': "u", '\u0307': ".",
	'\u0308': `"`, '\u030a': "r", '\u030b': "H", '\u030c': "v", '\u0327': "c",
}

// TeX returns t as source for LaTeX with no packages. It is all ASCII, and no
// character of t can act as a command.
func (t Text) TeX() string {
	var b strings.Builder
	var prev char
	scripts := 0 // on the latest base
	for rest := t.chars; len(rest) > 0; {
		cluster := []rune{rest[0].r}
		for len(cluster) < len(rest) && unicode.Is(unicode.Mn, rest[len(cluster)].r) {
			cluster = append(cluster, rest[len(cluster)].r)
		}
		c := rest[0]
		b.WriteString(prev.closing(c))
		switch {
		case c.level == baseline:
			scripts = 0
		case c.level == prev.level:
		case scripts == 2: // TeX allows two scripts on a base, so the third gets an empty one
			b.WriteString("{}")
			scripts = 1
		default:
			scripts++
		}
		b.WriteString(c.opening(prev) + texOf(cluster, c.math))
		prev, rest = c, rest[len(cluster):]
	}
	return b.String() + prev.closing(char{})
}

// texOf writes a character with its accents.
func texOf(cluster []rune, math bool) string {
	if _, isSymbol := texSymbols()[cluster[0]]; !isSymbol {
		cluster = []rune(norm.NFD.String(string(cluster)))
	}
	source, inMath := texOfBase(cluster[0], math)
	within := func(wantMath bool) string {
		switch {
		case wantMath == inMath:
			return source
		case wantMath:
			return `\mbox{` + source + `}`
		}
		return `\ensuremath{` + source + `}`
	}
	for _, mark := range cluster[1:] {
		if name := accentName(mark); name != "" && inMath {
			source = `\` + name + `{` + source + `}`
		} else if name, known := texAccents[mark]; known {
			source, inMath = `\`+name+`{`+within(false)+`}`, false
		} else {
			source, inMath = within(false)+spelt(mark), false
		}
	}
	return within(math)
}

func texOfBase(r rune, math bool) (source string, inMath bool) {
	if symbol, known := texSymbols()[r]; known {
		return symbol, true
	}
	if letter, known := texLetters[r]; known {
		return letter, math && strings.ContainsRune("#%&'[*", r)
	}
	if r < ' ' || r > '~' {
		return spelt(r), false
	}
	return string(r), math
}

func spelt(r rune) string { return fmt.Sprintf("{[%U]}", r) }

func accentName(mark rune) string {
	for name, r := range accents {
		if r == mark {
			return name
		}
	}
	return ""
}
