// Package wording writes counts, lists and shell commands for use in messages.
package wording

import (
	"strconv"
	"strings"
)

// Counted writes "1 row" or "2 rows".
func Counted(n int, noun string) string { return strconv.Itoa(n) + " " + plural(noun, n) }

// Named writes "node 3" or "nodes 3, 4", with the numbers as in Some.
func Named(noun string, numbers []int) string {
	return plural(noun, len(numbers)) + " " + Some(numbers)
}

// Some writes the first few numbers of a list that may be very long, and counts the rest.
func Some(numbers []int) string {
	const few = 8
	words := make([]string, min(len(numbers), few))
	for i := range words {
		words[i] = strconv.Itoa(numbers[i])
	}
	text := strings.Join(words, ", ")
	if more := len(numbers) - few; more > 0 {
		text += " and " + strconv.Itoa(more) + " more"
	}
	return text
}

func plural(noun string, n int) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// LinkSign returns the symbol to write between the two ends of a link, as in 3–4 or 3→4.
func LinkSign(directed bool) string {
	if directed {
		return "→"
	}
	return "–"
}
