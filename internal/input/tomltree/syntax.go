package tomltree

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// commonMistakes are common ways to mistype a line, each with advice on how to fix it.
var commonMistakes = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{regexp.MustCompile(`[“”‘’]`), `use straight quotes, "like these"`},
	{regexp.MustCompile(`"[^"]*\\`), `write a path with / or in single quotes, since \ starts an escape`},
	{regexp.MustCompile(`^[^=\[{]*=\s*[-+]?\d+,\d`), "write a decimal point, as in 0.5, and no thousands separator"},
	{regexp.MustCompile(`[=,\[]\s*[-+]?(\.\d|\d+\.(\D|$))`), "put a digit on both sides of the point, as in 0.5"},
	{regexp.MustCompile(`=\s*[\d.]+\s*%`), "write a fraction, as in 0.1 for 10%"},
	{regexp.MustCompile(`^[^=]*=\s*[\pL./]`), quoteText},
	{regexp.MustCompile(`^\s*[\w.]+\s*:`), "write key = value"},
}

const quoteText = `put text in quotes, as in kind = "ring"`

const generalAdvice = "check the quotes, commas and brackets here and on the lines before"

// reach is how many bytes to either side of an error are looked at.
const reach = 200

// syntaxError describes the error that the decoder found in the rewritten text. That text has the same line numbers
// as the typed text, and nearly the same columns.
func syntaxError(typed, rewritten string, e toml.ParseError) LineError {
	// The decoder's own line is one off at the end of a line, so go by its offset.
	offset := e.Position.Start + e.Position.Len - 1
	if strings.Contains(e.Message, "control characters") || strings.Contains(e.Message, "UTF-8 byte") {
		offset++ // it stops short of such a byte
	}
	before := rewritten[:max(0, min(offset, len(strings.TrimRight(rewritten, " \t\r\n"))))]
	number, column := strings.Count(before, "\n")+1, len(before)-strings.LastIndexByte(before, '\n')
	if digits, _, found := strings.Cut(e.Message, " is out of range"); found {
		return LineError{number, fmt.Sprintf("%s is too large a number: the largest is about 1.8e308", Shorten(digits))}
	}
	line := excerpt(typed, number, column)
	advice := generalAdvice
	for _, mistake := range commonMistakes {
		if mistake.pattern.MatchString(line) {
			advice = mistake.advice
			break
		}
	}
	if advice == generalAdvice || advice == quoteText {
		advice = cmp.Or(quoteAdvice(line), advice)
	}
	return LineError{
		number, fmt.Sprintf("`%s` is not valid TOML (%s): %s", Shorten(line), shorten(e.Message, reach), advice),
	}
}

var (
	stringOrComment = regexp.MustCompile(`"[^"]*"|'[^']*'|#.*`)
	// bareWord matches a word where a value belongs: after a key, or in a list after one.
	bareWord = regexp.MustCompile(`([\w.]+)\s*=\s*(\[[^\[\]{}=]*?)??(\pL[\pL\d_./-]*)\s*([,\]}]|$)`)
)

// quoteAdvice shows the first word of a line that lacks its quotes, or returns "".
func quoteAdvice(line string) string {
	for _, match := range bareWord.FindAllStringSubmatch(stringOrComment.ReplaceAllString(line, `""`), -1) {
		key, list, word := match[1], match[2], match[3]
		switch {
		case slices.Contains([]string{"true", "false", "inf", "nan"}, strings.ToLower(word)):
		case list == "":
			return fmt.Sprintf("put text in quotes, as in %s = %q", key, word)
		case strings.ContainsAny(list[len(list)-1:], "[, "): // and not the e of 1e3
			return fmt.Sprintf("put each text in quotes, as in %q", word)
		}
	}
	return ""
}

// excerpt returns a line, or the part around a column if it is very long.
func excerpt(text string, number, column int) string {
	for range number - 1 {
		_, text, _ = strings.Cut(text, "\n")
	}
	line, _, _ := strings.Cut(text, "\n")
	column = min(column, len(line))
	return strings.TrimSpace(line[max(column-reach, 0):min(column+reach, len(line))])
}
