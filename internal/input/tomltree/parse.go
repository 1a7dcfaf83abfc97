package tomltree

import (
	"errors"
	"slices"

	"github.com/BurntSushi/toml"
)

// LineError is an error at a line of a document.
type LineError struct {
	Line    int
	Message string
}

// Parse reads a document. The tree is nil if the text could not be read to its
// end; after a recoverable error, such as a repeated key, it holds everything else.
func Parse(text []byte) (*Value, []LineError) {
	o := readOutline(string(text))
	rewritten := o.rewrittenText()
	var decoded any
	_, err := toml.Decode(rewritten, &decoded)

	fatal := o.fatal
	var syntax toml.ParseError
	if errors.As(err, &syntax) {
		// The outline means nothing past a syntax error, so the earlier of the two errors is reported.
		f := syntaxError(o.text, rewritten, syntax)
		if fatal == nil || o.lost || f.Line < fatal.Line {
			fatal = &f
		}
	}
	if fatal != nil {
		return nil, append(slices.DeleteFunc(o.repeats, func(f LineError) bool { return f.Line >= fatal.Line }), *fatal)
	}
	if missed := o.root.fill(decoded); missed != nil {
		return nil, []LineError{{int(missed.Line),
			"this table or list is extended elsewhere in the file: keep the keys of each table under its own header"}}
	}
	return o.root, o.repeats
}

// ParseValue reads what may stand to the right of an equals sign, and gives every
// part of it the one line.
func ParseValue(text string, line int32) (*Value, error) {
	root, errs := Parse([]byte("value = " + text))
	if len(errs) > 0 {
		return nil, errors.New(errs[0].Message)
	}
	if len(root.Items) > 1 {
		return nil, errors.New("there is more than one value: give one")
	}
	root.Items[0].place(line)
	return root.Items[0], nil
}

func (v *Value) place(line int32) {
	v.Line = line
	for _, item := range v.Items {
		item.place(line)
	}
}
