package scenarios

import (
	"embed"
	"io/fs"
	"path"
	"strings"

	"github.com/dyksim/dyksim/internal/input/tomltree"
)

//go:embed builtin/*.toml
var builtinFiles embed.FS

// Builtin describes a built-in scenario.
type Builtin struct {
	Name, Description string
	// Sweep says that it has a [sweep] table.
	Sweep bool
}

// Builtins lists the built-in scenarios, sorted by file name.
func Builtins() []Builtin {
	var list []Builtin
	for _, name := range builtinNames() {
		// A test loads every one of them, so neither step can fail.
		text, _ := Source(name)
		tree, _ := tomltree.Parse(text)
		b := Builtin{Name: name, Sweep: tree.Get("sweep") != nil}
		if description := tree.Get("description"); description != nil {
			b.Description = description.Text
		}
		list = append(list, b)
	}
	return list
}

// Source returns the text of a built-in scenario, with its comments.
func Source(name string) ([]byte, error) {
	text, err := builtinFiles.ReadFile("builtin/" + strings.ToLower(name) + ".toml")
	if err != nil {
		return nil, refuse(name, "there is no built-in scenario with this name: %s", suggestBuiltin(name))
	}
	return text, nil
}

func builtinNames() []string {
	names, _ := fs.Glob(builtinFiles, "builtin/*.toml") // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(path.Base(name), ".toml")
	}
	return names
}

func suggestBuiltin(name string) string {
	if best, near := nearest(strings.ToLower(name), builtinNames()); near {
		return "did you mean " + best + "?"
	}
	return "run `simrun list` to see the built-in scenarios"
}
