// Package tomltree reads TOML into a tree that remembers the order of keys and
// the line of every value, and writes such a tree back.
//
// BurntSushi/toml checks the syntax, and decodes and encodes the values. It reports no line numbers for values and has
// no size limits, so this package first scans the text into an outline, and then fills that with the decoded values.
//
// Keys match in any letter case: the tree holds them in lower case, and two that
// differ only in case are an error.
package tomltree
