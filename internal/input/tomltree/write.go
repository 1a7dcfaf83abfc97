package tomltree

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"
)

const lineWidth = 100

// Document returns a table as a TOML file. Numbers are exact, and equal numbers
// are written alike.
func (v *Value) Document() []byte {
	w := newWriter()
	w.table(v, "")
	return bytes.TrimLeft(w.Bytes(), "\n")
}

// Inline returns v on one line, as it may stand to the right of an equals sign.
func (v *Value) Inline() string { return newWriter().text(v, math.MaxInt) }

// Brief returns the start of v's text, for a message.
func (v *Value) Brief() string { return Shorten(newWriter().text(v, lineWidth)) }

// Shorten makes a user's text fit to be part of a one-line message.
func Shorten(text string) string { return shorten(text, 60) }

func shorten(text string, most int) string {
	count := 0
	for i := range text {
		count++
		if count > most {
			return printable(text[:i]) + "…"
		}
	}
	return printable(text)
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// QuoteKey returns a key as TOML spells it, shortened for a message.
func QuoteKey(key string) string { return Shorten(spellKey(key)) }

// writer lays out a tree, and has the encoder spell its keys and scalars.
//
// The hash of this text names a sweep's runs, so no byte of it may change. The
// encoder's own layout would: it sorts keys, never wraps a list, and decides for
// itself which tables are inline.
type writer struct {
	bytes.Buffer
	encoder *toml.Encoder
}

func newWriter() *writer {
	w := &writer{}
	w.encoder = toml.NewEncoder(&w.Buffer)
	return w
}

func (v *Value) underHeader() bool {
	if v.Kind == Array {
		return v.Block && len(v.Items) > 0 &&
			!slices.ContainsFunc(v.Items, func(item *Value) bool { return item.Kind != Table })
	}
	return v.Block
}

func (w *writer) table(table *Value, prefix string) {
	for _, member := range table.Items {
		if !member.underHeader() {
			w.WriteString(spellKey(member.Key) + " = ")
			w.wrapped(member)
			w.WriteByte('\n')
		}
	}
	for _, member := range table.Items {
		if !member.underHeader() {
			continue
		}
		path := prefix + spellKey(member.Key)
		if member.Kind == Table {
			fmt.Fprintf(w, "\n[%s]\n", path)
			w.table(member, path+".")
			continue
		}
		for _, entry := range member.Items {
			fmt.Fprintf(w, "\n[[%s]]\n", path)
			w.table(entry, path+".")
		}
	}
}

// wrapped breaks a long list into lines.
func (w *writer) wrapped(v *Value) {
	if v.Kind != Array || len(w.text(v, lineWidth)) < lineWidth-20 {
		w.inline(v, math.MaxInt)
		return
	}
	w.WriteByte('[')
	column := lineWidth
	for _, item := range v.Items {
		text := w.text(item, math.MaxInt)
		if ownLine := item.Kind == Table || len(item.Items) > 2; ownLine || column+len(text)+2 > lineWidth {
			w.WriteString("\n ")
			column = 1
		}
		w.WriteString(" " + text + ",")
		column += len(text) + 2
	}
	w.WriteString("\n]")
}

// text returns v inline, cut somewhere past limit bytes, and leaves nothing written.
func (w *writer) text(v *Value, limit int) string {
	start := w.Len()
	w.inline(v, start+min(limit, math.MaxInt-start))
	return w.takeBack(start)
}

func (w *writer) takeBack(start int) string {
	text := string(w.Bytes()[start:])
	w.Truncate(start)
	return text
}

// inline gives up once more than limit bytes are written.
func (w *writer) inline(v *Value, limit int) {
	opening, closing := "[", "]"
	switch {
	case v.Kind == Table && len(v.Items) == 0:
		opening, closing = "{", "}"
	case v.Kind == Table:
		opening, closing = "{ ", " }"
	case v.Kind != Array:
		w.scalar(v)
		return
	}
	w.WriteString(opening)
	for i, item := range v.Items {
		if w.Len() > limit {
			break
		}
		if i > 0 {
			w.WriteString(", ")
		}
		if v.Kind == Table {
			w.WriteString(spellKey(item.Key) + " = ")
		}
		w.inline(item, limit)
	}
	w.WriteString(closing)
}

// scalar ignores the encoder's errors, of which these types and a buffer give none.
func (w *writer) scalar(v *Value) {
	start := w.Len()
	x, _ := v.Number()
	n, whole := v.Whole()
	switch {
	case v.Kind == String:
		_ = w.encoder.Encode(validUTF8(v.Text))
		w.WriteString(escapes.Replace(w.takeBack(start)))
	case v.Kind == Bool:
		_ = w.encoder.Encode(v.True())
	case whole && !(x == 0 && math.Signbit(x)):
		_ = w.encoder.Encode(n)
	default:
		_ = w.encoder.Encode(x)
		w.WriteString(strings.Replace(w.takeBack(start), "e-0", "e-", 1))
	}
}

func spellKey(key string) string { return escapes.Replace(toml.Key{validUTF8(key)}.String()) }

func validUTF8(s string) string { return string([]rune(s)) }

// escapes respells as \uXXXX what the encoder writes for an invisible character
// other than a newline.
var escapes = func() *strings.Replacer {
	invisible := []rune{'\u2028', '\u2029', '\ufeff'}
	for r := range rune(unicode.MaxLatin1) {
		if unicode.IsControl(r) && r != '\n' {
			invisible = append(invisible, r)
		}
	}
	pairs := []string{`\\`, `\\`} // what follows an escaped backslash is no escape
	for _, r := range invisible {
		pairs = append(pairs, strings.Trim(toml.Key{string(r)}.String(), `"`), fmt.Sprintf(`\u%04X`, r))
	}
	return strings.NewReplacer(pairs...)
}()
