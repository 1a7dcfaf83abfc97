package plots

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dyksim/dyksim/internal/input/tomltree"
)

func words(key string) string { return tomltree.Words(key) }

func capitalized(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// shortKey drops the table from a dotted key, unless another of keys would then
// read the same.
func shortKey(key string, keys []string) string {
	tail := func(key string) string { return key[strings.Index(key, ".")+1:] }
	if slices.ContainsFunc(keys, func(other string) bool { return other != key && tail(other) == tail(key) }) {
		return words(key)
	}
	return words(tail(key))
}

// setting writes "loss = 0.1", or just the value where it speaks for itself,
// as a protocol's name does.
func setting(key string, keys []string, v *tomltree.Value, text string) string {
	if v.Is(tomltree.String) && text != "auto" && !strings.HasSuffix(key, ".file") && key != "seed" ||
		key == "algorithm" || key == "graph" {
		return text
	}
	return shortKey(key, keys) + " = " + text
}
