package table

import (
	"errors"
	"regexp"
	"strings"
)

// This file turns the tables of Markdown and ARFF into plain rows. Each line keeps its number, for the messages.

// ruleCell is a cell of the rule below a Markdown header. One dash without a colon may be a missing value instead.
const ruleCell = `[ \t]*(:-+:?|-+:|--+)[ \t]*`

var (
	markdownFence    = regexp.MustCompile("(?m)^[ \t]*(```|~~~)[`~]*[ \t]*\\w*[ \t]*$")
	markdownRule     = regexp.MustCompile(`(?m)^[ \t]*\|?(` + ruleCell + `\|)+(` + ruleCell + `)?[ \t]*$`)
	markdownEmphasis = regexp.MustCompile("\\*\\*([^*|\n]+)\\*\\*|\\b__([^|\n]+)__\\b|`([^`|\n]+)`")

	arffStart     = regexp.MustCompile(`(?i)^(\s|%.*\n)*@relation\b`)
	arffAttribute = regexp.MustCompile(`(?i)^@attribute\s+(?:'([^']*)'|"([^"]*)"|([^\s{]+))`)
	arffComment   = regexp.MustCompile(`^((?:[^'"%]|'[^']*'|"[^"]*")*)%.*`)
	singleQuoted  = regexp.MustCompile(`'([^'"]*)'`)

	numericLine    = regexp.MustCompile(`(?m)^[ \t]*[-+.]?\d`)
	percentComment = regexp.MustCompile(`(?m)^[ \t]*%([% \t].*)?$`)
)

// WithoutMarkdown blanks the fences around a table and the rule below its header, and removes emphasis from its cells.
func WithoutMarkdown(text string) string {
	if strings.Contains(text, "```") || strings.Contains(text, "~~~") {
		text = markdownFence.ReplaceAllString(text, "")
	}
	// Every ruleCell holds one of these pairs. Looking for them first spares a plain table the slow pattern.
	hasDashes := strings.Contains(text, "--") || strings.Contains(text, ":-") || strings.Contains(text, "-:")
	if hasDashes && strings.Contains(text, "|") && markdownRule.MatchString(text) {
		text = markdownEmphasis.ReplaceAllString(markdownRule.ReplaceAllString(text, ""), "$1$2$3")
	}
	return text
}

func plainRows(text string) (string, error) {
	if arffStart.MatchString(text[:min(len(text), 1<<20)]) {
		return arffRows(text)
	}
	text = WithoutMarkdown(text)
	if !strings.Contains(text, "%") {
		return text, nil
	}
	// Above the numbers, a line that starts with % may be a header, as in "% fat,weight".
	if first := numericLine.FindStringIndex(text); first != nil {
		text = text[:first[0]] + percentComment.ReplaceAllString(text[first[0]:], "")
	}
	return text, nil
}

// arffRows puts the names of the attributes into a comment above the rows, which is where NumPy writes a header.
func arffRows(text string) (string, error) {
	var rows strings.Builder
	var names []string
	for line := range strings.Lines(text) {
		if strings.Contains(line, "%") {
			line = arffComment.ReplaceAllString(line, "$1")
		}
		line = strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(line, "{"):
			return "", errors.New("the file is sparse ARFF, which is not a supported format: export it as LIBSVM or CSV")
		case !strings.HasPrefix(line, "@") && strings.HasSuffix(line, "}"):
			return "", errors.New("the rows of this ARFF file have weights, which are not supported: " +
				"remove the braces at the end of each row, and what they hold")
		case !strings.HasPrefix(line, "@"):
			rows.WriteString(singleQuoted.ReplaceAllString(line, `"$1"`))
		case strings.HasPrefix(strings.ToLower(line), "@data"):
			rows.WriteString("#" + strings.Join(names, ","))
		default:
			if name := arffAttribute.FindStringSubmatch(line); name != nil {
				names = append(names, `"`+strings.ReplaceAll(strings.Join(name[1:], ""), `"`, `""`)+`"`)
			}
		}
		rows.WriteByte('\n')
	}
	return rows.String(), nil
}
