package textfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"
)

// Decode returns raw as UTF-8 with \n line ends; name is for messages.
//
// It undoes gzip and bzip2. The encoding is the first that applies of: a
// byte-order mark, UTF-16 detected by its zero bytes, the encoding named by the
// user, UTF-8, and what an XML file declares. A legacy code page is never
// guessed: the error is then a [*CodePageError].
func Decode(name string, raw []byte, encoding string) (string, error) {
	raw, err := unpack(name, raw)
	if err != nil {
		return "", err
	}
	from, err := chooseEncoding(raw, encoding)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	if from != nil {
		raw, err = from.NewDecoder().Bytes(raw)
		if err != nil {
			return "", fmt.Errorf("%s: the file cannot be decoded (%w): save it as UTF-8", name, err)
		}
		// Decoders mark what they cannot read with U+FFFD: make that invalid too.
		raw = bytes.ReplaceAll(raw, []byte("\ufffd"), []byte{0xff})
	}
	text := tidy(string(raw))
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", fmt.Errorf("%s: line %d holds a zero byte, so this is not plain text: save it as UTF-8 text",
			name, LineAt(text, at))
	}
	if utf8.ValidString(text) {
		return text, nil
	}
	if line := firstUnreadableLine(text); line > 0 {
		if from == nil {
			return "", &CodePageError{name, line, strings.ToValidUTF8(text, "\ufffd")}
		}
		return "", fmt.Errorf("%s: line %d is not valid in the file's encoding: check `encoding`, or save the file as UTF-8",
			name, line)
	}
	return strings.ToValidUTF8(text, "\ufffd"), nil
}

// LineAt returns the line, from 1, that holds a byte offset of text.
func LineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }

// tidy unifies line ends, and drops byte-order marks (joined files have several)
// and the end-of-file mark of DOS.
func tidy(text string) string {
	text = strings.ReplaceAll(text, "\ufeff", "")
	for _, end := range []string{"\r\r\n", "\r\n", "\r", "\u0085", "\u2028", "\u2029"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	return strings.TrimRight(text, "\x1a")
}

// firstUnreadableLine returns 0 if only comment lines, which cannot change a
// result, are invalid.
func firstUnreadableLine(text string) int {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if !utf8.ValidString(line) && !strings.HasPrefix(strings.TrimSpace(line), "#") {
			return number
		}
	}
	return 0
}

// CodePageError says that a file is in a legacy code page, and none was named.
type CodePageError struct {
	name string
	line int
	// Text has U+FFFD in place of what could not be read. A reader that needs only the ASCII characters can use it.
	Text string
}

func (e *CodePageError) Error() string {
	return fmt.Sprintf(`%s: line %d is not UTF-8: save the file as UTF-8, or name its code page, `+
		`as in encoding = "windows-1252"`, e.name, e.line)
}
