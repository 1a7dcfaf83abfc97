package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// unknownKey returns the error message for a name that is not among k's members.
func (k *key) unknownKey(name string) string {
	names := names(k.members)
	best, near := nearest(name, names)
	switch home := homeOf(name); {
	case home != "" && near:
		return fmt.Sprintf("this key is unknown here: it belongs %s, or did you mean %s?", home, best)
	case home != "":
		return "this key is unknown here: it belongs " + home
	case near:
		return fmt.Sprintf("this key is unknown: did you mean %s?", best)
	}
	return "this key is unknown: the keys here are " + strings.Join(names, ", ")
}

// homeOf says where a key belongs, if it is a top-level key or a key of exactly one top-level table.
func homeOf(name string) string {
	if k := schema.member(name); k != nil && k.members == nil && name != "name" {
		return "at the top, above the first [table]"
	}
	var homes []string
	for _, table := range schema.members {
		if table.member(name) != nil {
			homes = append(homes, "under ["+table.name+"]")
		}
	}
	// Nested tables have these keys too, so their place is ambiguous.
	common := slices.Concat([]string{"name", "kind", "nodes", "file", "encoding"}, names(layoutKeys))
	if len(homes) != 1 || slices.Contains(common, name) {
		return ""
	}
	return homes[0]
}

// nearest returns the name that is most similar to a word, and whether it is similar enough to suggest.
func nearest(word string, names []string) (best string, near bool) {
	const longest = 64
	word = word[:min(len(word), longest)]
	distance := func(name string) int {
		if len(word) >= 3 && overlap(word, name) {
			return min(editDistance(word, name), 2)
		}
		return editDistance(word, name)
	}
	best = slices.MinFunc(names, func(a, b string) int { return cmp.Compare(distance(a), distance(b)) })
	// Short words are often within two edits of each other, so allow only one.
	if min(len(word), len(best)) < 5 && !overlap(word, best) {
		return best, distance(best) <= 1
	}
	return best, distance(best) <= max(2, len(word)/3)
}

// overlap reports whether one string contains the other, as with an abbreviation.
func overlap(a, b string) bool { return strings.Contains(a, b) || strings.Contains(b, a) }

// editDistance returns the optimal string alignment distance: the number of insertions, deletions, substitutions and
// swaps of adjacent bytes that turn a into b.
func editDistance(a, b string) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, last, row = last, row, older
		row[0] = i + 1
		for j := range len(b) {
			row[j+1] = min(last[j+1], row[j], last[j]) + 1
			if a[i] == b[j] {
				row[j+1] = min(row[j+1], last[j])
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
