package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dyksim/dyksim/internal/input/limits"
)

// Record is one row of cells, without their quotes and surrounding spaces.
type Record struct {
	Line   int
	Cells  []string
	Quoted bool   // whether the first cell was in quotes
	quotes uint64 // a bit for each of the first cells that was in quotes
}

// IsQuoted reports whether one of the first 64 cells was in quotes.
func (r Record) IsQuoted(column int) bool { return r.quotes>>column&1 == 1 }

// Scanner splits text into records, passing over empty rows and # comments.
// Unlike encoding/csv it splits on runs of spaces too, and takes spaces around
// quotes. A copy of a Scanner resumes from the same place.
type Scanner struct {
	rest      string
	line      int
	separator byte
	comment   string // the last comment passed over
	err       error
}

// NewScanner returns a scanner at the start of text.
func NewScanner(text string, separator byte) Scanner {
	return Scanner{rest: text, line: 1, separator: separator}
}

// Err returns what stopped the scan before the end of the text, if anything.
func (s *Scanner) Err() error { return s.err }

// spreadsheetError matches the cells that start with # but are no comment.
var spreadsheetError = regexp.MustCompile(`^#(N/A|NV\b|DIV/0!|[A-Z]+[!?])`)

// Next reads a record into r, reusing its cells, and reports whether there was one.
func (s *Scanner) Next(r *Record) bool {
	for s.rest != "" && s.err == nil {
		s.skipPadding()
		if strings.HasPrefix(s.rest, "#") && !spreadsheetError.MatchString(s.rest) {
			s.comment, s.rest, _ = strings.Cut(s.rest[1:], "\n")
			s.line++
			continue
		}
		s.split(r)
		if s.err == nil && slices.ContainsFunc(r.Cells, isFilled) {
			return true
		}
	}
	return false
}

func isFilled(cell string) bool { return cell != "" }

func (s *Scanner) split(r *Record) {
	*r = Record{Line: s.line, Cells: r.Cells[:0], Quoted: strings.HasPrefix(s.rest, `"`)}
	for s.err == nil {
		if strings.HasPrefix(s.rest, `"`) {
			r.quotes |= 1 << len(r.Cells)
		}
		r.Cells = append(r.Cells, s.cell())
		s.skipPadding()
		switch {
		case s.rest == "":
			return
		case s.rest[0] == '\n':
			s.rest = s.rest[1:]
			s.line++
			return
		case len(r.Cells) > limits.Dim:
			s.err = fmt.Errorf("line %d has more than the limit of %d cells: check the file's line endings", r.Line, limits.Dim)
		case s.separator != Spaces:
			s.rest = s.rest[1:]
			s.skipPadding()
		}
	}
}

func (s *Scanner) skipPadding() {
	if s.rest != "" && s.rest[0] > ' ' && s.rest[0] < utf8.RuneSelf {
		return
	}
	s.rest = strings.TrimLeftFunc(s.rest, func(c rune) bool {
		return isPadding(c) && c != '\n' && (c != '\t' || s.separator != '\t')
	})
}

// isPadding takes in the zero-width space, which comes with text from the web.
func isPadding(c rune) bool { return unicode.IsSpace(c) || c == '\u200b' }

// cell reads up to the next separator or line end.
func (s *Scanner) cell() string {
	if strings.HasPrefix(s.rest, `"`) {
		return s.quotedCell()
	}
	end := 0
	for end < len(s.rest) && !s.endsCell(s.rest[end]) {
		end++
	}
	cell := s.rest[:end]
	s.rest = s.rest[end:]
	return strings.TrimRightFunc(cell, isPadding)
}

func (s *Scanner) endsCell(b byte) bool {
	return b == s.separator || b == '\n' || b == '\t' && s.separator == Spaces
}

// quotedCell reads a cell in quotes, within which "" stands for a quote.
func (s *Scanner) quotedCell() string {
	end := 1
	for {
		next := strings.IndexByte(s.rest[end:], '"')
		if next < 0 {
			s.err = fmt.Errorf("line %d opens a quote that is never closed: close or remove it", s.line)
			return ""
		}
		end += next + 1
		if !strings.HasPrefix(s.rest[end:], `"`) {
			break
		}
		end++
	}
	cell, opened := s.rest[1:end-1], s.line
	s.rest = s.rest[end:]
	s.line += strings.Count(cell, "\n")
	if s.separator != Spaces {
		s.skipPadding()
	}
	if s.rest != "" && !s.endsCell(s.rest[0]) {
		s.err = fmt.Errorf("line %d has text after a closing quote: put the whole cell in quotes", opened)
	}
	return strings.TrimFunc(strings.ReplaceAll(cell, `""`, `"`), isPadding)
}
