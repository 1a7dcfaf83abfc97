package tomltree

import "strings"

// scanner finds where keys and values begin and end, and keeps a copy of the
// text in which some are spelt otherwise. It leaves their validity to the decoder.
type scanner struct {
	text string
	// The last token is text[start:end], and it starts on this line.
	start, end int
	line       int32
	// rewritten is text[:copied] as the decoder is to see it.
	rewritten strings.Builder
	copied    int
}

// peek moves past space and comments, and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	s.line += int32(strings.Count(s.text[s.start:s.end], "\n"))
	for comment := false; s.end < len(s.text); s.end++ {
		c := s.text[s.end]
		if c == '\n' {
			s.line++
		}
		comment = c == '#' || comment && c != '\n'
		if !comment && !isSpace(c) {
			s.start = s.end
			return c
		}
	}
	s.start = s.end
	return 0
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }

// accept takes a mark if it comes next.
func (s *scanner) accept(mark string) bool {
	s.peek()
	found := strings.HasPrefix(s.text[s.end:], mark)
	if found {
		s.end += len(mark)
	}
	return found
}

// token takes a string with its quotes, or else all up to a space or one of the marks.
func (s *scanner) token(marks string) string {
	if c := s.peek(); c == '"' || c == '\'' {
		s.end += quotedLength(s.text[s.start:])
		return s.text[s.start:s.end]
	}
	for s.end < len(s.text) && !isSpace(s.text[s.end]) && strings.IndexByte(marks, s.text[s.end]) < 0 {
		s.end++
	}
	return s.text[s.start:s.end]
}

// quotedLength returns the length of the string at the start of text.
func quotedLength(text string) int {
	quote, delimiter := text[:1], text[:1]
	if triple := quote + quote + quote; strings.HasPrefix(text, triple) {
		delimiter = triple
	}
	for i := len(delimiter); i < len(text); i++ {
		if text[i] == '\\' && quote == `"` {
			i++
		} else if strings.HasPrefix(text[i:], delimiter) {
			// A string in triple quotes may end in quotes of its own.
			return len(text) - len(strings.TrimLeft(text[i:], quote))
		}
	}
	return len(text)
}

// respell replaces text[start:end] in the rewritten text.
func (s *scanner) respell(start, end int, spelling string) {
	if spelling != s.text[start:end] {
		s.rewritten.WriteString(s.text[s.copied:start])
		s.rewritten.WriteString(spelling)
		s.copied = end
	}
}

// rewrittenText returns what has been scanned, which is within the limits, and
// enough of the rest for the decoder to say what is wrong there.
func (s *scanner) rewrittenText() string {
	return s.rewritten.String() + s.text[s.copied:min(s.end+reach, len(s.text))]
}
