package scenarios

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dyksim/dyksim/internal/input/textfile"
	"github.com/dyksim/dyksim/internal/input/tomltree"
)

// These limits allow the edges and anchors of a million nodes. They are lower than the limit for other files because a
// TOML tree is far larger than its text.
const (
	maxScenarioBytes  = 64 << 20
	maxScenarioValues = 12_000_000
)

const (
	useSeparateFile = "move a large graph or data set to a file of its own"
	tooLong         = "the file is larger than %d MiB, the limit for a scenario: " + useSeparateFile
)

func readScenario(path string, size int64) ([]byte, error) {
	if size > maxScenarioBytes {
		return nil, refuse(path, tooLong, maxScenarioBytes>>20)
	}
	text, err := textfile.Read(path)
	if err != nil {
		return nil, refuse(path, "%s", withoutName(err, path))
	}
	return text, nil
}

// parseText returns nil if the text is not TOML.
func parseText(raw []byte, r *report) *tomltree.Value {
	text, err := textfile.Decode(r.scenario, raw, "")
	if err != nil {
		return parseLegacy(raw, err, r)
	}
	if len(text) > maxScenarioBytes {
		r.fail(place{}, tooLong, maxScenarioBytes>>20)
		return nil
	}
	if strings.Count(text, ",")+strings.Count(text, "[")+strings.Count(text, "=") > maxScenarioValues {
		r.fail(place{}, "the file has more than %d values, the limit for a scenario: %s", maxScenarioValues, useSeparateFile)
		return nil
	}
	tree, errs := tomltree.Parse([]byte(text))
	for _, f := range errs {
		r.fail(place{line: int32(f.Line)}, "%s", f.Message)
	}
	return tree
}

// parseLegacy accepts a file in a legacy code page if it is ASCII outside its comments, because it then does not matter
// which code page it is.
func parseLegacy(raw []byte, cause error, r *report) *tomltree.Value {
	text, err := textfile.Decode(r.scenario, raw, "latin1")
	if err != nil {
		r.fail(place{}, "%s", withoutName(cause, r.scenario))
		return nil
	}
	tree := parseText([]byte(text), r)
	if line, found := firstNonASCII(tree); found {
		r.fail(place{line: line}, "the text is not UTF-8: save the file as UTF-8")
		return nil
	}
	return tree
}

func firstNonASCII(v *tomltree.Value) (line int32, found bool) {
	if v == nil {
		return 0, false
	}
	if slices.ContainsFunc([]byte(v.Key+v.Text), func(b byte) bool { return b >= utf8.RuneSelf }) {
		return v.Line, true
	}
	for _, item := range v.Items {
		if line, found := firstNonASCII(item); found {
			return line, true
		}
	}
	return 0, false
}
